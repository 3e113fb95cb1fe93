"""No tightening may cut off a true schedule. SCIP's best schedules are the witnesses."""

from dataclasses import replace

import numpy as np
import pytest

from blendcore.api import Schedule, Settings, model_size, replay
from blendcore.model.reach import ranges
from blendcore.solve.preparing import prepare
from tests.model.solving import built, optimum
from tests.random_plants import featured_plant, plain_plant, ruled_plant, split_plant
from tests.reference import best
from tests.schedule.small import changed, small_plant


def held_near(model, flow):
    low, high, columns = model.low.copy(), model.high.copy(), model.columns["flow"]
    low[columns] = np.maximum(low[columns], flow / model.unit[columns] - 1e-4)
    high[columns] = np.minimum(high[columns], flow / model.unit[columns] + 1e-4)
    return replace(model, low=low, high=high)


@pytest.mark.parametrize("make", [plain_plant, featured_plant, split_plant])
def test_true_schedules_lie_within_the_reach(make):
    witnesses = [(make(seed), best(make(seed)).schedule) for seed in range(8)]
    witnesses = [(instance, schedule) for instance, schedule in witnesses if schedule]
    assert len(witnesses) >= 4
    for instance, schedule in witnesses:
        plant, limits = prepare(instance, Settings())[:2]
        assert (schedule.flow <= limits.max_flow + 1e-5).all()
        share, level = plant.trace(schedule.flow)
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
    found = optimum(held_near(built(instance, settings)[1], truth.schedule.flow))
    assert found == pytest.approx(truth.profit, rel=2e-3)
    for instance in map(ruled_plant, (0, 1, 2, 3, 5, 6)):
        if (truth := best(instance)).schedule:
            found = optimum(held_near(built(instance, settings)[1], truth.schedule.flow))
            assert found >= truth.profit - 1e-3


def with_daily_assays(days):
    plant = small_plant(periods=30, qualities=("Sulfur", "Density"), arrival={"Sour": 10})
    assays = np.random.default_rng(0).uniform(2, 4, (2, 30))
    return changed(plant, arrival_quality={"Sour": np.where(np.arange(30) < days, assays, np.nan)})


def test_a_month_of_assays_needs_one_more_source_than_there_are_qualities():
    plain, daily = with_daily_assays(0), with_daily_assays(30)
    assert len(prepare(daily, Settings()).plant.source_tank) == 3 + 1
    assert model_size(daily, Settings()).rows < 3 * model_size(plain, Settings()).rows


def test_the_sources_of_daily_assays_give_the_replays_qualities():
    instance, flow = with_daily_assays(30), np.zeros((3, 30))
    flow[:2, 0::2], flow[2, 1::2] = 40, 80
    plant = prepare(instance, Settings()).plant
    share = plant.trace(flow)[0][:, 2, 1::2]
    delivered = replay(instance, Schedule(flow)).stream_quality.values[0, 2, 1::2]
    beyond = np.einsum("rt,rt->t", plant.checks.excess[0][:, 1::2], share[:, :15])
    assert 2 + beyond * plant.checks.conditions[0].size[1::2] == pytest.approx(delivered)
