"""Splitting values by period into one usual value and its exceptions, for the writers."""

import numpy as np

from blendcore.instance.fields import FIELDS
from blendcore.instance.plant import Instance


def usual(plant: Instance, name: str) -> np.ndarray:
    """The commonest value of each place over the periods; of equals, the earliest."""
    values = plant.array(name)
    if "period" not in FIELDS[name].dims:
        return values
    common = np.array(values[..., 0])
    for place in map(tuple, np.argwhere((values != values[..., :1]).any(axis=-1))):
        _, first, counts = np.unique(values[place], return_index=True, return_counts=True)
        common[place] = values[place][first[counts == counts.max()].min()]
    return common
