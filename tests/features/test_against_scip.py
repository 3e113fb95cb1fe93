"""Every method on seeded random instances, against SCIP on the MINLP."""

from functools import cache

import pytest
from numpy.testing import assert_allclose

from blendcore.instance.validation import validate
from blendcore.schedule.replan import keep_before
from blendcore.schedule.replay import replay
from tests.features.methods import disagreements, run
from tests.random_plants import featured_plant, plain_plant, ruled_plant, split_plant
from tests.reference import best


@cache
def solved(make, seed):
    """The plant and its optimum, of which the replay must think the same as SCIP."""
    plant = make(seed)
    validate(plant)
    optimum = best(plant)
    if optimum.schedule is not None:
        outcome = replay(plant, optimum.schedule)
        assert outcome.faults == ()
        assert outcome.profit == pytest.approx(optimum.profit, abs=1e-4)
    return plant, optimum.profit


@pytest.mark.parametrize("seed", range(1, 8))
@pytest.mark.parametrize("make", [plain_plant, featured_plant])
def test_the_global_method_agrees_with_scip(make, seed):
    plant, optimum = solved(make, seed)
    assert disagreements(run(plant, "global"), optimum) == []


@pytest.mark.parametrize("method", ["rmp", "rdm", "rmp-published", "rdm-published"])
@pytest.mark.parametrize(("make", "seed"), [(plain_plant, 2), (featured_plant, 14)])
def test_no_bound_is_below_scips_optimum(make, seed, method):
    plant, optimum = solved(make, seed)
    assert disagreements(run(plant, method), optimum) == []


@pytest.mark.parametrize(
    ("make", "seed"), [(featured_plant, 2), (featured_plant, 9), (split_plant, 1), (split_plant, 2)]
)
def test_the_global_method_closes_a_real_gap(make, seed):
    plant, optimum = solved(make, seed)
    assert run(plant, "mccormick").bound > 1.01 * optimum
    assert disagreements(run(plant, "global"), optimum) == []


@pytest.mark.parametrize("seed", [*range(9), *range(10, 25)])  # SCIP is slow on 9
def test_plants_that_mix_the_rules_agree_with_scip(seed):
    plant, optimum = solved(ruled_plant, seed)
    for method in ("global", ("rmp", "rdm")[seed % 2]):
        assert disagreements(run(plant, method), optimum) == []


@pytest.mark.parametrize("seed", [2, 7])
def test_replanning_from_the_best_schedule_keeps_it_and_its_profit(seed):
    plant, optimum = solved(featured_plant, seed)
    first = run(plant, "global")
    again = run(keep_before(plant, first.schedule, 3), "global")
    assert disagreements(again, optimum) == []
    assert_allclose(again.schedule.flow[:, :2], first.schedule.flow[:, :2], atol=1e-5)
    before, after = (replay(plant, result.schedule) for result in (first, again))
    assert after.holds
    assert_allclose(after.level[:, :2], before.level[:, :2], atol=1e-5)
