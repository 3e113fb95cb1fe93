"""Which tanks each field applies to, and how large an instance may be."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.fields import FIELDS, TABLES

if TYPE_CHECKING:
    from blendcore.instance.plant import Instance

MOST = {"tanks": 500, "connections": 5_000, "periods": 2_000, "qualities": 50}
MOST_TANK_PERIODS = 200_000
MOST_CONNECTION_PERIODS = 500_000
MOST_QUALITY_TANK_PERIODS = 2_000_000
MOST_ROWS = 5_000  # of each table, such as the groups or the orders
MOST_ROW_PERIODS = 500_000
LARGEST_NUMBER = 1e15  # HiGHS refuses coefficients above this
LONGEST_NAME = 100
LONGEST_TEXT = 10_000
MOST_PROBLEMS = 500
SMALLER = "Plan a smaller part of the plant, or use fewer and longer periods."
TEXTS = ("name", "description", "amount_unit", "currency", "period_name")


def applies(plant: "Instance", name: str) -> np.ndarray:
    """True, in the field's shape, wherever the field has a meaning."""
    dims, shape = FIELDS[name].dims, plant.array(name).shape
    if "tank" not in dims:
        return np.ones(shape, dtype=bool)
    tanks = np.array([kind in FIELDS[name].kinds for kind in plant.array("kind")], dtype=bool)
    return np.broadcast_to(tanks.reshape([len(tanks) if d == "tank" else 1 for d in dims]), shape)


def same(one: Any, other: object) -> np.ndarray:
    """Equality, element by element, in which "not set" equals itself."""
    return (one == other) | ((one != one) & (other != other))


def is_set(plant: "Instance", name: str) -> np.ndarray:
    """True wherever a field has left its default."""
    return ~np.asarray(same(plant.array(name), FIELDS[name].default))


def check_dimensions(
    tanks: int, connections: int, periods: int, qualities: int, rows: Mapping[str, int]
) -> None:
    """Refuse an instance that is too large, before any table of it is laid out."""
    counts = zip(MOST.items(), (tanks, connections, periods, qualities), strict=True)
    excess = [(noun, count, most) for (noun, most), count in counts if count > most]
    products = [
        ("tanks × periods", tanks * periods, MOST_TANK_PERIODS),
        ("connections × periods", connections * periods, MOST_CONNECTION_PERIODS),
        ("qualities × tanks × periods", qualities * tanks * periods, MOST_QUALITY_TANK_PERIODS),
    ]
    for axis, count in rows.items():
        noun = "rows of " + TABLES[axis].titles.split("|")[0]
        excess += [(noun, count, MOST_ROWS)] if count > MOST_ROWS else []
        products.append((f"{noun} × periods", count * periods, MOST_ROW_PERIODS))
    excess = excess or [(noun, count, most) for noun, count, most in products if count > most]
    if excess:
        raise InputError(
            Problem(
                "The instance", f"it has {count:,} {noun}, and the limit is {most:,}. {SMALLER}"
            )
            for noun, count, most in excess
        )


def capped(problems: list[Problem]) -> list[Problem]:
    """The problems without repeats, and no more of them than anybody would read."""
    distinct = list(dict.fromkeys(problems))
    if len(distinct) <= MOST_PROBLEMS:
        return distinct
    more = f"There are more than these {MOST_PROBLEMS} problems. Mend these, and try again."
    return [*distinct[:MOST_PROBLEMS], Problem("", more)]
