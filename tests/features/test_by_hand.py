"""The reference and every method find the profit of each case that is worked out by hand.

Starting a run takes far longer than solving these, so cases with the same periods and qualities
are solved side by side, as unconnected parts of one plant.
"""

from functools import cache

import numpy as np
import pytest

from blendcore.errors import InputError
from blendcore.instance.fields import FIELDS
from blendcore.instance.validation import validate
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from tests.features.cases import CASES
from tests.features.methods import run
from tests.features.units import side_by_side
from tests.figures.in_process import solved
from tests.reference import best

_SHARED = [name for name, f in FIELDS.items() if set(f.dims) <= {"period", "quality", "term"}]
_AT_ONCE = 6


@cache
def _shape(name):
    plant = CASES[name][1]
    return repr([plant.periods, plant.qualities, [plant.data[f].values.tolist() for f in _SHARED]])


def companions(name):
    alike = [other for other in CASES if _shape(other) == _shape(name)]
    first = alike.index(name) // _AT_ONCE * _AT_ONCE
    return tuple(alike[first : first + _AT_ONCE])


@cache
def solved_together(names, method):
    """The result, and each case's part of its schedule."""
    plants = [CASES[name][1] for name in names]
    result = run(side_by_side(plants), method)
    whole = replay(result.instance, result.schedule)

    def parts(amounts, axis):
        return np.split(amounts, np.cumsum([plant.data.sizes[axis] for plant in plants])[:-1])

    pairs = zip(
        parts(result.schedule.flow, "arc"), parts(whole.served.values, "order"), strict=True
    )
    return result, dict(zip(names, (Schedule(f, served=s) for f, s in pairs), strict=True))


@pytest.mark.parametrize("method", ["global", "rmp", "rdm"])
@pytest.mark.parametrize("name", CASES)
def test_the_method_finds_and_proves_the_profit(name, method):
    """A relaxation with few pieces may leave a gap, but never a bound below the profit."""
    profit, plant = CASES[name]
    group = companions(name)
    result, schedules = solved_together(group, method)
    outcome, total = replay(plant, schedules[name]), sum(CASES[other][0] for other in group)
    assert outcome.faults == ()
    assert result.status == "optimal"
    assert result.bound >= total - 0.05
    if method == "global" or not {*group} & _WITH_A_GAP:
        assert outcome.profit == pytest.approx(profit, abs=0.05)
        assert result.bound == pytest.approx(total, abs=0.05)


_WITH_A_GAP = {"haverlys_pool", "an_arrival_mixes_with_the_stock", "a_cargo_mixes_with_the_stock"}


@pytest.mark.parametrize("name", sorted(_WITH_A_GAP))
def test_more_digits_close_the_gap(name):
    profit, plant = CASES[name]
    result = solved(plant, method="rdm", precision=-4, gap=1e-6)
    assert (result.profit, result.bound) == pytest.approx((profit, profit), abs=0.05)


@pytest.mark.parametrize("method", ["rmp-published", "rdm-published"])
@pytest.mark.parametrize("name", ["haverlys_pool", "a_running_tank", "a_price_by_component"])
def test_the_published_forms_refuse_what_the_paper_has_no_form_for(name, method):
    with pytest.raises(InputError, match="published"):
        run(CASES[name][1], method)


@pytest.mark.parametrize("name", CASES)
def test_the_reference_finds_the_profit_and_the_replay_agrees(name):
    profit, plant = CASES[name]
    validate(plant)
    optimum = best(plant)
    outcome = replay(plant, optimum.schedule)
    assert outcome.faults == ()
    assert optimum.profit == pytest.approx(profit, abs=0.01)
    assert outcome.profit == pytest.approx(profit, abs=0.01)
