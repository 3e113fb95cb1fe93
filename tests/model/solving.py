"""Solve a model directly, without the driver's processes and repair."""

from blendcore.model.reach import reach
from blendcore.model.scaling import scale
from blendcore.solve.linear import highs
from blendcore.solve.sizing import build_matrix


def built(instance, settings):
    plant = scale(instance)
    return plant, build_matrix(plant, reach(plant), settings)


def optimum(model):
    solver = highs.load(model, mip_rel_gap=1e-6)
    solver.run()
    if solver.getModelStatus() in highs.INFEASIBLE:
        return None
    assert solver.getModelStatus() == highs.Outcome.kOptimal
    return solver.getObjectiveValue()


def bound(instance, settings):
    plant, model = built(instance, settings)
    return optimum(model) * plant.money_scale
