"""What enters a demand tank, or leaves a blending tank or a header, meets that tank's specs."""

from collections.abc import Iterator
from math import inf

import numpy as np

from blendcore.rules import blend_values
from blendcore.rules.mixing import Condition, Sources
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import BLEND, DEMAND, HEADER, QUALITY, QUALITY_TANK_PERIOD, TANK, Field
from blendcore.rules.values import Values

FIELDS = (
    Field(
        "spec_min", QUALITY_TANK_PERIOD, -inf, "min spec",
        "Min|Mínimo|Min spec|Lower limit|Límite inferior",
        "Least value of what enters a demand tank, or leaves a blending tank or a header. "
        "Blank: no limit.",
        unit="quality", sheet="Specs", kinds=(BLEND, DEMAND, HEADER), signed=True, limit="min",
        at_most="spec_max", need="usual", since=1,
    ),
    Field(
        "spec_max", QUALITY_TANK_PERIOD, inf, "max spec",
        "Max|Máximo|Max spec|Upper limit|Límite superior",
        "Most value of what enters a demand tank, or leaves a blending tank or a header. "
        "Blank: no limit.",
        unit="quality", sheet="Specs", kinds=(BLEND, DEMAND, HEADER), signed=True, limit="max",
        need="usual", since=1,
    ),
    Field(
        "spec_on_mix", TANK, False, "spec on the mixture",
        "Spec on mixture|Especificación sobre la mezcla",
        "Demand tanks: yes if specs and recipes hold on the mixture of all that enters in a "
        "period. Blank: on each stream alone.",
        kinds=(DEMAND,), waived=True,
    ),
    Field(
        "spec_margin", QUALITY, 0.0, "safety margin",
        "Safety margin|Margen de seguridad|Margin|Margen",
        "How far inside each of its specs the quality must stay, for the lab's error. Blank: "
        "0.",
        unit="quality",
    ),
)  # fmt: skip


def limits(p: Values, sources: Sources) -> Iterator[tuple[str, int, int, np.ndarray]]:
    """Each field, its sign and each quality, with the index (tank, period) of the limit less its
    margin. That is NaN where there is no limit."""
    for field, sign in (("spec_max", 1), ("spec_min", -1)):
        for q, given in enumerate(getattr(p, field)):
            yield field, sign, q, sources.index(q, given - sign * p.spec_margin[q])


def conditions(p: Values, sources: Sources) -> Iterator[Condition]:
    """[4] and [5]. A mix's index is within a limit when its content, less the limit times its
    weight, has the right sign."""
    for field, sign, q, index in limits(p, sources):
        weight = sources.weight[q]
        for tank in np.flatnonzero(np.isfinite(index).any(axis=1)).tolist():
            limit = index[tank]
            beyond = blend_values.content_at(p, sources, tank)[q, :, None] - np.outer(weight, limit)
            size = _size(limit, sources.assayed[q]) * np.abs(weight).max(initial=0)
            arcs = np.flatnonzero((p.destination if p.is_demand[tank] else p.origin) == tank)
            excess = np.nan_to_num(sign * beyond / size)
            yield Condition(field, (q, tank), arcs, bool(p.spec_on_mix[tank]), excess, size)


def _size(limit: np.ndarray, assayed: np.ndarray) -> np.ndarray:
    """What a miss is measured against: the limit, or the spread of the assays if that is less.
    For a limit of about 0 it is the distance to the nearest assay."""
    distance = np.abs(assayed[:, None] - limit)
    farthest = distance.max(axis=0, initial=0)
    nearest = distance.min(axis=0, initial=np.inf, where=distance > 1e-9 * farthest)
    size = np.minimum(np.abs(limit), np.ptp(assayed) if assayed.size else 0)
    size = np.where(
        np.abs(limit) > 1e-9 * farthest, np.maximum(size, 1e-3 * np.abs(limit)), nearest
    )
    return np.where(np.isfinite(size) & (size > 0), size, 1.0)


RULE = OperatingRule("specs", FIELDS, conditions=conditions)
