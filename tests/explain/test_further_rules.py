"""Causes, remedies and marginal values of headers, recipes, groups and orders, worked by hand."""

import pytest

from blendcore.explain.causes import plain_causes, warnings
from blendcore.explain.marginals import marginal_values
from blendcore.explain.remedies import describe, find_remedies
from blendcore.instance.difference import differences
from blendcore.instance.plant import Instance
from blendcore.schedule.replay import replay
from blendcore.solve import driver
from tests.figures.in_process import SolverThread, solved
from tests.random_plants import ruled_plant
from tests.reference import best
from tests.schedule.small import SOUR_IN, SWEET_IN, changed, small_plant

DEMAND = {"Fuel": [0, 80]}
DIRECT = [("Sour", "Fuel"), ("Sweet", "Fuel")]


@pytest.fixture(autouse=True)
def in_process(monkeypatch):
    monkeypatch.setattr(driver, "SolverProcess", SolverThread)


def with_pump(plant, **limits):
    members = [
        {"member_group": "Pump", "member_origin": origin, "member_destination": destination}
        for origin, destination in (SOUR_IN, SWEET_IN)
    ]
    return plant.with_rows("group", [{"group_name": "Pump", **limits}]).with_rows("member", members)


def with_recipe(plant, **limits):
    return plant.with_rows(
        "recipe", [{"recipe_component": "Sour", "recipe_tank": "Fuel", **limits}]
    )


def with_order(plant, **terms):
    order = {"order_name": "Ship", "order_tank": "Fuel", "order_amount": 50} | terms
    return plant.with_rows("order", [order])


def worth(plant):
    rows = marginal_values(plant, solved(plant).schedule).itertuples()
    return {(row.limit, row.place, row.period): row.marginal_value for row in rows}


def test_a_groups_flow_earns_the_margin_for_the_whole_period():
    """A tonne more earns 3, and the first day is two units of time long."""
    plant = with_pump(small_plant(period_length=[2, 1]), group_max_flow=30)
    assert worth(plant)["Max flow, raised by 1 t", "Pump", 1] == pytest.approx(6)


def test_a_groups_total_is_priced():
    plant = with_pump(small_plant()).with_rows("quota", [{"quota_group": "Pump", "max_total": 60}])
    assert worth(plant)["Max total, raised by 1 t", "Pump", "all"] == pytest.approx(3)


def test_a_share_is_priced_by_the_hundredth():
    """One tonne of the hundred turns from Sweet to Sour, which saves 2."""
    found = worth(with_recipe(small_plant(), max_share=0.2))
    assert found["Max share, raised by 0.01", "Sour, Fuel", 2] == pytest.approx(2, rel=1e-4)


def test_a_spec_on_the_mixture_is_priced():
    found = worth(small_plant(periods=1, arcs=DIRECT, spec_on_mix={"Fuel": True}))
    assert found["Max spec of Sulfur, raised by 1", "Fuel", 1] == pytest.approx(100, rel=1e-4)
    assert found["Max demand, raised by 1 t", "Fuel", 1] == pytest.approx(3)


def test_an_order_is_priced_with_its_binaries_held():
    plant = with_order(small_plant(max_demand={"Fuel": 0}), order_unbroken=True)
    assert worth(plant)["Amount, raised by 1 t", "Ship", "all"] == pytest.approx(3)


def test_a_price_by_component_counts():
    """Sour earns 1 more, so half of each further tonne does."""
    plant = with_recipe(small_plant(max_flow=200, max_demand={"Fuel": 200}), component_price=1)
    assert worth(plant)["Max stock, raised by 1 t", "Mix", 1] == pytest.approx(3.5)


BROKEN = {
    "a small pump": (
        with_pump(small_plant(min_demand=DEMAND), group_max_flow=60),
        ("group_max_flow", 80),
    ),
    "one line at a time": (
        with_pump(small_plant(min_demand=DEMAND, spec_min={"Fuel": 1.5}), max_running=1),
        ("max_running", 2),
    ),
    "a recipe against the spec": (
        with_recipe(small_plant(min_demand=DEMAND), min_share=0.7),
        ("min_share", 0.5),
    ),
    "settling": (small_plant(min_demand=DEMAND, settling={"Mix": 1}), ("settling", 0)),
    "an order that comes too early": (
        with_order(small_plant(), order_last=1),
        ("order_last", ""),
    ),
    "streams that must mix": (
        small_plant(arcs=DIRECT, min_demand=DEMAND, spec_min={"Fuel": 1.5}),
        ("spec_on_mix", True),
    ),
}


@pytest.mark.parametrize("case", BROKEN)
def test_a_remedy_changes_the_rule_at_fault(case):
    plant, expected = BROKEN[case]
    assert best(plant).profit is None
    remedies = find_remedies(plant, time_limit=900)
    assert all(replay(each.instance, each.result.schedule).holds for each in remedies)
    changes = [[(d.field, d.new) for d in differences(plant, each.instance)] for each in remedies]
    assert [expected] in changes


def test_limits_that_conflict_are_named():
    (cause,) = plain_causes(BROKEN["a small pump"][0])
    assert 'the max flow of group "Pump" in day 1' in cause
    assert 'the demand of tank "Fuel" in day 2' in cause


def test_a_header_serves_the_first_period():
    plant = small_plant(mix="header", min_demand={"Fuel": 80})
    assert plain_causes(plant) == warnings(plant) == []
    assert "no mix" in plain_causes(changed(plant, spec_max={"Fuel": 0.5}))[0]


def test_a_supply_shut_out_by_the_rule_of_each_stream_is_pointed_out():
    plant = small_plant(arcs=DIRECT)
    (warning,) = [text for text in warnings(plant) if "Sour" in text]
    assert warning.startswith('"Sour" can never enter "Fuel"') and "Spec on mixture" in warning
    assert not any("Sour" in text for text in warnings(changed(plant, spec_on_mix={"Fuel": True})))


def test_only_infeasible_plants_with_mixed_rules_get_a_cause():
    plants = [ruled_plant(seed) for seed in range(60)]
    accused = [plant for plant in plants if plain_causes(plant)]
    assert accused and all(best(plant).profit is None for plant in accused)


def test_a_remedy_says_why_it_goes_further_than_the_cause():
    """Mix could give its 20 on day 1, but only a fill on that day serves the two days after."""
    plant = small_plant(
        periods=3,
        opening={"Mix": 20},
        opening_quality={"Mix": 2},
        min_demand={"Fuel": 50},
        max_demand={"Fuel": 50},
    )
    assert "can have at most 20 t" in plain_causes(plant)[0]
    text = describe(find_remedies(plant, time_limit=900))
    assert "from 50 to 0 t" in text
    assert 'Up to 20 t could reach "Fuel" in day 1, but "Mix" is best filled then' in text


def test_a_shortfall_is_not_spread_where_one_place_can_take_it():
    """The supply is 10 short of the three demands."""
    plant = Instance.create(
        {"Sweet": "supply", "A": "demand", "B": "demand", "C": "demand"},
        [("Sweet", name) for name in "ABC"],
        [1],
        [],
        opening=[50, 0, 0, 0],
        max_level=[50, 0, 0, 0],
        min_demand=[0, 30, 20, 10],
        max_demand=[0, 140, 140, 140],
    )
    lowered = find_remedies(plant, time_limit=900)[0].instance
    (change,) = differences(plant, lowered)
    assert (change.field, change.old - change.new) == ("min_demand", 10)
