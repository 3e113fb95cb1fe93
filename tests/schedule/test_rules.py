"""The faults, profit lines and answers of mixing on the way, groups, runs and orders."""

from dataclasses import replace
from math import nan

import numpy as np
import pytest
from numpy.testing import assert_allclose

from blendcore.instance.validation import validate
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.giveaway import giveaway
from blendcore.schedule.recipes import recipes
from blendcore.schedule.replan import keep_before
from blendcore.schedule.replay import Run, replay
from tests.features.cases import CASES
from tests.features.cases.equipment import LINES, grouped, two_lines
from tests.features.cases.orders import lifted, ordered
from tests.reference import best
from tests.schedule.small import BATCH, moves, small_plant


def plant_of(name):
    return CASES[name][1]


def lifting(*served):
    """Sour delivers exactly what the orders take."""
    total = np.sum(served, axis=0)
    return replace(moves(total, 0 * total), served=np.array(served, dtype=float))


@pytest.mark.parametrize(
    ("name", "schedule", "period", "words"),
    [
        ("a_header_holds_nothing", moves([50, 0], [50, 0], [90, 0]), 1, "100 t and sends 90 t"),
        ("a_header_holds_nothing", moves([50, 0], [50, 0], [100, 5]), 2, '"Mix" receives nothing'),
        ("a_spec_on_the_mixture", moves([60], [40]), 1, 'a mixture with "Sulfur" at 2.2, above'),
        ("a_tanks_own_spec", BATCH, 2, 'tank "Mix" sends "Sulfur" at 2, above the maximum of 1.5'),
        ("a_safety_margin", BATCH, 2, "maximum of 1.8 that its safety margin leaves"),
        ("a_derived_quality", BATCH, 2, '"Index" at 91, below the minimum of 93'),
        ("the_most_share_in_a_product", BATCH, 2, '50 % of "Sour", more than the maximum of 35 %'),
        ("a_groups_most_flow", BATCH, 1, 'group "Pump" moves 100 t, more than its maximum of 60'),
        ("totals_over_runs_of_periods", moves([0, 70, 70], [100, 0, 0]), 3, "140 t since day 2"),
        ("the_most_running", moves([50], [50]), 1, "runs 2 of its connections, more than"),
        ("the_least_running", moves([50], [0]), 1, "runs 1 of its connections, fewer than"),
        ("one_source_at_a_time", BATCH, 1, 'draws from "Sour" and "Sweet" at once'),
        ("one_destination_at_a_time", moves([5], [5]), 1, 'sends to "North" and "South"'),
        ("if_this_runs_that_must_too", moves([50], [0]), 1, 'group "Doser", which it needs'),
        ("a_least_run_length", moves([50, 0, 0, 50], [0] * 4), 2, "ended a run of length 1"),
        ("a_run_from_before_the_plan", moves([0] * 3, [0] * 3), 1, "ended a run of length 1"),
        ("a_cap_on_the_runs", moves([50, 0, 50], [0] * 3), 3, "starts run number 2"),
        ("a_change_from_the_grade_that_ran_last", moves([5], [5]), 1, '"Heavy" and "Light" at'),
        ("settling_time", moves(*np.pad(BATCH.flow, ((0, 0), (0, 2)))), 2, "its fill in day 1"),
        ("an_order_moves_within_its_window", lifting([50, 0, 0, 0]), 1, "from day 2 to day 3"),
        ("an_order_moves_within_its_window", lifting([0, 40, 0, 0]), 3, "less than its amount"),
        ("an_optional_order_is_whole_or_left_out", lifting([0], [20]), 1, '"B" has moved 20 t'),
        ("an_unbroken_order", lifting([50, 0, 50]), 2, 'order "A" pauses'),
        ("an_unbroken_order", lifting([50, 0.5, 49.5]), 2, "less than its minimum of 1 t"),
        ("an_order_that_is_under_way", lifting([0, 100]), 1, "is under way and pauses"),
        ("a_fixed_part_of_an_order", lifting([40, 60]), 1, "40 t, but this is fixed at 30 t"),
        ("one_order_at_a_berth", lifting([50, 0], [50, 0]), 1, '"A" has the berth "Jetty"'),
        ("orders_in_turn", lifting([0, 50], [50, 0]), 1, '"B" moves out of turn: "A" arrived'),
    ],
)
def test_each_rule_has_its_sentence(name, schedule, period, words):
    (fault,) = replay(plant_of(name), schedule).faults
    assert words in fault.message
    assert fault.period == period


def test_a_fault_says_what_to_mark():
    (fault,) = replay(plant_of("the_least_running"), moves([50], [0])).faults
    assert (fault.place, fault.group, fault.arcs) == ("Pump", "Pump", (("Sour", "Fuel"),))
    (fault,) = replay(plant_of("an_unbroken_order"), lifting([50, 0, 50])).faults
    assert (fault.place, fault.order, fault.tank) == ("A", "A", "Fuel")
    (fault,) = replay(plant_of("a_tanks_own_spec"), BATCH).faults
    assert (fault.tank, fault.quality, fault.arcs) == ("Mix", "Sulfur", ())


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("haverlys_pool", {}),
        ("a_price_by_component", {"Component prices": 300}),
        ("a_cost_for_each_start", {"Start costs": -25}),
        ("a_change_is_paid_across_an_idle_period", {"Change costs": -70}),
        ("a_late_order", {"Late costs": -30}),
        ("a_cargo_mixes_with_the_stock", {"Order values": -10}),
        ("a_cost_on_leaving_the_plan", {"Replanning costs": -30}),
    ],
)
def test_a_profit_line_appears_only_with_its_rule(name, lines):
    breakdown = replay(plant_of(name), best(plant_of(name)).schedule).breakdown
    assert dict(list(breakdown.items())[8:]) == pytest.approx(lines, abs=1e-3)


def test_runs_are_listed_with_their_starts_and_changes():
    plant = grouped(two_lines(4), LINES, [{"running_for": 2}], run_by="source")
    outcome = replay(plant, moves([10, 0, 0, 0], [0, 0, 20, 30]))
    assert outcome.runs == (
        Run("Pump", "Sour", (LINES[0],), 1, 1, 10, 3, started=False, changed=False),
        Run("Pump", "Sweet", (LINES[1],), 3, 4, 50, 2, started=True, changed=True),
    )
    assert_allclose(outcome.group_flow, [[10, 0, 20, 30]])


def test_a_header_and_a_supply_show_their_mix():
    outcome = replay(small_plant(mix="header"), moves([25, 0], [75, 10], [100, 10]))
    assert_allclose(outcome.mixture_quality[0, 2:], [[1.5, 1], [1.5, 1]])
    assert outcome.quality.sel(tank="Mix").isnull().all()
    outcome = replay(plant_of("an_arrival_mixes_with_the_stock"), BATCH)
    assert_allclose(outcome.quality[0, :3], [[2.5, 2.5], [1, 1], [1.75, nan]])


def test_giveaway_counts_blend_values_mixtures_and_margins():
    def rows(name, schedule):
        table = giveaway(plant_of(name), schedule).round(9)
        return table[["from", "to", "delivered", "value", "limit", "giveaway"]].to_numpy().tolist()

    assert rows("a_blend_value_counts_in_its_own_grade_only", BATCH) == [
        ["Mix", "Fuel", 100, 1.5, 2, 0.5],
        ["Mix", "Mix", 100, 2, 2.2, 0.2],
    ]
    mixture = ["Sour + Sweet", "Fuel", 100, 1.5, 2, 0.5]
    assert rows("a_spec_on_the_mixture", moves([25], [75])) == [mixture]
    assert rows("a_safety_margin", BATCH) == [["Mix", "Fuel", 100, 2, 2, -0.2]]


def test_recipes_pass_through_a_running_tank_in_the_period():
    plant, schedule = plant_of("a_running_tank_mixes_with_its_stock"), moves([60], [40], [100])
    shares = recipes(plant, schedule).set_index("source")["share"].to_dict()
    assert shares == pytest.approx({"Sour": 0.3, "Sweet": 0.2, "Mix": 0.5})
    assert recipes(plant, schedule, fills=True)["to"].tolist() == ["Mix"] * 2 + ["Fuel"] * 3


@pytest.mark.parametrize("name", [name for name in CASES if len(plant_of(name).order_name)])
def test_orders_are_allotted_to_suit_the_flows(name):
    profit, plant = CASES[name]
    outcome = replay(plant, Schedule(best(plant).schedule.flow))
    assert outcome.faults == ()
    assert outcome.profit == pytest.approx(profit, abs=0.01)


def test_a_firm_order_that_cannot_be_allotted_is_the_one_fault():
    outcome = replay(lifted(2, {"order_amount": 50}), moves([10, 20], [0, 0]))
    assert [fault.rule for fault in outcome.faults] == ["order amount"]
    assert_allclose(outcome.served, [[10, 20]])


def test_an_optional_cargo_is_taken_only_if_it_is_needed_or_pays():
    cargo = {"order_amount": 50, "order_optional": True, "order_value": -1}
    for stock, served in ((50, 0), (0, 50)):
        plant = ordered(small_plant(opening={"Sour": stock}), cargo, tank="Sour")
        assert replay(plant, BATCH).served.sum() == served


def test_an_order_takes_what_a_tank_cannot_keep():
    outcome = replay(lifted(2, {"order_amount": 90}), moves([60, 30], [0, 0]))
    assert_allclose(outcome.served, [[60, 30]])


def test_replanning_keeps_which_order_moved():
    """With only the flows kept, B could take A's place on day 1 and save 20."""
    kept = keep_before(plant_of("one_order_at_a_berth"), lifting([50, 0], [0, 50]), 2)
    validate(kept)
    assert best(kept).profit == pytest.approx(370)


def test_lateness_runs_to_the_last_movement():
    assert replay(plant_of("lateness_is_a_time"), lifting([0, 0, 40])).lateness.item() == 2.5


def test_orders_go_through_a_dict_only_where_the_plan_has_them():
    plant, schedule = plant_of("orders_in_turn"), lifting([50, 0], [0, 50])
    stored = schedule.to_dict(plant)
    assert stored["orders"][1] == {"order": "B", "period": 2, "amount": 50}
    assert_allclose(Schedule.from_dict(plant, stored).served, schedule.served)
    assert Schedule.from_dict(plant, {"schedule": stored["schedule"]}).served is None
    assert "orders" not in BATCH.to_dict(small_plant())


def test_orders_of_another_plan_are_a_fault():
    faults = replay(plant_of("orders_in_turn"), lifting([50, 0])).faults
    assert faults[0].rule == "wrong plant"
