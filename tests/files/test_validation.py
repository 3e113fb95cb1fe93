"""What the model may assume of an instance, and what differs between two."""

from math import inf, nan

import numpy as np
import pytest

from blendcore.errors import InputError
from blendcore.instance.difference import differences
from blendcore.instance.plant import Instance
from blendcore.instance.validation import validate
from tests.files.books import expected


def changed(name, index, value, plant=None):
    plant = plant or expected()
    values = plant.data[name].values.copy()
    values[index] = value
    return plant.replace(**{name: values})


def messages(plant):
    with pytest.raises(InputError) as caught:
        validate(plant)
    return [str(problem) for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("name", "index", "value", "message"),
    [
        ("price", (3, 1), nan, 'Tank "101" in period 2: the price needs a number'),
        ("max_flow", 0, nan, 'Connection "NA" to "007": the max flow needs a number'),
        ("fixed_cost", np.s_[1, 1:], -1, "in periods 2 to 3: the fixed cost (-1) is negative"),
        ("shortfall_penalty", 3, -1, "is negative"),
        ("spec_min", (0, 3), inf, "needs a number"),
        ("arrival", (2, 0), 5, "for supply tanks only"),
        ("opening_quality", (0, 2), nan, 'Quality "Octane" of tank "007": no value is given'),
        ("range_min", 0, 90, "outside the quality's range"),
        ("fixed_flow", (1, 0), 10, "below the min flow (50)"),
        ("fixed_flow", (1, 0), 6000, "above the max flow (5,000)"),
        ("fixed_flow", (0, 2), 10, "falls in an outage"),
        ("fixed_purchase", (0, 0), 1, "above the max purchase (0)"),
        ("fixed_withdrawal", (3, 2), 1501, "above the max demand (1,500)"),
        ("closing_target", 2, 9001, "above the max stock of the last period"),
        ("rule", 0, "cubic", 'no blending rule "cubic"'),
        ("rule", 1, "viscosity", 'tank "Nafta añeja": 0.05 cannot be blended'),
        ("exponent", 0, 2, 'for the rule "power" only'),
        ("is_density", np.s_[:], True, "already the density"),
        ("by_mass", 1, True, "needs a density"),
    ],
)
def test_one_broken_rule(name, index, value, message):
    (found,) = messages(changed(name, index, value))
    assert message in found


def test_a_density_is_linear_and_positive():
    plant = changed("opening_quality", (0, 0), 0).replace(is_density=[True, False], rule="rvp")
    assert ["linearly" in m or "above 0" in m for m in messages(plant)] == [True, True]


def test_names_and_connections():
    tanks = {"S": "supply", "B\n": "blend", "D": "demand"}
    arcs = [("S", "D"), ("S", "D"), ("D", "S"), ("S", "X")]
    found = "\n".join(messages(Instance.create(tanks, arcs, [1, "1", 2.5], [], max_flow=1)))
    for part in ("line break", "listed 2 times", "cannot label", "may leave", 'no tank "X"'):
        assert part in found


def test_the_least_that_is_valid():
    assert validate(Instance.create({"B": "blend"}, [], [1], ["Q"])) is None
    assert len(messages(Instance.create({}, [], [], []))) == 2


def test_an_empty_tank_may_have_any_quality():
    plant = changed("opening", 2, 0, changed("opening_quality", (0, 2), -1))
    assert validate(plant.replace(range_min=0, rule="rvp")) is None


def test_no_differences_from_order_or_name():
    plant = expected()
    turned = Instance(plant.data.isel(tank=[3, 2, 1, 0], arc=[2, 1, 0]), "Other", "", "bbl", "$")
    assert differences(plant, turned) == []


def test_differences_group_periods():
    new = changed("max_level", (0, [0, 2]), inf, changed("cost", 1, 97.5))
    new = changed("spec_min", (0, 3, slice(1, 3)), 91, changed("arc_outage", (2, 0), True, new))
    found = differences(expected(), new)
    assert list(map(str, found)) == [
        'Tank "NA": max stock in periods 1, 3 goes from 20,000 to no limit.',
        'Tank "Nafta añeja": cost goes from 95 to 97.5.',
        'Quality "Octane" of tank "101": min spec in periods 2 to 3 goes from 92 to 91.',
        'Connection "007" to "101": outage in period 1 goes from no to yes.',
    ]
    assert [(d.field, d.periods, d.old, d.new) for d in found[:2]] == [
        ("max_level", (1, 3), 20000, inf),
        ("cost", (), 95, 97.5),
    ]


def test_places_added_and_removed():
    plant = expected()
    less = Instance(plant.data.isel(tank=[0, 2, 3], arc=[0, 2], period=[0, 1]), amount_unit="bbl")
    assert list(map(str, differences(less, plant))) == [
        'Tank "Nafta añeja": added.',
        'Connection "Nafta añeja" to "007": added.',
        "Periods 3: added.",
        'The plan: currency goes from "" to "$".',
    ]
    assert str(differences(plant, less)[0]) == 'Tank "Nafta añeja": removed.'
