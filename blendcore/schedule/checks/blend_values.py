"""Against a grade's specs, a component counts with its blend value in place of its assay."""

from typing import NamedTuple

import numpy as np

from blendcore.schedule.arrays import Arrays, once, positions


class Variant(NamedTuple):
    """A quality as one tank's specs count it. `values` is by component, NaN for its own assay."""

    quality: int
    tank: int
    values: np.ndarray


@once
def variants(p: Arrays) -> list[Variant]:
    found: dict[tuple[int, int], np.ndarray] = {}
    for quality, tank, component, value in zip(
        positions(p.uplift_quality, p.qualities),
        positions(p.uplift_tank, p.tanks),
        positions(p.uplift_component, p.tanks),
        p.blend_value,
        strict=True,
    ):
        found.setdefault((quality, tank), np.full(len(p.tanks), np.nan))[component] = value
    return [Variant(*key, values) for key, values in found.items()]
