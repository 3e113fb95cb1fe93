"""Rolling forward, against the replay of the plan that was not rolled."""

from math import nan

import numpy as np
import pytest

from blendcore.daily import stability
from blendcore.daily.edits import Edits
from blendcore.daily.horizon import Fill
from blendcore.daily.period_labels import next_labels
from blendcore.daily.roll import roll_forward
from blendcore.errors import InputError
from blendcore.files.read import read_bytes
from blendcore.files.write import to_workbook
from blendcore.instance.fields import FIELDS
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from tests.daily.plants import BATCHES, depot, measured, terminal, terminal_schedule
from tests.schedule.small import OUT, moves, small_plant


def tail(whole, rolled, schedule):
    drop = len(whole.periods) - len(rolled.periods)
    orders = [list(whole.order_name.values).index(name) for name in rolled.order_name.values]
    return Schedule(schedule.flow[:, drop:], served=schedule.served[orders, drop:])


def varied(dice, schedule, drop):
    """Another future after the same past. What enters the header still leaves it."""
    flow = schedule.flow.copy()
    for t in dice.integers(drop, 8, size=2):
        if dice.random() < 0.6:
            share, into = dice.choice([0.1, 0.2, 0.25]), dice.integers(2, 4)
            flow[:4, t] = 0
            flow[[0, 1, into], t] = dice.choice([0, 20, 60]) * np.array([1 - share, share, 1])
        else:
            flow[dice.integers(4, 6), t] = dice.choice([0, 10, 30])
    return Schedule(flow, served=schedule.served)


@pytest.mark.parametrize("drop", range(8))
def test_any_future_is_judged_and_priced_as_in_the_whole_plan(drop):
    plant, schedule, dice = terminal(), terminal_schedule(), np.random.default_rng(drop)
    morning = roll_forward(plant, schedule, drop + 1, add=0)
    assert replay(plant, schedule).holds and not morning.faults and not morning.refitted
    sunk = replay(plant, schedule).profit - replay(morning.plant, morning.old).profit
    verdicts = set()
    for other in (varied(dice, schedule, drop) for _ in range(40)):
        whole, rest = replay(plant, other), replay(morning.plant, tail(plant, morning.plant, other))
        assert rest.holds == whole.holds, (whole.faults, rest.faults)
        verdicts.add(whole.holds)
        if whole.holds:
            assert rest.profit + sunk == pytest.approx(whole.profit)
            np.testing.assert_allclose(rest.level, whole.level[:, drop:], atol=1e-9)
            np.testing.assert_allclose(rest.stream_quality, whole.stream_quality[..., drop:])
    assert verdicts == {True, False}


def test_rolling_step_by_step_comes_to_the_same_as_rolling_at_once():
    plant, schedule = terminal(), terminal_schedule()
    for today in (2, 3, 5, 6, 8):
        morning = roll_forward(plant, schedule, today, add=0)
        plant, schedule = morning.plan(freeze=1), morning.old
        direct = roll_forward(terminal(), terminal_schedule(), today, add=0).plant
        for name in ("opening", "opening_wait", "running_for", "ran_last", "max_runs", "min_total"):
            np.testing.assert_allclose(plant.data[name], direct.data[name], err_msg=name)
        np.testing.assert_allclose(plant.blend_value, direct.blend_value)


def test_what_is_carried_over():
    morning = roll_forward(terminal(), terminal_schedule(), 4)
    plant = morning.plant
    assert plant.periods == list(range(4, 12))
    assert plant.opening.values.tolist() == [420, 180, 0, 80, 10, 0]
    assert plant.opening_wait.values[3] == 0.5
    assert plant.ran_last.values.tolist() == [True, False] and plant.max_runs.values == [2]
    assert plant.order_name.values.tolist() == ["Tern", "Barge", "Petrel"]
    assert plant.order_amount.values.tolist() == [10, 30, 60]
    assert not plant.order_optional.any()
    assert plant.order_last.values.tolist() == ["8", "4", "8"]
    assert (plant.min_total.values, plant.max_total.values) == ([70], [170])
    assert "Closing targets and values now apply at the end of 11." in morning.carried
    assert plant.arrival_quality.values[0, 0, 2] == 88 < plant.opening_quality.values[0, 0]
    today = morning.plan(freeze=2, change_cost=0.5)
    again = read_bytes(to_workbook(today), "today.xlsx")
    for name in FIELDS:
        assert again.data[name].equals(today.data[name]), name


def test_an_unbroken_order_that_has_begun_must_go_on_today():
    order = {
        "order_name": "Tern",
        "order_tank": "Fuel",
        "order_amount": 100,
        "order_unbroken": True,
    }
    plant = depot(max_level={"Fuel": 200}, max_demand=0).with_rows("order", [order])
    schedule = Schedule(BATCHES.flow, served=np.array([[0.0, 60, 40, 0]]))
    rolled = roll_forward(plant, schedule, 3, add=0).plant
    at_once, paused = (
        Schedule(BATCHES.flow[:, 2:], served=np.array([s])) for s in ([40, 0], [0, 40])
    )
    assert replay(rolled, at_once).holds and not replay(rolled, paused).holds


@pytest.mark.parametrize(
    ("limits", "holds"), [({"max_share": 0.4}, False), ({"min_share": 0.5}, True)]
)
def test_recipes_still_see_what_a_stock_was_blended_from(limits, holds):
    row = {"recipe_component": "Sweet", "recipe_tank": "Fuel"} | limits
    rolled = roll_forward(depot().with_rows("recipe", [row]), BATCHES, 4, add=0).plant
    assert rolled.portion_share.values.tolist() == [0.5, 0.5]
    assert replay(rolled, Schedule(BATCHES.flow[:, 3:])).holds == holds


@pytest.mark.parametrize(
    ("gauges", "sulfur", "period", "rule"),
    [
        ({"Mix": 90}, {}, 2, "min stock"),
        ({}, {"Mix": 2.2}, 2, "max spec"),
        ({}, {"Sour": 3.5}, 4, "max spec"),
        ({"Sweet": 20}, {}, 3, "min stock"),
    ],
)
def test_where_the_old_schedule_first_breaks(gauges, sulfur, period, rule):
    morning = roll_forward(depot(), BATCHES, 2, measured(depot(), gauges, sulfur))
    assert (morning.faults[0].period, morning.faults[0].rule) == (period, rule)
    assert morning.good_periods == period - 2
    morning.plan(freeze=period - 2)
    with pytest.raises(InputError, match=f"old schedule breaks: In day {period}"):
        morning.plan(freeze=period - 1)


def test_added_periods_are_no_fault_of_the_old_schedule_and_purchases_may_adapt():
    plant = depot(min_demand={"Fuel": [0, 100, 0, 100]}, max_purchase={"Sweet": 50})
    morning = roll_forward(plant, BATCHES, 3, measured(plant, {"Sweet": 20}))
    assert not morning.faults and morning.refitted
    assert not replay(morning.plant, morning.start).holds


def test_stock_in_a_tank_that_was_never_filled_needs_a_lab_result():
    idle, plant = moves([0] * 4, [0] * 4, [0] * 4), depot(range_max=3)
    with pytest.raises(InputError, match=r'Tank "Mix".*lab result for "Sulfur"'):
        roll_forward(plant, idle, 2, measured(plant, {"Mix": 5}))
    rolled = roll_forward(plant, idle, 2, measured(plant, {"Mix": 5}, {"Mix": 4})).plant
    assert rolled.opening_quality.values[0, 2] == 4 == rolled.range_max.values[0]
    heel = roll_forward(plant, BATCHES, 3, measured(plant, {"Mix": 5})).plant
    assert heel.opening_quality.values[0, 2] == 2


@pytest.mark.parametrize(
    ("fill", "demand", "arrival", "price"),
    [
        (Fill.PATTERN, [10, 30, 10], [15, 15, 15], [8, 8, 8]),
        (Fill.LAST, [30, 30, 30], [60, 60, 60], [8, 8, 8]),
        (Fill.IDLE, [0, 0, 0], [0, 0, 0], [8, 8, 8]),
    ],
)
def test_what_the_added_periods_are_filled_with(fill, demand, arrival, price):
    plant = depot(
        min_demand={"Fuel": [10, 30, 10, 30]},
        arrival={"Sour": [0, 0, 0, 60]},
        price={"Fuel": [5, 6, 7, 8]},
        tank_outage={"Sour": [False, False, False, True]},
        fixed_flow={OUT: [nan, nan, nan, 100]},
    )
    morning = roll_forward(plant, BATCHES, 2, add=3, fill=fill)
    added = morning.plant.data.isel(period=slice(3, None))
    assert added.min_demand.values[3].tolist() == demand
    assert added.arrival.values[0].tolist() == arrival
    assert added.price.values[3].tolist() == price
    assert not added.tank_outage.any() and added.fixed_flow.isnull().all()
    assert all(
        word in " ".join(morning.filled) for word in ("demand", "arrival", "price", "outage")
    )


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        ([7], [8, 9]),
        ([0, 8, 16], [24, 32]),
        (["2028-02-27", "2028-02-28"], ["2028-02-29", "2028-03-01"]),
        (
            [f"2027-04-{day:02}" for day in range(1, 24) if day % 7 not in (3, 4)],
            ["2027-04-26", "2027-04-27"],
        ),
        (["2027-04-01 08:00", "2027-04-01 16:00"], ["2027-04-02", "2027-04-02 08:00"]),
        (["2027-11-01", "2027-12-01"], ["2028-01-01", "2028-02-01"]),
        (["2026-12-31", "2027-01-31"], ["2027-02-28", "2027-03-31"]),
        (["2027-11", "2027-12"], ["2028-01", "2028-02"]),
        (["2026-W51", "2026-W52"], ["2026-W53", "2027-W01"]),
        (["W07", "W08"], ["W09", "W10"]),
        (["Apr 29", "Apr 30"], ["Apr 30 +1", "Apr 30 +2"]),
        (["Thu", "Fri"], ["Fri +1", "Fri +2"]),
        (["Fri", "Fri +1"], ["Fri +2", "Fri +3"]),
        ([3, 2, 1], ["1 +1", "1 +2"]),
        (["9999-12-30", "9999-12-31"], ["9999-12-31 +1", "9999-12-31 +2"]),
    ],
)
def test_labels_go_on(periods, expected):
    assert next_labels(periods, 2) == expected


def test_a_freeze_ends_with_its_day_but_pins_and_fixed_flows_stay():
    plant = depot(fixed_flow={OUT: [nan, nan, nan, 100]})
    morning = roll_forward(plant, BATCHES, 1)
    today = morning.plan(freeze=3, change_cost=2)
    assert stability.frozen_periods(today) == 3
    np.testing.assert_equal(today.fixed_flow.values[0], [50, 0, 50, nan])
    other = moves([50, 0, 45, 0], [50, 0, 55, 0], [0, 100, 0, 100])
    assert stability.change_charge(today, other) == 20
    assert replay(today, other).breakdown["Replanning costs"] == -20

    pinned = Edits(today, BATCHES).pin((0, 2)).pinned_plant()
    fixed = roll_forward(pinned, BATCHES, 2, add=0).plant.fixed_flow.values
    np.testing.assert_equal(fixed, [[nan, 50, nan], [nan] * 3, [nan, nan, 100]])
    assert roll_forward(pinned, BATCHES, 2, release=True).plant.fixed_flow.isnull().all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"today": 9}, 'Today: there is no period "9". Give one from 1 to 4'),
        ({"add": -1}, "Give 0 or more"),
        ({"add": 10**9}, "the limit is 2,000"),
        ({"add": [4]}, '"4" is listed 2 times'),
        ({"readings": measured(small_plant(), {"Mix": -1})}, "cannot be a stock"),
        ({"readings": measured(small_plant(), {}, {"Fuel": 1})}, "supply and blending tanks only"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        roll_forward(depot(), BATCHES, **{"today": 2} | arguments)
