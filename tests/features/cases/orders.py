"""Orders and cargoes.

In `lifted`, Fuel has no demand but its orders, and keeps nothing. Each unit earns 4.
"""

from math import nan

from tests.features.cases.equipment import two_lines
from tests.features.cases.registry import case
from tests.schedule.small import small_plant


def ordered(plant, *rows, tank="Fuel"):
    named = [{"order_name": "ABC"[i], "order_tank": tank} | row for i, row in enumerate(rows)]
    return plant.with_rows("order", named)


def lifted(periods, *rows, **changes):
    return ordered(two_lines(periods, max_demand=0, **changes), *rows)


@case("orders")
def an_order_moves_within_its_window():
    """Days 1 and 4 pay 9, but the window has days 2 and 3, of which day 3 pays 6: 50 × 5."""
    order = {"order_amount": 50, "order_first": 2, "order_last": 3}
    return 250, lifted(4, order, price={"Fuel": [9, 5, 6, 9]})


@case("orders")
def a_late_order():
    """At 40 a day, 100 take three days, two of them late: 400 − 2 × 15."""
    order = {"order_amount": 100, "order_max_rate": 40, "order_due": 1, "late_cost": 15}
    return 370, lifted(4, order)


@case("period_lengths")
def lateness_is_a_time():
    """Fuel is out until the third period, so the order is 2 + 0.5 late: 160 − 25."""
    order = {"order_amount": 40, "order_due": 1, "late_cost": 10}
    return 135, lifted(3, order, period_length=[1, 2, 0.5], tank_outage={"Fuel": [1, 1, 0]})


@case("orders")
def an_optional_order_is_whole_or_left_out():
    """The lines bring 200 at most, so A's 250 are left out. B earns 1 more a unit: 30 × 5."""
    a, b = {"order_amount": 250}, {"order_amount": 30, "order_value": 1}
    return 150, lifted(1, a | {"order_optional": True}, b | {"order_optional": True})


@case("orders")
def an_unbroken_order():
    """It takes days 1 and 3, and keeps going on day 2 with 1 %, at a loss: 99 × 4 − 1."""
    order = {"order_amount": 100, "order_max_rate": 50, "order_unbroken": True}
    return 395, lifted(3, order, price={"Fuel": [5, 0, 5]})


@case("orders")
def an_order_that_is_under_way():
    """It cannot wait for day 2, and moves 1 % on day 1 at a loss: 99 × 4 − 1."""
    order = {"order_amount": 100, "order_unbroken": True, "order_under_way": True}
    return 395, lifted(2, order, price={"Fuel": [0, 5]})


@case("orders")
def a_fixed_part_of_an_order():
    """30 move on day 1, although day 2 pays more: 30 × 4 + 70 × 5."""
    return 470, lifted(2, {"order_amount": 100, "fixed_served": [30, nan]}, price={"Fuel": [5, 6]})


@case("orders")
def an_orders_least_rate():
    """Day 1 pays best and could take 80, but day 2 needs 30: 70 × 5 + 30 × 4."""
    order = {"order_amount": 100, "order_min_rate": 30, "order_max_rate": 80}
    return 470, lifted(2, order, price={"Fuel": [6, 5]})


def _at_one_berth(**more):
    both = {"order_amount": 50, "order_due": 1, "order_berth": "Jetty"} | more
    return lifted(2, both | {"late_cost": 10}, both | {"late_cost": 30})


@case("orders")
def one_order_at_a_berth():
    """B is dearer to keep waiting, so A is a day late: 400 − 10."""
    return 390, _at_one_berth()


@case("orders")
def orders_in_turn():
    """A is listed first, so B is a day late: 400 − 30."""
    return 370, _at_one_berth(order_in_turn=True)


@case("orders")
def a_cargo_mixes_with_the_stock():
    """100 at 2 join Sour's 100 at 3 on day 1, so x = 66.67. They cost 0.1 each: 333.33 − 10."""
    cargo = {"order_amount": 100, "order_value": -0.1, "cargo_quality": 2}
    return 323.33, ordered(small_plant(opening={"Sour": 100}), cargo, tank="Sour")
