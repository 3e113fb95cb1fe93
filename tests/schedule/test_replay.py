from math import inf, nan

import numpy as np
import pytest
from numpy.testing import assert_allclose

from blendcore.schedule.decisions import Schedule
from blendcore.schedule.giveaway import giveaway
from blendcore.schedule.recipes import recipes
from blendcore.schedule.replay import replay
from tests.random_plants import featured_plant
from tests.reference import best
from tests.schedule.small import BATCH, OUT, SOUR_IN, SWEET_IN, moves, small_plant


def rules(plant, schedule):
    return [fault.rule for fault in replay(plant, schedule).faults]


def test_levels_and_qualities_follow_a_heel():
    """20 t at 1 and 60 t at 3 give 2.5; 40 t of that and 40 t at 1 give 1.75."""
    plant = small_plant(
        4, opening={"Mix": 20}, opening_quality={"Mix": 1}, spec_max={"Fuel": [2, 2.5, 2, 2]}
    )
    outcome = replay(plant, moves([60, 0, 0, 0], [0, 0, 40, 0], [0, 40, 0, 80]))
    assert outcome.holds
    assert outcome.faults == ()
    assert_allclose(outcome.level.sel(tank="Mix"), [80, 40, 80, 0])
    assert_allclose(outcome.quality.sel(quality="Sulfur", tank="Mix"), [2.5, 2.5, 1.75, nan])
    assert outcome.quality.sel(tank="Fuel").isnull().all()
    assert_allclose(outcome.stream_quality.sel(quality="Sulfur", arc=2), [nan, 2.5, nan, 1.75])


def test_mass_weights_follow_the_density_of_the_heel():
    """Masses 50 and 25 give (150 + 25) / 75 = 7/3. Then 25 at 1 join the 37.5 that stay."""
    plant = small_plant(
        3,
        ["Sulfur", "Density"],
        opening_quality={"Sour": [3, 1], "Sweet": [1, 0.5]},
        by_mass=[True, False],
        is_density=[False, True],
    )
    quality = replay(plant, moves([50, 0, 0], [50, 0, 50], [0, 50, 0])).quality.sel(tank="Mix")
    assert_allclose(quality, [[7 / 3, 7 / 3, (87.5 + 25) / 62.5], [0.75, 0.75, 0.625]])


def test_every_line_of_the_profit():
    plant = small_plant(
        max_purchase={"Sour": 10},
        purchase_premium={"Sour": 0.5},
        fixed_cost={SOUR_IN: 7, OUT: [100, 4]},
        unit_cost={SWEET_IN: 0.2},
        holding_cost={"Mix": 0.1},
        min_demand={"Fuel": [30, 0]},
        shortfall_penalty={"Fuel": 2},
        closing_value={"Sour": 0.25},
    )
    outcome = replay(plant, moves(*BATCH.flow, purchase=[10, 0]))
    assert outcome.breakdown == pytest.approx(
        {
            "Sales": 500,
            "Supply costs": -200,
            "Purchase premiums": -5,
            "Fixed transfer costs": -11,
            "Unit transfer costs": -10,
            "Holding costs": -10,
            "Shortfall penalties": -60,
            "Closing stock value": 240,
        }
    )
    assert outcome.holds
    assert outcome.profit == pytest.approx(444)
    assert_allclose(outcome.shortfall.sel(tank="Fuel"), [30, 0])


@pytest.mark.parametrize(
    ("changes", "rule", "words"),
    [
        ({"arc_outage": {OUT: [0, 1]}}, "outage", "moves 100 t while it is out of service"),
        ({"tank_outage": {"Sour": True}}, "outage", 'day 1, tank "Sour" is out of service'),
        ({"tank_outage": {"Fuel": True}}, "outage", 'day 2, tank "Fuel" is out of service'),
        ({"fixed_flow": {OUT: 0}}, "forbidden transfer", "is forbidden"),
        ({"fixed_flow": {OUT: [nan, 80]}}, "fixed transfer", "100 t, but this transfer is fixed"),
        ({"fixed_flow": {OUT: [1e-9, nan]}}, "fixed transfer", "moves 0 t"),
        ({"min_flow": {SOUR_IN: 60}}, "min flow", "50 t, less than its minimum of 60 t"),
        ({"max_flow": {OUT: 90}}, "max flow", "100 t, more than its maximum of 90 t"),
        ({"max_inflow": {"Mix": 99}}, "max inflow", "receives 100 t, more than its limit of 99"),
        ({"max_outflow": {"Mix": 99}}, "max outflow", "sends 100 t, more than its limit of 99"),
        ({"min_level": {"Mix": 5}}, "min stock", "0 t, less than its minimum stock of 5 t"),
        ({"opening": {"Sour": 40}}, "min stock", 'day 1, tank "Sour" is overdrawn by 10 t'),
        ({"opening": {"Sour": 49}, "max_purchase": {"Sour": [0, 1]}}, "min stock", "by 1 t"),
        ({"max_level": {"Mix": 80}}, "max stock", "100 t, more than its maximum stock of 80 t"),
        ({"max_demand": {"Fuel": 70}}, "max stock", '"Fuel" ends with 30 t'),
        ({"closing_target": {"Sour": 951}}, "closing target", "950 t, less than its closing"),
        ({"min_demand": {"Fuel": [30, 100]}}, "demand", "short of its demand of 30 t by 30 t"),
        ({"spec_max": {"Fuel": 1.9}, "unit": "%"}, "max spec", "2 %, above the maximum of 1.9 %"),
        ({"spec_max": {"Fuel": 1.999997}}, "max spec", "at 2, above the maximum of 1.999997"),
        ({"spec_min": {"Fuel": 2.1}, "spec_max": inf}, "min spec", "below the minimum of 2.1"),
        ({"rule": "rvp"}, "max spec", "at 2.06"),
    ],
)
def test_each_limit_has_its_fault(changes, rule, words):
    outcome = replay(small_plant(**changes), BATCH)
    assert not outcome.holds
    (fault,) = outcome.faults
    assert fault.rule == rule
    assert words in fault.message


@pytest.mark.parametrize(
    ("changes", "trade", "rule"),
    [
        ({}, {"purchase": [1, 0]}, "max purchase"),
        (
            {"max_purchase": {"Sour": 5}, "fixed_purchase": {"Sour": [5, nan]}},
            {"purchase": [4, 0]},
            "fixed purchase",
        ),
        ({"max_demand": {"Fuel": 90}}, {"withdrawal": [0, 100]}, "max demand"),
        ({"fixed_withdrawal": {"Fuel": [nan, 90]}}, {"withdrawal": [0, 100]}, "fixed withdrawal"),
        ({}, {"withdrawal": [0, 90]}, "max stock"),
        ({}, {"withdrawal": [-1, 100]}, "not an amount"),
    ],
)
def test_stated_purchases_and_withdrawals_are_checked(changes, trade, rule):
    assert rules(small_plant(**changes), moves(*BATCH.flow, **trade)) == [rule]


def test_faults_name_their_place_and_come_earliest_first():
    plant = small_plant(max_flow={OUT: 90}, max_level={"Mix": 80})
    faults = replay(plant, BATCH).faults
    assert [(fault.period, fault.place) for fault in faults] == [(1, "Mix"), (2, "Mix → Fuel")]


def test_a_supply_must_meet_the_spec_by_itself():
    plant = small_plant(1, arcs=[("Sour", "Fuel"), ("Sweet", "Fuel")])
    assert rules(plant, moves([10], [90])) == ["max spec"]


def test_a_tank_is_never_filled_and_drawn_at_once():
    assert rules(small_plant(), moves([50, 0], [50, 1e-12], [0, 100])) == ["fill and draw"]


@pytest.mark.parametrize("amount", [1e-12, 1e-5, 10])
def test_any_draw_from_an_empty_tank_is_a_fault(amount):
    assert rules(small_plant(), moves([0, 0], [0, 0], [amount, 0])) == ["empty tank"]
    drained = moves([0.1, 0, 0], [0.2, 0, 0], [0, 0.3, amount])
    assert rules(small_plant(3), drained) == ["empty tank"]
    no_sweet = small_plant(opening={"Sweet": 0})
    assert rules(no_sweet, moves([0, 0], [amount, 0], [0, 0])) == ["empty tank"]


@pytest.mark.parametrize("unit", [1e-3, 1, 1e6])
@pytest.mark.parametrize("no_limit", [1e2, 1e8])
def test_the_amount_tolerance_follows_what_is_moved(unit, no_limit):
    plant = small_plant(
        opening={"Sour": no_limit * unit, "Sweet": 100 * unit},
        max_flow=no_limit * unit,
        max_level={"Mix": 100 * unit},
        max_demand={"Fuel": no_limit * unit},
    )
    for excess, expected in ((1e-5, []), (2e-4, ["max stock"])):
        flow = np.array([[50, 0], [50 + excess, 0], [0, 100]]) * unit
        assert rules(plant, Schedule(flow)) == expected


def test_near_misses_of_the_demand_do_not_add_up():
    miss = 4e-7
    plant = small_plant(
        9, opening={"Fuel": 9 - 9 * miss}, max_level={"Fuel": 9}, min_demand={"Fuel": 1}
    )
    schedule = moves(*np.outer([0, 50, 0], np.arange(9) == 0), withdrawal=[1 - miss] * 9)
    assert rules(plant, schedule) == ["min stock"]


@pytest.mark.parametrize(
    ("changes", "limit", "holds"),
    [
        ({}, 2 - 1e-6, True),
        ({}, 2 - 3e-6, False),
        ({"range_min": 0, "range_max": 1e6}, 2 - 1e-4, False),
        ({"opening_quality": {"Sour": 0.3, "Sweet": 0.3}, "rule": "viscosity"}, 0.3, True),
        ({"opening_quality": {"Sour": 0.3, "Sweet": 0.3}}, 0.3 - 1e-7, False),
        ({"opening_quality": {"Sour": 0, "Sweet": 0}, "rule": "rvp"}, 0, True),
    ],
)
def test_the_quality_tolerance(changes, limit, holds):
    assert replay(small_plant(spec_max={"Fuel": limit}, **changes), BATCH).holds == holds


def test_a_steep_index_does_not_hide_a_missed_spec():
    """A millionth of this index's range would be a third of a degree at 60 °C."""
    plant = small_plant(
        rule="flash point",
        opening_quality={"Sour": -40, "Sweet": 59.9},
        spec_min={"Fuel": 60},
        spec_max=inf,
    )
    assert rules(plant, moves([0, 0], [50, 0], [0, 50])) == ["min spec"]


@pytest.mark.parametrize("entry", [nan, inf, -inf, -1e-12, -5])
def test_an_entry_that_is_no_amount_is_a_fault(entry):
    outcome = replay(small_plant(), moves([50, entry], [50, 0], [0, 100]))
    assert [fault.rule for fault in outcome.faults] == ["not an amount"]
    assert outcome.profit == 300


def test_a_schedule_for_another_plant_is_a_fault():
    assert rules(small_plant(3), BATCH) == ["wrong plant"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(16))
def test_nonsense_neither_raises_nor_holds(seed):
    plant, rng = featured_plant(seed), np.random.default_rng(seed)
    entries = [0, 0, 0, 1, 7, -1, 1e-300, 1e308, nan, inf]
    flow, trade = (rng.choice(entries, field.shape) for field in (plant.max_flow, plant.arrival))
    flow[0, 0] = 1e308
    for schedule in (Schedule(flow), Schedule(flow, trade, trade)):
        outcome = replay(plant, schedule)
        assert "max flow" in [fault.rule for fault in outcome.faults]
        assert outcome.quality.shape == plant.spec_min.shape
        assert (recipes(plant, schedule)["share"] <= 1 + 1e-9).all()
        assert giveaway(plant, schedule)["value"].notna().all()


def test_a_plant_without_connections_or_qualities():
    plant = small_plant(1, [], [], holding_cost={"Sour": 0.5})
    outcome = replay(plant, Schedule(np.zeros((0, 1))))
    assert outcome.holds
    assert outcome.profit == -500


@pytest.mark.parametrize("seed", [1, 2, 5, 6, 7, 8, 10, 12, 14, 15])
def test_scips_schedule_holds_and_earns_what_scip_says(seed):
    plant = featured_plant(seed)
    optimum = best(plant)
    for schedule in (optimum.schedule, Schedule(optimum.schedule.flow)):
        outcome = replay(plant, schedule)
        assert outcome.faults == ()
        assert outcome.profit == pytest.approx(optimum.profit, abs=1e-4)
