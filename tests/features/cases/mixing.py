"""Mixing on the way, recipes, and qualities that are not plain assays.

As in `small_plant`, a batch of 100 with x of Sour earns 200 + 2 x.
"""

from math import inf, nan

from blendcore.instance.plant import Instance
from tests.features.cases.registry import case
from tests.schedule.small import ARCS, changed, small_plant

DIRECT = [("Sour", "Fuel"), ("Sweet", "Fuel")]


def recipe(plant, component, tank, **limits):
    row = {"recipe_component": component, "recipe_tank": tank}
    return plant.with_rows("recipe", [row | limits])


def uplift(plant, component, tank, quality, value):
    row = {"uplift_component": component, "uplift_tank": tank, "uplift_quality": quality}
    return plant.with_rows("uplift", [row | {"blend_value": value}])


def octanes(least):
    """Sour has a RON of 90 and a MON of 80, Sweet 100 and 90. The index is their mean plus 1."""
    plant = small_plant(
        qualities=["RON", "MON", "Index"],
        opening_quality={"Sour": [90, 80, nan], "Sweet": [100, 90, nan]},
        spec_min={"Fuel": [[-inf], [-inf], [least]]},
        spec_max=inf,
    )
    terms = (("RON", 0.5), ("MON", 0.5), ("", 1))
    rows = [{"term_quality": "Index", "term_of": of, "term_weight": w} for of, w in terms]
    return plant.with_rows("term", rows)


def in_tonnes(**changes):
    return small_plant(
        qualities=["Sulfur", "Density"],
        opening_quality={"Sour": [3, 0.9], "Sweet": [1, 0.6]},
        is_density=[False, True],
        amounts_are_mass=True,
        **{"spec_max": {"Fuel": [[2], [inf]]}} | changes,
    )


@case("fill_or_draw")
def a_running_tank():
    """Mix sends a batch on each of the two days, where an ordinary tank sends one."""
    return 600, small_plant(running={"Mix": True})


@case("fill_or_draw")
def a_running_tank_mixes_with_its_stock():
    """Mix holds 100 at 1, so 100 of Sour bring it to 2. It sends 200: 1,000 − 100."""
    plant = small_plant(
        1,
        running={"Mix": True},
        opening={"Mix": 100},
        opening_quality={"Mix": 1},
        max_flow=200,
        max_demand={"Fuel": 200},
    )
    return 900, plant


@case("stocks")
def a_header_holds_nothing():
    """Sour is out on day 2, and none can be kept from day 1: 300 + 200."""
    return 500, small_plant(mix="header", tank_outage={"Sour": [False, True]})


@case("specs")
def haverlys_pool():
    """The published optimum: 100 of B through the pool and 100 of C make 200 of Y at 1.5.

    That earns 3,000 − 1,600 − 1,000.
    """
    kinds = dict.fromkeys("ABC", "supply") | {"Pool": "header", "X": "demand", "Y": "demand"}
    arcs = [("A", "Pool"), ("B", "Pool"), ("Pool", "X"), ("Pool", "Y"), ("C", "X"), ("C", "Y")]
    plant = changed(
        Instance.create(kinds, arcs, [1], ["Sulfur"]),
        opening=dict.fromkeys("ABC", 300),
        opening_quality={"A": 3, "B": 1, "C": 2},
        cost={"A": 6, "B": 16, "C": 10},
        price={"X": 9, "Y": 15},
        max_level={"X": 0, "Y": 0},
        max_demand={"X": 100, "Y": 200},
        spec_max={"X": 2.5, "Y": 1.5},
        spec_on_mix={"X": True, "Y": True},
    )
    return 400, plant


@case("fill_or_draw")
def a_header_feeds_a_running_tank():
    """Both mix within the one day, so a batch gets through: x = 50."""
    kinds = {"Sour": "supply", "Sweet": "supply", "Mix": "blend", "Fuel": "demand"}
    arcs = [("Mix", "Fuel"), ("Line", "Mix"), ("Sour", "Line"), ("Sweet", "Line")]
    plant = changed(
        Instance.create(kinds | {"Line": "header"}, arcs, [1], ["Sulfur"]),
        opening={"Sour": 100, "Sweet": 100},
        opening_quality={"Sour": 3, "Sweet": 1},
        cost={"Sour": 1, "Sweet": 3},
        price={"Fuel": 5},
        running={"Mix": True},
        max_level={"Fuel": 0},
        max_demand={"Fuel": 100},
        spec_max={"Fuel": 2},
    )
    return 300, plant


@case("specs")
def a_spec_on_the_mixture():
    """Sour may go straight to Fuel beside Sweet, which it could not alone: x = 50."""
    return 300, small_plant(1, arcs=DIRECT, spec_on_mix={"Fuel": True})


@case("specs")
def a_tanks_own_spec():
    """What leaves Mix has at most 1.5: x = 25."""
    return 250, small_plant(spec_max={"Mix": 1.5})


@case("specs")
def a_safety_margin():
    """The limit is in effect 1.8: x = 40."""
    return 280, small_plant(spec_margin=0.2)


@case("arrival_qualities")
def an_arrival_mixes_with_the_stock():
    """Sour's 100 at 3 and 100 that arrive at 2 give 2.5. So 1.5 x = 100, and x = 66.67."""
    plant = small_plant(
        opening={"Sour": 100}, arrival={"Sour": [100, 0]}, arrival_quality={"Sour": [2, nan]}
    )
    return 333.33, plant


@case("arrival_qualities")
def a_purchase_has_the_quality_of_its_period():
    """Sour is empty. What it buys is at 5 on day 1 and 2.25 on day 2, so it waits: x = 80."""
    plant = small_plant(
        3,
        opening={"Sour": 0},
        max_purchase={"Sour": 100},
        arrival_quality={"Sour": [5, 2.25, nan]},
    )
    return 360, plant


@case("blend_values")
def a_blend_value():
    """Sweet counts as 0 in Fuel, so 3 x = 200."""
    return 333.33, uplift(small_plant(), "Sweet", "Fuel", "Sulfur", 0)


@case("blend_values")
def a_blend_value_counts_in_its_own_grade_only():
    """Mix's own spec of 2.2 still sees Sweet at 1, which allows x = 60 and not 66.67."""
    return 320, uplift(small_plant(spec_max={"Mix": 2.2}), "Sweet", "Fuel", "Sulfur", 0)


@case("derived_qualities")
def a_derived_quality():
    """The index is 86 for Sour and 96 for Sweet. At least 93 allows x = 30."""
    return 260, octanes(93)


@case("blend_values")
def a_blend_value_carries_into_a_derived_quality():
    """With a RON of 108, Sweet's index is 100. At least 93 allows x = 50."""
    return 300, uplift(octanes(93), "Sweet", "Fuel", "RON", 108)


@case("mass_amounts")
def tonnes_with_a_quality_by_volume():
    """The volumes must be equal: x / 0.9 = (100 − x) / 0.6, so x = 60."""
    return 320, in_tonnes()


@case("mass_amounts")
def tonnes_with_a_quality_by_mass():
    """The density plays no part: x = 50."""
    return 300, in_tonnes(by_mass=[True, False])


@case("mass_amounts")
def tonnes_with_a_spec_on_the_density():
    """100 t must take up 100 / 0.72: x / 0.9 + (100 − x) / 0.6 = 138.89, so x = 50."""
    return 300, in_tonnes(spec_max={"Fuel": [[inf], [0.72]]})


@case("recipes")
def the_most_share_in_a_product():
    """x = 35."""
    return 270, recipe(small_plant(), "Sour", "Fuel", max_share=0.35)


@case("recipes")
def the_least_share_in_a_fill_leaves_out_the_heel():
    """Mix holds 50 at 1, and 80 % of the fill is Sweet: 500 − 10 − 120, with Fuel shut on day 1."""
    plant = small_plant(
        opening={"Mix": 50}, opening_quality={"Mix": 1}, max_demand={"Fuel": [0, 100]}
    )
    return 370, recipe(plant, "Sweet", "Mix", min_share=0.8)


@case("recipes")
def a_recipe_holds_on_each_stream():
    """Sweet alone has no Sour, so day 1 sells nothing, and day 2 a batch."""
    plant = small_plant(arcs=[*ARCS, ("Sweet", "Fuel")])
    return 300, recipe(plant, "Sour", "Fuel", min_share=0.1)


@case("recipes")
def a_recipe_on_the_mixture():
    """x = 20."""
    plant = small_plant(1, arcs=DIRECT, spec_on_mix={"Fuel": True})
    return 240, recipe(plant, "Sour", "Fuel", max_share=0.2)


@case("recipes")
def a_price_by_component():
    """Sweet earns 3 more, so a margin of 5 against Sour's 4: the batch is all Sweet."""
    return 500, recipe(small_plant(), "Sweet", "Fuel", component_price=3)


@case("make_up")
def an_opening_stock_counts_as_what_it_was_blended_from():
    """Mix holds 50, of which 30 is Sour. So 10 more may be, and 40 is Sweet: 500 − 10 − 120."""
    plant = small_plant(
        opening={"Mix": 50}, opening_quality={"Mix": 1}, max_demand={"Fuel": [0, 100]}
    )
    portion = {"portion_tank": "Mix", "portion_component": "Sour", "portion_share": 0.6}
    return 370, recipe(plant.with_rows("portion", [portion]), "Sour", "Fuel", max_share=0.4)
