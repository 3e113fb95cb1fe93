"""The figures that planners really type, in every method."""

from math import inf

import numpy as np
import pytest

from blendcore.api import InputError, Instance, Settings
from blendcore.solve.preparing import prepare
from tests.figures.changes import widened, with_cells
from tests.figures.in_process import solved
from tests.figures.plants import METHODS, blend, dosed, line
from tests.random_plants import split_plant

every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def assert_proved(result, best):
    assert (result.status, result.warnings) == ("optimal", ())
    assert result.profit == pytest.approx(best, rel=1e-6)
    assert result.bound >= best * (1 - 1e-9)
    assert result.settings.method != "global" or result.gap <= 1e-4


@every_method
@pytest.mark.parametrize(("limit", "firm"), [(1e9, 0), (1e9, 50), (inf, 50)])
def test_huge_limits_stand_for_no_limit(method, limit, firm):
    assert_proved(solved(line(limit, min_demand=[[0, 0], [0, 0], [0, firm]]), **method), 100)


@pytest.mark.parametrize(
    ("method", "size"), [({}, 1e7), ({}, 1e10), ({}, 1e13), (METHODS["published"], 1e10)]
)
def test_an_idle_line_changes_nothing(method, size):
    plant, arc = split_plant(0), ("SX", "DX")
    wider = with_cells(
        widened(plant, {"SX": "supply", "DX": "demand"}, [arc]),
        opening={"SX": size},
        opening_quality={"SX": 0.5},
        max_flow={arc: size},
        max_demand={"DX": size},
    )
    alone, beside = solved(plant, **method), solved(wider, **method)
    assert_proved(beside, alone.profit)
    assert beside.bound == pytest.approx(alone.bound, rel=2e-4)
    assert not beside.schedule.flow[-1].any()


@every_method
@pytest.mark.parametrize("limit", [1e9, inf])
def test_a_spec_may_be_all_that_limits_a_route(method, limit):
    assert_proved(solved(blend(limit), **method), 300)


@every_method
def test_an_additive_is_dosed_in_ppm(method):
    result = solved(dosed(), **method)
    assert_proved(result, 199_901.8)
    assert result.schedule.flow[1].sum() == pytest.approx(2, rel=1e-5)


def test_a_huge_stock_is_drawn_on_like_any_other():
    plant = line(inf, opening=[1e14, 0, 0], max_purchase=0, min_demand=[[0, 0], [0, 0], [0, 50]])
    assert_proved(solved(plant), 100)


def test_the_value_of_a_huge_stock_does_not_hide_a_poor_plan():
    plant = widened(split_plant(0), {"SX": "supply"}, [])
    rich = with_cells(
        plant, opening={"SX": 1e9}, opening_quality={"SX": 0}, closing_value={"SX": 1}
    )
    assert solved(rich).profit - 1e9 == pytest.approx(solved(split_plant(0)).profit, rel=2e-4)


def test_a_prohibitive_penalty_is_avoided_or_paid():
    soft = {"min_demand": [[0, 0], [0, 0], [0, 50]], "shortfall_penalty": [inf, inf, 1e12]}
    assert_proved(solved(line(**soft)), 100)
    short = solved(line(max_flow=40, **soft))
    assert (short.status, short.profit) == ("optimal", pytest.approx(-1e13 + 40))


@every_method
def test_unlimited_profit_is_refused_with_its_route(method):
    with pytest.raises(InputError, match=r'"Buy" to "Mix", connection "Mix" to "Out": .* unlim'):
        solved(line(inf, max_demand=[0, 0, inf]), **method)


def test_a_huge_limit_that_binds_is_kept():
    assert_proved(solved(line(1e12, max_demand=[0, 0, inf])), 6e12 - 200)


@pytest.mark.parametrize("least", [1e3, 1e5])
def test_a_floor_that_no_schedule_reaches_is_lowered(least):
    """The linear rows do not see that serving the demand takes a huge batch, at a loss."""
    plant = blend(1e12, min_flow=[least, 0, 0], min_demand=[[0, 0], [0, 0], [0, 0], [0, 10]])
    plant = plant.replace(opening=[0, 5, 0, 0], spec_max=[[inf, inf, inf, 4]])
    plant = plant.replace(max_demand=plant.min_demand, spec_min=[[-inf, -inf, -inf, 1]])
    model = prepare(plant, Settings()).model
    assert model.floor * model.money > 50 - least
    result = solved(plant)
    assert (result.status, result.profit) == ("optimal", pytest.approx(50 - least))
    assert result.bound >= result.profit


@every_method
def test_an_infeasible_plant_with_no_limits_is_proved_so(method):
    result = solved(blend(min_demand=[[0, 0], [0, 0], [0, 0], [0, 91]]), **method)
    assert result.schedule is None
    assert result.status == "infeasible" or method.get("as_published")


def test_a_free_and_unlimited_stream_still_gets_a_proof():
    """Sour costs nothing, so no argument on profit limits what may be poured into the tank."""
    assert_proved(solved(blend(1e12, cost=[0, 3, 0, 0])), 360)


@every_method
def test_no_bound_rests_on_a_cap_without_a_proof(method):
    """Only the linear rows cover what lies beyond the cap, and they leave the fixed cost out."""
    result = solved(blend(1e12, cost=[0, 3, 0, 0], fixed_cost=[0, 0, 10]), **method)
    assert (result.reason, result.profit) == ("precision_limit", pytest.approx(350))
    assert result.bound == pytest.approx(360, rel=1e-5)
    warning = result.warnings[0]
    assert 'connection "Sour" to "Mix"' in warning
    assert "(1e+12)" in warning
    assert 'the opening stock of tank "Sweet" (30)' in warning


def test_ranges_are_exact_where_nothing_can_move():
    plant = Instance.create(
        *({"S": "supply", "B": "blend", "D": "demand"}, [("S", "B"), ("B", "D")], [1, 2], []),
        opening=[0.1, 0.1 + 0.2, 0],
        min_level=[0, 0.3, 0],
        min_flow=[0.2, 0],
        max_demand=[0, 0, 5],
        price=[0, 0, 1],
    )
    model = prepare(plant, Settings()).model
    assert not np.any(model.high[np.r_[model.columns["flow"], model.columns["in_use"]]])
