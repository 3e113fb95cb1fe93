"""The published figures come from the sources that docs/blending.md lists."""

from math import inf, nan

import numpy as np
import pytest

from blendcore.instance.fields import Rule
from blendcore.instance.indices import domain_problem, from_index, to_index
from blendcore.schedule.indices import index_of, value_of
from tests import reference

RULES = [
    ("linear", nan, "", -40, 101),
    ("rvp", nan, "psi", 0, 70),
    ("viscosity", nan, "cSt", 0.3, 50_000),
    ("flash point", nan, "°C", -45, 300),
    ("flash point", nan, "°F", -40, 500),
    ("pour point", nan, "", -70, 60),
    ("pour point", nan, "K", 200, 330),
    ("power", 0.5, "", 0, 9),
    ("power", -2, "", 0.1, 9),
]


def blend(rule, values, weights, exponent=nan, unit=""):
    mean = np.average(to_index(rule, values, exponent, unit), weights=weights)
    return from_index(rule, mean, exponent, unit)


def test_rvp_by_hand():
    """16^1.25 = 32 and 81^1.25 = 243, so 211 parts at 0 and 32 parts at 81 give 16."""
    assert blend("rvp", [0, 81], [211, 32]) == pytest.approx(16)


@pytest.mark.parametrize(
    ("rule", "values", "unit", "published"),
    [
        ("viscosity", [10, 100], "cSt", 26.6724),
        ("flash point", [150, 200], "°F", 164.9125),
        ("pour point", [20, 40], "°F", 31.1616),
    ],
)
def test_published_blends_of_equal_parts(rule, values, unit, published):
    assert blend(rule, values, [1, 1], unit=unit) == pytest.approx(published, abs=1e-3)


def test_flash_point_index_matches_a_published_table_in_celsius():
    table = {20: 3281, 40: 636, 60: 155, 80: 45, 100: 15}
    assert to_index("flash point", list(table)) == pytest.approx(list(table.values()), 2e-3, 0.5)


def test_power_by_hand():
    """(1² + 7²) / 2 = 5², and the exponent −1 gives the harmonic mean."""
    assert blend("power", [1, 7], [1, 1], 2) == pytest.approx(5)
    assert blend("power", [2, 6], [1, 1], -1) == pytest.approx(3)


@pytest.mark.parametrize(("rule", "exponent", "unit", "low", "high"), RULES)
def test_each_index_is_monotone_inverted_and_blends_like_the_reference(
    rule, exponent, unit, low, high
):
    values = np.linspace(low, high, 50)
    index = to_index(rule, values, exponent, unit)
    assert abs(np.sign(np.diff(index)).sum()) == len(values) - 1
    assert from_index(rule, index, exponent, unit) == pytest.approx(values, abs=1e-9)
    assert not any(domain_problem(rule, value, exponent, unit) for value in values)
    mixed = float(blend(rule, [low, high], [1, 3], exponent, unit))
    ends, middle = (
        np.array([reference.index(rule, value, exponent, unit) for value in group])
        for group in ((low, high), (mixed,))
    )
    assert middle[0] == pytest.approx(ends @ [0.25, 0.75])


@pytest.mark.parametrize("rule", ["flash point", "pour point"])
def test_temperatures_are_read_in_their_unit(rule):
    spellings = {
        10: ["", "°C", "deg C", "celsius", "ASTM D93, °C"],
        50: ["°F", "F", "ºF", "℉", "degF", "deg. F", "Fahrenheit"],
        283.15: ["K", "kelvin", "°K"],
    }
    for value, units in spellings.items():
        for unit in units:
            assert to_index(rule, value, unit=unit) == pytest.approx(to_index(rule, 10)), unit


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (("rvp", -1), "0 or more"),
        (("viscosity", 0.2), "above 0.2 cSt"),
        (("flash point", -231), "at least -150 °C"),
        (("pour point", 20, nan, "K"), "at least 123.15 K"),
        (("power", -1, 2), "0 or more"),
        (("power", 0, -1), "above 0"),
        (("power", 1, 0), "exponent"),
        (("power", 1, nan), "exponent"),
        (("power", 90, 400), "too extreme"),
        (("power", 0.01, 400), "too extreme"),
        (("linear", inf), "finite"),
    ],
)
def test_a_value_without_an_index_gets_a_remedy(arguments, remedy):
    assert remedy in domain_problem(*arguments)


@pytest.mark.parametrize(
    ("rule", "exponent", "unit"),
    [
        *((rule, nan, "") for rule in Rule if rule != "power"),
        *(("power", exponent, "") for exponent in (2, -0.5)),
        *(
            (rule, nan, unit)
            for rule in ("flash point", "pour point")
            for unit in (
                "°C",
                "ºC",
                "℃",
                "Celsius",
                "°F",
                "ºF",
                "℉",
                "deg F",
                "degF",
                "K",
                "kelvin",
            )
        ),
    ],
)
def test_the_replays_own_indices_agree_with_the_models(rule, exponent, unit):
    values, blending = np.random.default_rng(0).uniform(130, 400, 50), (rule, exponent, unit)
    index = index_of(values, blending)
    assert index == pytest.approx(to_index(rule, values, exponent, unit), rel=1e-11)
    assert value_of(index, blending) == pytest.approx(values, rel=1e-11)
