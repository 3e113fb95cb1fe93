from dataclasses import replace

import pytest

from blendcore.api import solve
from blendcore.errors import InputError
from blendcore.files.read import read_bytes
from blendcore.files.write import to_workbook
from blendcore.instance.outline import (
    Component,
    Grade,
    Outline,
    Tank,
    blending_rule,
    names_in,
    plant_from,
)
from blendcore.solve.settings import Settings

SOUR, SWEET = Component("Sour", {"S": 3}, 6), Component("Sweet", {"S": 1}, 16)
FUEL = Grade("Fuel", 15, specs={"S": (None, 2)})
# Equal parts just meet the spec, and earn 4 a unit. Two days are one batch.
OUTLINE = Outline([SOUR, SWEET], [Tank("Pool", 100)], [FUEL], {"S": "%"}, 2)


@pytest.mark.parametrize(
    ("changes", "profit"),
    [
        ({}, 400),
        ({"line_capacity": 30}, 120),
        ({"grades": [replace(FUEL, most=70)], "days": 4}, 280),
        ({"grades": [replace(FUEL, price=None, least=10)]}, -110),
        ({"components": [SOUR, replace(SWEET, stock=20)]}, 160),
        ({"components": [SOUR, replace(SWEET, per_day=10)], "days": 3}, 160),
    ],
)
def test_each_blank_and_each_figure_means_what_the_page_says(changes, profit):
    plant = read_bytes(to_workbook(plant_from(replace(OUTLINE, **changes))), "plant.xlsx")
    assert solve(plant, Settings(threads=1)).profit == pytest.approx(profit, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"tanks": [Tank("Pool")]}, 'Tank "Pool": it has no capacity'),
        ({"tanks": [Tank("fuel", 1)]}, "two parts of the plant have this name"),
        ({"grades": [Grade("Fuel")]}, "none of it would be made"),
        ({"grades": [replace(FUEL, least=2, most=1)]}, "is more than"),
        ({"grades": [replace(FUEL, specs={"S": (None, 0.5)})]}, "range from 1 to 3"),
        ({"components": [replace(SOUR, stock=-1), SWEET]}, "Sour"),
        ({"line_capacity": 0}, "Leave it blank"),
        ({"days": 1}, "from 2 to"),
    ],
)
def test_a_plan_that_cannot_work_is_refused_by_name(changes, said):
    with pytest.raises(InputError, match=said):
        plant_from(replace(OUTLINE, **changes))


def test_names_and_blending_rules_are_taken_from_what_is_typed():
    assert names_in(" TK 1,TK-2;\tTK  1,\n") == ["TK 1", "TK-2"]
    qualities = ("RVP", "Viscosity at 50", "Viscosity index", "Pour point", "RON")
    assert [*map(blending_rule, qualities)] == [
        "rvp",
        "viscosity",
        "linear",
        "pour point",
        "linear",
    ]
