"""A component may count with another value than its assay in one grade."""

from collections.abc import Iterator
from math import nan

import numpy as np

from blendcore.rules import derived_qualities
from blendcore.rules.mixing import NO_COMPONENT, Sources
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import Field, Table
from blendcore.rules.values import Values

TABLES = (
    Table(
        "uplift",
        "blend value",
        "Blend values|Valores de mezcla",
        "Values with which components count in a grade, in place of their assays.",
    ),
)
FIELDS = (
    Field(
        "uplift_component", ("uplift",), "", "component", "Component|Componente",
        "A supply, or a blending tank for its opening stock.",
        refers="tank", key=True, need="required",
    ),
    Field(
        "uplift_tank", ("uplift",), "", "grade", "Tank|Tanque|Grade|Grado",
        "The tank against whose specs the component counts with this value.",
        refers="tank", key=True, need="required",
    ),
    Field(
        "uplift_quality", ("uplift",), "", "quality", "Quality|Calidad",
        "The quality's name, as on the sheet Qualities.",
        refers="quality", key=True, need="required",
    ),
    Field(
        "blend_value", ("uplift",), nan, "blend value", "Blend value|Valor de mezcla|Value|Valor",
        "Takes the place of the component's assay.",
        unit="quality", signed=True, need="required",
    ),
)  # fmt: skip


def content_at(p: Values, sources: Sources, tank: int) -> np.ndarray:
    """The sources' contents (quality, source), as this tank's specs count them."""
    here = np.flatnonzero(p.uplift_tank == p.labels["tank"][tank])
    if not here.size:
        return sources.content
    content = sources.content.copy()
    components = p.positions(p.uplift_component[here], "tank")
    qualities = p.positions(p.uplift_quality[here], "quality")
    for component, q, value in zip(components, qualities, p.blend_value[here], strict=True):
        own = sources.component == component
        content[q, own] = sources.weight[q, own] * sources.index(q, np.array([value]))
    return derived_qualities.derive(p, content, sources.weight)


def misuses(p: Values) -> Iterator[Misuse]:
    component = p.positions(p.uplift_component, "tank")
    yield Misuse((p.is_demand | p.is_header)[component], ("uplift_component",), NO_COMPONENT)
    what = "{} is a supply, which has no specs. Name the tank whose specs the value is for."
    yield Misuse(p.is_supply[p.positions(p.uplift_tank, "tank")], ("uplift_tank",), what)
    fixed = (derived_qualities.is_derived(p) | p.is_density)[
        p.positions(p.uplift_quality, "quality")
    ]
    what = "{} is derived or is the density, so it has no blend values. Name another quality."
    yield Misuse(fixed, ("uplift_quality",), what)


RULE = OperatingRule("blend_values", FIELDS, TABLES, misuses=misuses, beyond_paper="blend values")
