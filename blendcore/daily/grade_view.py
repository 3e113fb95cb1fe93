"""The plant as one grade's specs see it, with blend values in place of assays."""

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.rules.values import Values


def seen_by(plant: Instance, grade: str) -> Instance:
    """Its replay gives, in every tank, the qualities that count against the specs of `grade`."""
    v = Values(plant.data)
    if not (rows := v.uplift_tank == grade).any():
        return plant
    opening, arriving, cargo = map(
        np.array, (v.opening_quality, v.arrival_quality, v.cargo_quality)
    )
    qualities = v.positions(v.uplift_quality[rows], "quality")
    components = v.positions(v.uplift_component[rows], "tank")
    for q, n, value in zip(qualities, components, v.blend_value[rows], strict=True):
        opening[q, n], arriving[q, n] = value, np.nan
        cargo[q, v.order_tank == plant.tanks[n]] = np.nan
    seen = plant.replace(opening_quality=opening, arrival_quality=arriving, cargo_quality=cargo)
    return seen.with_rows("uplift", [])
