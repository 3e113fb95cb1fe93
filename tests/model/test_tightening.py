"""No tightening may cut off a true schedule. SCIP's best schedules are the witnesses."""

import numpy as np
import pytest

from blendcore.api import Settings
from blendcore.model.reach import ranges, reach
from blendcore.model.scaling import scale
from blendcore.solve.linear.presolve import fix
from tests.model.solving import built, optimum
from tests.random_plants import featured_plant, plain_plant, split_plant
from tests.reference import best


@pytest.mark.parametrize("make", [plain_plant, featured_plant, split_plant])
def test_true_schedules_lie_within_the_reach(make):
    witnesses = [(make(seed), best(make(seed)).schedule) for seed in range(8)]
    witnesses = [(instance, schedule) for instance, schedule in witnesses if schedule]
    assert len(witnesses) >= 4
    for instance, schedule in witnesses:
        plant = scale(instance)
        limits, flow = reach(plant), schedule.flow / plant.amount_scale
        assert (flow <= limits.max_flow + 1e-5).all()
        share, level = plant.trace(flow)
        low, high = ranges(plant, limits, plant.content)
        quality = np.einsum("cr,rnt->cnt", plant.content, share)
        held = plant.is_blend[:, None] & (level > 1e-4)
        assert ((low - 1e-4 <= quality) & (quality <= high + 1e-4))[:, held].all()
        assert ((limits.min_level - 1e-5 <= level) & (level <= limits.max_level + 1e-5))[held].all()


@pytest.mark.parametrize(
    "settings",
    [Settings(method="rmp", partitions=3), Settings(method="rdm", precision=-3, base=2)],
    ids=["rmp", "rdm"],
)
def test_the_relaxations_admit_a_true_schedule(settings):
    instance = split_plant(1)
    truth = best(instance)
    plant, model = built(instance, settings)
    held = fix(model, model.columns["flow"], truth.schedule.flow / plant.amount_scale)
    assert optimum(held) * plant.money_scale == pytest.approx(truth.profit, rel=1e-4)
