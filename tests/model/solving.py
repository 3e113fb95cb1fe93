"""Solve a model directly, without the driver's processes and repair."""

from blendcore.solve.linear import highs
from blendcore.solve.preparing import prepare


def built(instance, settings):
    found = prepare(instance, settings)
    return found.plant, found.relaxation or found.model


def optimum(model):
    """In the plant's currency."""
    solver = highs.load(model, mip_rel_gap=1e-6)
    solver.run()
    if solver.getModelStatus() in highs.INFEASIBLE:
        return None
    assert solver.getModelStatus() == highs.Outcome.kOptimal
    return model.constant + model.money * solver.getObjectiveValue()


def bound(instance, settings):
    return optimum(built(instance, settings)[1])
