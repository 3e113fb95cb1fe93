"""Each quality blends through its index, by volume or by mass."""

import numpy as np

from blendcore.schedule.arrays import Arrays, once
from blendcore.schedule.checks.arrival_qualities import Origins, assays, varying
from blendcore.schedule.checks.blend_values import variants
from blendcore.schedule.checks.derived_qualities import derive, formulas
from blendcore.schedule.checks.mass_amounts import volume_and_mass
from blendcore.schedule.indices import index_of, value_of

_VOLUME = -2  # the row of the volume; the mass follows it


@once
def carried(p: Arrays) -> Origins:
    """What a unit of amount carries, all of which blends in proportion to amounts.

    The rows are index × volume (or × mass) for each quality, the same for each of its variants
    with blend values, and then the volume and the mass.
    """
    tanks = np.arange(len(p.tanks))
    opening = _carried(p, p.opening_quality[..., None], tanks)[..., 0]
    if not varying(p).any():
        return Origins(opening)
    arrivals, cargoes = assays(p)
    return Origins(opening, _carried(p, arrivals, tanks), _carried(p, cargoes, p.order_at))


def _carried(p: Arrays, values: np.ndarray, components: np.ndarray) -> np.ndarray:
    weights, rows = volume_and_mass(p, values), list(enumerate(values))
    for q, _, by_component in variants(p):
        instead = by_component[components, None]
        rows.append((q, np.where(np.isnan(instead), values[q], instead)))
    contents = [index_of(row, p.blending(q)) * weights[int(p.by_mass[q])] for q, row in rows]
    return np.stack([*contents, *weights])


def natural(p: Arrays, contents: np.ndarray, grades: np.ndarray | None = None) -> np.ndarray:
    """Qualities over (quality, place, period), from what is carried there.

    With `grades`, each place is counted as the specs of that tank count it.
    """
    values = contents[: len(p.qualities)].copy()
    if grades is not None:
        for row, (q, tank, _) in enumerate(variants(p), len(values)):
            values[q, grades == tank] = contents[row, grades == tank]
    for q, row in enumerate(values):
        values[q] = value_of(row / contents[_VOLUME + int(p.by_mass[q])], p.blending(q))
    if formulas(p):
        derive(p, values, ~np.isnan(contents[_VOLUME]))
    return values


def as_typed(p: Arrays, values: np.ndarray, tanks: np.ndarray) -> np.ndarray:
    """The way through the index and back must not change the figure of a steady supply."""
    typed = np.where(p.is_supply & ~varying(p), p.opening_quality, np.nan)[:, tanks, None]
    return np.where(np.isnan(typed) | np.isnan(values), values, typed)


def source_values(p: Arrays) -> list[np.ndarray]:
    """For each quality, the distinct values with which anything enters the plant, in order."""
    arrivals, cargoes = assays(p)
    changing = np.concatenate([arrivals[:, varying(p)], cargoes[:, p.is_supply[p.order_at]]], 1)
    values = np.hstack([p.opening_quality[:, p.is_source], *changing.transpose(1, 0, 2)])
    derive(p, values, np.ones(values.shape[1], dtype=bool))
    rows = list(values)
    for q, _, by_component in variants(p):
        rows[q] = np.concatenate([rows[q], by_component])
    return [np.unique(row[np.isfinite(row)]) for row in rows]
