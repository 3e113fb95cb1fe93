"""Groups, runs and time.

In `two_lines` Sour earns 4 a unit and Sweet 2, up to 100 a day together, and there is no spec.
"""

from math import inf, nan

from blendcore.instance.plant import Instance
from tests.features.cases.registry import case
from tests.schedule.small import OUT, SOUR_IN, SWEET_IN, changed, small_plant

SOUR, SWEET = LINES = [("Sour", "Fuel"), ("Sweet", "Fuel")]


def two_lines(periods, **changes):
    return small_plant(periods, arcs=LINES, spec_max=inf, **changes)


def grouped(plant, arcs, members=(), name="Pump", **limits):
    """Add a group. `members` has further fields for the first of its connections."""

    def rows(axis):
        table = {f: v for f, v in plant.data.items() if v.dims[:1] == (axis,)}
        return [{f: v.values[i] for f, v in table.items()} for i in range(plant.data.sizes[axis])]

    added = [{"member_group": name, "member_origin": a, "member_destination": b} for a, b in arcs]
    for row, more in zip(added, members, strict=False):
        row.update(more)
    wider = plant.with_rows("group", [*rows("group"), {"group_name": name} | limits])
    return wider.with_rows("member", rows("member") + added)


@case("groups")
def a_connection_in_two_groups():
    """Sour is held to 30 by one group, and both lines to 80 by the other: 120 + 100."""
    plant = grouped(two_lines(1), [SOUR], name="Meter", group_max_flow=30)
    return 220, grouped(plant, LINES, group_max_flow=80)


@case("group_flow")
def a_groups_most_flow():
    """The fills bring 60 together, at a margin of 3."""
    return 180, grouped(small_plant(), [SOUR_IN, SWEET_IN], group_max_flow=60)


@case("group_flow")
def a_groups_least_flow():
    """30 of Sweet leave room for 70 of Sour: 60 + 280."""
    return 340, grouped(two_lines(1), [SWEET], group_min_flow=30)


@case("group_flow")
def totals_over_runs_of_periods():
    """Day 1 is all Sour (400). Days 2 and 3 have 120 of Sour and 80 of Sweet (640).

    Sweet must reach 100 in all, so 20 more of it take the place of Sour, at a loss of 40.
    """
    plant = grouped(grouped(two_lines(3), [SOUR], name="Sour line"), [SWEET], name="Sweet line")
    quotas = [
        {"quota_group": "Sour line", "quota_first": 2, "max_total": 120},
        {"quota_group": "Sweet line", "min_total": 100},
    ]
    return 1000, plant.with_rows("quota", quotas)


@case("group_running")
def the_most_running():
    """Each line takes 60, and only one runs: 240, where both would earn 320."""
    return 240, grouped(two_lines(1, max_flow=60), LINES, max_running=1)


@case("group_running")
def the_least_running():
    """Sweet runs too, at its least of 10: 360 + 20."""
    return 380, grouped(two_lines(1, min_flow=10), LINES, min_running=2)


@case("group_running")
def one_source_at_a_time():
    """Mix cannot get both on day 1, so the batch is all Sweet."""
    return 200, grouped(small_plant(), [SOUR_IN, SWEET_IN], one_source=True)


@case("group_running")
def one_destination_at_a_time():
    """North takes 10 at 5 and South 30 at 2. South alone is best."""
    arcs = [("Well", "North"), ("Well", "South")]
    plant = changed(
        Instance.create({"Well": "supply", "North": "demand", "South": "demand"}, arcs, [1], []),
        opening={"Well": 100},
        price={"North": 5, "South": 2},
        max_level={"North": 0, "South": 0},
        max_demand={"North": 10, "South": 30},
    )
    return 60, grouped(plant, arcs, one_destination=True)


@case("requirements")
def if_this_runs_that_must_too():
    """Sour runs only beside Sweet's least batch of 25: 300 + 50."""
    plant = grouped(grouped(two_lines(1), [SOUR]), [SWEET], name="Doser", min_batch=25)
    row = {"requirement_group": "Pump", "requirement_needs": "Doser"}
    return 350, plant.with_rows("requirement", [row])


@case("runs")
def a_least_batch():
    """Day 2 takes only 30, which is less than a batch."""
    return 400, grouped(two_lines(2, max_demand={"Fuel": [100, 30]}), LINES, min_batch=40)


@case("runs")
def a_least_run_length():
    """Day 1 earns 400, but its run must go on through day 2, losing 10 on the least batch.

    The run of day 4 may be short, as the plan ends: 400 − 10 + 400.
    """
    plant = two_lines(4, price={"Fuel": [5, 0, 0, 5]})
    return 790, grouped(plant, LINES, min_batch=10, min_run=2)


@case("runs")
def a_run_from_before_the_plan():
    """It has lasted 1 of 3, so it goes on for two days at a loss of 10 each, and is no start."""
    limits = {"min_batch": 10, "min_run": 3, "start_cost": 50}
    return -20, grouped(two_lines(3, price={"Fuel": 0}), LINES, [{"running_for": 1}], **limits)


@case("runs")
def a_cost_for_each_start():
    """Running through day 2 loses 10, which is less than a second start: 800 − 10 − 25."""
    return 765, grouped(two_lines(3, price={"Fuel": [5, 0, 5]}), LINES, min_batch=10, start_cost=25)


@case("runs")
def a_cap_on_the_runs():
    """Fuel is out on day 2, so the one run is day 3, at a margin of 5."""
    plant = two_lines(3, price={"Fuel": [5, 5, 6]}, tank_outage={"Fuel": [False, True, False]})
    return 500, grouped(plant, LINES, min_batch=10, max_runs=1)


@case("runs")
def a_change_is_paid_across_an_idle_period():
    """Sour runs on day 1, which is free, nothing on day 2, and Sweet on day 3: 400 + 200 − 70."""
    plant = two_lines(3, tank_outage={"Sour": [0, 1, 1], "Sweet": [0, 1, 0]})
    return 530, grouped(plant, LINES, run_by="source", change_cost=70)


@case("runs")
def a_change_from_the_grade_that_ran_last():
    """Sour would earn 200 more than Sweet, which ran last, but the change costs 250."""
    members = [{"member_grade": "Heavy"}, {"member_grade": "Light", "ran_last": True}]
    return 200, grouped(two_lines(1), LINES, members, run_by="grade", change_cost=250)


@case("settling")
def settling_time():
    """Four days allow two batches, but with a day of rest only one."""
    return 300, small_plant(4, settling={"Mix": 1})


@case("settling")
def a_wait_at_the_start():
    """Mix is full, and misses the price of 9 on day 1."""
    plant = small_plant(
        opening={"Mix": 100},
        opening_quality={"Mix": 2},
        opening_wait={"Mix": 1},
        price={"Fuel": [9, 5]},
    )
    return 500, plant


@case("period_lengths")
def rates_count_for_the_length_of_the_period():
    """Mix sends 20 a day for 3 days, at a margin of 3 and a cost of 5 a day: 180 − 15.

    The batch is held at the end of the first period, of half a day, for 60 × 0.2 × 0.5.
    """
    plant = small_plant(
        period_length=[0.5, 3], max_flow={OUT: 20}, fixed_cost={OUT: 5}, holding_cost={"Mix": 0.2}
    )
    return 159, plant


@case("period_lengths")
def settling_is_a_time_and_not_a_count():
    """A rest of 2 is over after the second period. So one batch is sold."""
    return 300, small_plant(3, period_length=[1, 2, 1], settling={"Mix": 2})


@case("stability")
def a_cost_on_leaving_the_plan():
    """The plan was x = 20. Each unit more gains 2, and costs 0.5 on each of two lines: 300 − 30."""
    planned = {SOUR_IN: [20, nan], SWEET_IN: [80, nan]}
    return 270, small_plant(planned_flow=planned, replan_cost=0.5)
