"""Validation, differences and JSON, as they follow from the rules' declarations."""

import json
from math import inf, nan

import numpy as np
import pytest

from blendcore.files.json.instances import from_json, to_json
from blendcore.files.versions import version_of
from blendcore.instance.difference import differences
from blendcore.instance.fields import FIELDS
from blendcore.instance.plant import Instance
from blendcore.instance.scope import is_set
from blendcore.instance.validation import validate
from tests.files.books import assert_same, expected, problems
from tests.files.full_plant import changed, full_plant
from tests.files.test_validation import messages

PLANT = full_plant()


def test_the_full_plant_is_valid_and_uses_every_new_field():
    validate(PLANT)
    assert [n for n, f in FIELDS.items() if f.since > 1 and not is_set(PLANT, n).any()] == []


@pytest.mark.parametrize(
    ("name", "index", "value", "message"),
    [
        ("round_to", (), -1, "The plan: the rounding step (-1) is negative"),
        ("period_length", 1, 0, "The plan in day 2: the length is 0"),
        ("max_runs", 0, 2.5, 'Group "Blender": the max runs (2.5) must be a whole number'),
        ("min_running", (0, 2), 2, "in day 3: the min running (2) is above the max running (1)"),
        ("max_share", 0, 40, 'Recipe (component "Ethanol", tank "Ship"): the max share (40) is'),
        ("blend_value", 0, nan, "the blend value is missing"),
        ("order_amount", 0, inf, 'Order "MT Aurora": the amount needs a number'),
        ("order_tank", 0, "", "the tank is missing"),
        ("order_tank", 0, "Shp", 'there is no tank "Shp". Did you mean "Ship"?'),
        ("order_due", 0, "9", 'there is no period "9"'),
        ("order_name", 1, "MT Aurora", "an earlier row is about the same thing"),
        ("order_berth", 0, "A\nB", "line break"),
        ("order_berth", 1, "JETTY", '"JETTY" is "Jetty" in an earlier row'),
        ("member_group", 2, "{0}", 'there is no group "{0}"'),
        ("run_by", 0, "colour", 'no kind of run "colour". Choose one of: group, connection'),
        ("opening", 2, 5, "for supply, blending and demand tanks only"),
        ("running", 2, True, "for blending tanks only"),
        ("spec_min", (0, 0), 1, "for blending and demand tanks and headers only"),
        ("opening_quality", (2, 0), 84, "derived from others, so it takes no value (84)"),
        ("cargo_quality", (3, 1), 0, 'Quality "Density" of order "Barge": the density (0) must'),
        ("spec_max", (0, 2), 90.3, "no room for the safety margin (0.2)"),
        ("fixed_flow", (0, 0), 31, "above the max flow (60) times the period's length"),
        ("fixed_flow", (0, 2), 1.5, "below the min flow (1) times the period's length"),
    ],
)
def test_one_broken_declaration(name, index, value, message):
    (found,) = messages(changed(PLANT, name, index, value))
    assert message in found


def test_a_fixed_amount_may_be_the_whole_of_a_rate():
    plant = changed(PLANT, "max_flow", 0, 3).replace(period_length=[0.7, 1, 2])
    assert validate(changed(plant, "fixed_flow", (0, 0), 2.1)) is None  # 3 × 0.7 < 2.1 in floats


def test_arrivals_and_blend_values_need_a_blending_index():
    plant = PLANT.with_rows("term", []).replace(rule=["rvp", "linear", "linear", "linear"])
    plant = changed(plant, "opening_quality", np.s_[2, [0, 1, 3]], 88)
    plant = changed(changed(plant, "blend_value", 0, -1), "arrival_quality", (0, 0, 1), -2)
    assert ["cannot be blended" in message for message in messages(plant)] == [True, True]


def test_too_many_rows():
    plant = Instance.create({"B": "blend"}, [], [1], [], {"order": 5001})
    assert "5,001 rows of Orders, and the limit is 5,000" in messages(plant)[0]


def test_differences_in_tables_go_by_keys():
    turned = Instance(PLANT.data.isel(order=[1, 0], member=[2, 0]), "", "", "t", "€", "day")
    new = changed(changed(turned, "group_max_flow", (0, 2), 70), "cargo_quality", (0, 0), 86)
    assert list(map(str, differences(PLANT, new.replace(round_to=0, period_length=1)))) == [
        'Group member (group "Blender", origin "Mixer", destination "T2"): removed.',
        "The plan: length in day 1 goes from 0.5 to 1.",
        "The plan: length in day 3 goes from 2 to 1.",
        "The plan: rounding step goes from 0.5 to 0.",
        'Group "Blender": max flow in day 3 goes from 60 to 70.',
        'Quality "RON" of order "Barge": cargo quality goes from 87 to 86.',
    ]


def test_json_loses_nothing():
    back = from_json(to_json(PLANT))
    assert_same(back, PLANT)
    assert back.tanks_of("header") == ["Mixer"]


@pytest.mark.parametrize(
    ("name", "index", "value"),
    [
        ("max_flow", 0, inf),
        ("max_purchase", 0, inf),
        ("spec_min", (0, 2), 80),
        ("round_to", (), 5),
        ("period_length", 0, 2),
    ],
)
def test_only_what_is_new_raises_the_version(name, index, value):
    assert [version_of(expected()), version_of(changed(expected(), name, index, value))] == [1, 2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda e: e["tables"].update(grup=[]), 'Did you mean "group"?'),
        (lambda e: e["tables"].update(order=5), "Give a list of rows for each table"),
        (lambda e: e["tables"]["order"].append(5), 'order", row 3: it is not an object'),
        (lambda e: e["tables"]["order"][0].pop("order_tank"), 'order", row 1: for order "MT'),
        (lambda e: e["tables"]["order"][0].update(order_amount=[1]), '"[1]" is wrong'),
        (lambda e: e["tables"]["order"][0].update(late_cots=1), 'Did you mean "late_cost"?'),
        (lambda e: e["tables"]["group"][0].update(max_running=[1]), "one for each period"),
        (lambda e: e["tables"]["group"][0].update(max_running="1"), "Give a number"),
        (lambda e: e["values"].update(min_run=[]), 'in the rows of "tables.group"'),
        (lambda e: e["values"].update(round_to=[{}]), "Give value."),
        (lambda e: e["headers"].append("Ship"), 'names that stand under "B"'),
    ],
)
def test_one_fault_in_json_gives_one_message(change, message):
    data = json.loads(to_json(PLANT))
    change(data["blendcore"])
    (found,) = problems(json.dumps(data).encode(), "plant.json")
    assert message in found
