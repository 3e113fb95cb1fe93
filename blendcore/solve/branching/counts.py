"""How often a connection runs over the whole horizon, or all those into or out of a tank.

Such a count is whole in every schedule, so the tree may branch on it. Where periods or tanks are
alike, barring one transfer only moves it to its twin, but a limit on the count bars them all.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.model.plant_arrays import PlantArrays


@dataclass(frozen=True)
class Count:
    """A branch: the count is at most `below`, or else above it."""

    index: int
    below: float


def counts_of(plant: PlantArrays, model: Matrix) -> sparse.csr_array:
    """A row for each count, with a 1 at each of its binaries. Only those that cost are counted."""
    in_use = model.columns["in_use"]
    costs = (model.low < model.high)[in_use] & (model.profit[in_use] < 0)
    arcs = np.vstack([np.eye(len(in_use)), plant.enters, plant.leaves]) * costs.any(axis=1)
    arcs = np.unique(arcs[arcs @ costs.sum(axis=1) > 1], axis=0)
    arc, _ = np.nonzero(costs)
    uses = sparse.csr_array(
        (np.ones(len(arc)), (arc, in_use[costs])), shape=(len(in_use), len(model.low))
    )
    return sparse.csr_array(arcs) @ uses
