"""A quality that is a weighted sum of others, such as (RON + MON) / 2."""

from collections.abc import Iterator

import numpy as np

from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import Field, Table
from blendcore.rules.values import Values

TABLES = (
    Table(
        "term",
        "term",
        "Derived qualities|Calidades derivadas|Formulas|Fórmulas",
        "Qualities that are a weighted sum of others. Each row is one term of the sum.",
    ),
)
FIELDS = (
    Field(
        "term_quality", ("term",), "", "derived quality", "Quality|Calidad",
        "The quality that is worked out. List it on the sheet Qualities, and give it no "
        "assays.",
        refers="quality", key=True, need="required",
    ),
    Field(
        "term_of", ("term",), "", "part", "Of|De|Part|Parte",
        "A quality that it is worked out from. Blank: the weight is a constant to add.",
        refers="quality", key=True, need="usual",
    ),
    Field(
        "term_weight", ("term",), 0.0, "weight", "Weight|Peso|Factor",
        "What that quality is multiplied by, such as 0.5.",
        signed=True, need="required",
    ),
)  # fmt: skip


def is_derived(p: Values) -> np.ndarray:
    return np.isin(np.arange(p.sizes["quality"]), p.positions(p.term_quality, "quality"))


def derive(p: Values, content: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """The contents (quality, source), with the derived ones worked out from their parts.

    A sum of averages with the same weights is the average of the sums, so these blend linearly.
    """
    found = np.where(is_derived(p)[:, None], 0.0, content)
    terms = (p.positions(p.term_quality, "quality"), p.positions(p.term_of, "quality"))
    for quality, part, factor in zip(*terms, p.term_weight, strict=True):
        found[quality] += factor * (content[part] if part >= 0 else weight[quality])
    return found


def misuses(p: Values) -> Iterator[Misuse]:
    quality, part = p.positions(p.term_quality, "quality"), p.positions(p.term_of, "quality")
    curved, given, field = p.rule != "linear", part >= 0, ("term_of",)
    what = "{} is derived, so it cannot have a blending rule or be the density. Clear those."
    yield Misuse((curved | p.is_density)[quality], ("term_quality",), what)
    what = "{} is derived itself. Give the qualities that it is made of."
    yield Misuse(given & is_derived(p)[part], field, what)
    what = (
        "{} blends through an index, so a sum with it does not blend linearly. Give the derived "
        "quality assays of its own instead."
    )
    yield Misuse(given & curved[part], field, what)
    what = "{} and {} must both blend by mass, or both by volume. Change one of them."
    yield Misuse(given & (p.by_mass[part] != p.by_mass[quality]), (*field, "term_quality"), what)


RULE = OperatingRule("derived_qualities", FIELDS, TABLES, misuses=misuses)
