"""The share of a component in a product or a fill, and what the component earns there."""

from collections.abc import Iterator

import numpy as np

from blendcore.rules import make_up
from blendcore.rules.mixing import NO_COMPONENT, Condition, Sources
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import Field, Table
from blendcore.rules.values import Values

TABLES = (
    Table(
        "recipe",
        "recipe",
        "Recipes|Recetas",
        "The least and the most share of a component in a product or a fill, and prices by "
        "component.",
    ),
)
FIELDS = (
    Field(
        "recipe_component", ("recipe",), "", "component", "Component|Componente",
        "A supply, or a blending tank for its opening stock.",
        refers="tank", key=True, need="required",
    ),
    Field(
        "recipe_tank", ("recipe",), "", "tank", "Tank|Tanque|Product|Producto|Grade|Grado",
        "The demand tank, blending tank or header that it enters.",
        refers="tank", key=True, need="required",
    ),
    Field(
        "min_share", ("recipe", "period"), 0.0, "min share", "Min share|Proporción mínima",
        "Least share of the component in what enters, from 0 to 1 or as a percentage. Blank: "
        "0.",
        unit="share", limit="min", at_most="max_share", need="usual",
    ),
    Field(
        "max_share", ("recipe", "period"), 1.0, "max share", "Max share|Proporción máxima",
        "Most share of the component in what enters. Blank: no limit.",
        unit="share", limit="max", need="usual",
    ),
    Field(
        "component_price", ("recipe", "period"), 0.0, "component price",
        "Component price|Precio del componente",
        "Demand tanks: earned per unit of the component delivered, on top of the price. "
        "Blank: 0.",
        unit="money per amount", signed=True,
    ),
)  # fmt: skip


def conditions(p: Values, sources: Sources) -> Iterator[Condition]:
    own = make_up.shares(p, sources, p.positions(p.recipe_component, "tank"))
    for row, tank in enumerate(p.positions(p.recipe_tank, "tank")):
        arcs = np.flatnonzero(p.destination == tank)
        together = bool(p.is_blend[tank] or p.spec_on_mix[tank])
        for field, sign in (("max_share", 1), ("min_share", -1)):
            limit = getattr(p, field)[row]
            beyond = own[row, :, None] - limit
            size = np.where(limit, limit, 1)
            yield Condition(field, (row,), arcs, together, sign * beyond / size, size)


def source_prices(p: Values, sources: Sources) -> np.ndarray:
    """What a unit of each source earns, (source, tank, period), as it enters each tank."""
    own = make_up.shares(p, sources, p.positions(p.recipe_component, "tank"))
    into = p.marks(p.positions(p.recipe_tank, "tank"), "tank")
    return np.einsum("kr,nk,kt->rnt", own, into, p.component_price, optimize=True)


def misuses(p: Values) -> Iterator[Misuse]:
    component, tank = p.positions(p.recipe_component, "tank"), p.positions(p.recipe_tank, "tank")
    yield Misuse((p.is_demand | p.is_header)[component], ("recipe_component",), NO_COMPONENT)
    what = "nothing is blended into the supply {}. Name a demand tank, a blending tank or a header."
    yield Misuse(p.is_supply[tank], ("recipe_tank",), what)
    what = "a component price ({}) is for demand tanks only. Remove it, or name such a tank."
    yield Misuse((p.component_price != 0) & ~p.is_demand[tank, None], ("component_price",), what)


RULE = OperatingRule(
    "recipes", FIELDS, TABLES, conditions=conditions, misuses=misuses, beyond_paper="recipes"
)
