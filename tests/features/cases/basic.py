"""Each feature on the plant of `small_plant`, with the best profit worked out in the docstring.

A batch of 100 with x of Sour earns 500 − x − 3 (100 − x) = 200 + 2 x. Without changes x is 50.
"""

from math import inf, nan

from blendcore.schedule.replan import keep_before
from tests.features.cases.registry import case
from tests.schedule.small import ARCS, OUT, SOUR_IN, SWEET_IN, moves, small_plant


def indexed(rule, sour, sweet, least=-inf, most=inf, **more):
    return small_plant(
        rule=rule,
        opening_quality={"Sour": sour, "Sweet": sweet},
        spec_min={"Fuel": least},
        spec_max={"Fuel": most},
        **more,
    )


@case("prices")
def prices_and_costs_by_period():
    """Three days allow one batch: fill on day 2, when Sweet costs 2, and sell on day 3 at 6.

    That earns 600 − 50 − 100 = 450.
    """
    return 450, small_plant(3, price={"Fuel": [9, 4, 6]}, cost={"Sweet": [3, 2, 0]})


@case("specs")
def specs_by_period():
    """Day 3 allows a sulfur of 2.5, so the batch waits for it with x = 75: 350."""
    return 350, small_plant(3, spec_max={"Fuel": [3, 2, 2.5]})


@case("connections")
def flow_limits_by_period():
    """Mix sends at most 70 on day 2, at a margin of 3."""
    return 210, small_plant(max_flow={OUT: [10, 70]})


@case("stocks")
def tank_limits_by_period():
    """Mix holds 60 on day 1, which it sends at a margin of 3."""
    return 180, small_plant(max_level={"Mix": [60, 5]})


@case("outages")
def an_outage_of_a_connection():
    """Without Sour on day 1 the batch is all Sweet: x = 0."""
    return 200, small_plant(arc_outage={SOUR_IN: [True, False]})


@case("outages")
def an_outage_of_a_tank_stops_only_its_connections():
    """Fuel is out on day 3, which pays 9, so it is served on day 2 at 5: 300.

    Its demand of 100 on day 3 is still withdrawn, from its stock.
    """
    plant = small_plant(
        3,
        price={"Fuel": [5, 5, 9]},
        tank_outage={"Fuel": [False, False, True]},
        max_level={"Fuel": 100},
        min_demand={"Fuel": [0, 0, 100]},
    )
    return 300, plant


@case("pumps")
def a_pump_limits_the_total_inflow():
    """Both supplies together bring 60, at a margin of 3."""
    return 180, small_plant(max_inflow={"Mix": 60})


@case("pumps")
def a_pump_limits_the_total_outflow():
    """Sweet sends 30 on day 1, to Mix or straight to Fuel, and 30 on day 2.

    In Mix it carries 30 of Sour (60 × 3 = 180); on day 2 it can only go straight (30 × 2 = 60).
    """
    return 240, small_plant(arcs=[*ARCS, ("Sweet", "Fuel")], max_outflow={"Sweet": 30})


@case("qualities")
def rvp():
    """81, 1 and 16 have the indices 243, 1 and 32, so x = 100 × 31 / 242 = 12.81."""
    return 225.62, indexed("rvp", 81, 1, most=16)


@case("qualities")
def viscosity():
    """ln ln (v + 0.8) is 1.52891 at 100 cSt, 0.86691 at 10 and 1.23184 at 30.

    So x = 100 × 0.36493 / 0.66200 = 55.13.
    """
    return 310.25, indexed("viscosity", 100, 10, most=30)


@case("qualities")
def flash_point():
    """The index is 636.18 at 40 °C, 45.12 at 80 and 154.68 at 60: it falls as the point rises.

    So x = 100 × 109.56 / 591.06 = 18.536.
    """
    return 237.07, indexed("flash point", 40, 80, least=60)


@case("qualities")
def pour_point():
    """50, −4 and 32 °F are 283.15, 253.15 and 273.15 K.

    (T / 273.15)^12.5 is 1.56744, 0.38655 and 1, so x = 100 × 0.61345 / 1.18089 = 51.95.
    """
    return 303.90, indexed("pour point", 50, -4, most=32, unit="°F")


@case("qualities")
def a_power_law():
    """With the exponent −1, x / 6 + (100 − x) / 2 ≥ 100 / 4 gives x = 75."""
    return 350, indexed("power", 6, 2, most=4, exponent=-1)


@case("qualities")
def blending_by_mass():
    """The masses must be equal: 0.9 x = 0.6 (100 − x), so x = 40."""
    plant = small_plant(
        qualities=["Sulfur", "Density"],
        opening_quality={"Sour": [3, 0.9], "Sweet": [1, 0.6]},
        spec_max={"Fuel": [[2], [inf]]},
        by_mass=[True, False],
        is_density=[False, True],
    )
    return 280, plant


@case("specs")
def a_one_sided_spec():
    """With only a minimum, the batch is all Sour: x = 100."""
    return 400, indexed("linear", 3, 1, least=2)


@case("demands")
def demand_that_may_fall_short():
    """At a price of 1 each unit loses 1, which beats the penalty of 1.5 on day 2 but not 0.5 on 3.

    Day 1 cannot be served. The loss is 10 × 4 + 60 × 1 + 30 × 0.5 = 115.
    """
    plant = small_plant(
        3,
        price={"Fuel": 1},
        min_demand={"Fuel": [10, 60, 30]},
        shortfall_penalty={"Fuel": [4, 1.5, 0.5]},
    )
    return -115, plant


@case("purchases")
def purchases():
    """Sour has 10, and 25 more can be bought at a premium of 0.5: 200 + 2 × 35 − 12.5."""
    plant = small_plant(
        opening={"Sour": 10}, max_purchase={"Sour": 25}, purchase_premium={"Sour": 0.5}
    )
    return 257.5, plant


@case("stocks")
def holding_costs():
    """The batch spends a night in Mix (20), and 950 of Sour spend two in their tank (19)."""
    return 261, small_plant(holding_cost={"Mix": 0.2, "Sour": 0.01})


@case("closing")
def a_closing_target():
    """30 of the batch stay in Mix: 70 × 5 − 200."""
    return 150, small_plant(closing_target={"Mix": 30})


@case("closing")
def a_closing_value():
    """Mix ends full of Sour, worth 4.5 at a cost of 1: 350, more than the 300 of a batch."""
    return 350, small_plant(closing_value={"Mix": 4.5})


@case("fixed")
def a_fixed_transfer():
    """Exactly 70 of Sweet leave room for x = 30."""
    return 260, small_plant(fixed_flow={SWEET_IN: [70, nan]})


@case("fixed")
def a_forbidden_transfer():
    """The sale at 9 on day 3 is forbidden, which leaves day 2 at 5."""
    return 300, small_plant(3, price={"Fuel": [5, 5, 9]}, fixed_flow={OUT: [nan, nan, 0]})


@case("fixed")
def replanning_keeps_the_earlier_periods():
    """A poor first batch (x = 20, 240) is kept, and the second is planned anew (300)."""
    poor = moves([20, 0, 20, 0], [80, 0, 80, 0], [0, 100, 0, 100])
    return 540, keep_before(small_plant(4), poor, 3)
