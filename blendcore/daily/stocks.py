"""Today's opening stocks and qualities: as measured, or else as the plan expected."""

import numpy as np

from blendcore.daily.grade_view import seen_by
from blendcore.daily.past import Past
from blendcore.daily.readings import Readings
from blendcore.daily.rows import rows_of
from blendcore.errors import InputError, Problem
from blendcore.instance.checks.qualities import derived
from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Instance
from blendcore.schedule.allotment import allotted
from blendcore.schedule.arrays import arrays_of
from blendcore.schedule.mixing import components

_TRACE = 1e-12  # a smaller share is what rounding left in a drained tank


def with_stocks(plant: Instance, past: Past, readings: Readings, notes: list[str]) -> Instance:
    v, assayed = past.values, ~derived(plant)[:, None]
    today = readings.over(Readings(past.level, past.quality))
    holds = v.is_supply | (v.is_blend & (today.level > 0))
    quality = np.where(holds & assayed, today.quality, np.nan)
    if (unknown := (holds & assayed & np.isnan(quality))).any():
        raise InputError(_unknown(plant, n, row) for n, row in enumerate(unknown.T) if row.any())
    least = np.fmin.reduce(quality, axis=1, initial=np.inf)
    most = np.fmax.reduce(quality, axis=1, initial=-np.inf)
    plant = plant.replace(
        opening=today.level,
        opening_quality=quality,
        arrival_quality=_arrival_quality(past, readings, notes),
        range_min=np.minimum(v.range_min, least),
        range_max=np.maximum(v.range_max, most),
    )
    return _with_blend_values(_with_make_up(plant, past), past)


def _unknown(plant: Instance, tank: int, missing: np.ndarray) -> Problem:
    names = ", ".join(quoted(plant.qualities[q]) for q in np.flatnonzero(missing))
    what = f"it has stock, but the plan never put anything in it. Give a lab result for {names}."
    return Problem(f"Tank {quoted(plant.tanks[tank])}", what)


def _arrival_quality(past: Past, readings: Readings, notes: list[str]) -> np.ndarray:
    """A blank arrival quality means the tank's own. Where arrivals differ from the stock, it is
    written out, or it would drift with the mixture in the tank."""
    v = past.values
    cargoes = ~np.isnan(v.cargo_quality) @ v.marks(v.positions(v.order_tank, "tank"), "tank").T
    mixes = (~np.isnan(v.arrival_quality).all(axis=-1) | (cargoes > 0)) & v.is_supply
    tested = (~np.isnan(readings.quality) & ~mixes & v.is_supply).any(axis=0)
    if names := ", ".join(quoted(past.plant.tanks[n]) for n in np.flatnonzero(tested)):
        notes.append(f"The lab results of {names} also hold for what arrives there from now on.")
    blank = mixes[..., None] & np.isnan(v.arrival_quality)
    return np.where(blank, v.opening_quality[..., None], v.arrival_quality)


def _with_blend_values(plant: Instance, past: Past) -> Instance:
    """What a blending tank holds becomes a component, which keeps its parts' blend values."""
    v, rows = past.values, rows_of(plant, "uplift")
    blending = {plant.tanks[n] for n in np.flatnonzero(v.is_blend)}
    kept = [row for row in rows if row["uplift_component"] not in blending]
    for grade in dict.fromkeys(v.uplift_tank):
        seen = Past(seen_by(past.plant, grade), past.schedule, past.count)
        uplift = np.nan_to_num(seen.quality - past.quality)
        values = plant.opening_quality.values + uplift
        kept += [
            {
                "uplift_component": plant.tanks[n],
                "uplift_tank": grade,
                "uplift_quality": plant.qualities[q],
                "blend_value": values[q, n],
            }
            for q, n in np.argwhere((uplift != 0) & v.is_blend & ~np.isnan(values))
        ]
    return plant.with_rows("uplift", kept) if rows else plant


def _with_make_up(plant: Instance, past: Past) -> Instance:
    """Recipes and component prices go on seeing what each stock was blended from."""
    if not (past.count and past.values.sizes["recipe"]):
        return plant
    p, everything = arrays_of(past.plant), np.arange(len(plant.tanks))
    with np.errstate(all="ignore"):
        held = components(p, allotted(p, past.schedule).a, everything).held[..., past.count - 1]
    stocked = past.values.is_blend & (plant.opening.values > 0)
    rows = [
        {
            "portion_tank": plant.tanks[tank],
            "portion_component": plant.tanks[part],
            "portion_share": min(held[part, tank], 1.0),
        }
        for tank, part in np.argwhere(((held > _TRACE) & stocked).T)
        if tank != part
    ]
    return plant.with_rows("portion", rows)
