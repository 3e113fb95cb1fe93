"""How often a connection runs over the whole horizon, or all those into or out of a tank; and how
many run out of a supply, or into a demand tank, in one period.

Such a count is whole in every schedule, so the tree may branch on it. Where periods or tanks are
alike, barring one transfer only moves it to its twin, but a limit on the count bars them all.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve.linear.presolve import widen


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
    ends = np.vstack([plant.leaves[plant.is_supply], plant.enters[plant.is_demand]])
    in_all = sparse.kron(np.unique(arcs, axis=0), np.ones((1, plant.periods)))
    in_each = sparse.kron(ends, sparse.eye_array(plant.periods))
    members = sparse.csr_array(sparse.vstack([in_all, in_each], format="csr") * costs.ravel())
    members.eliminate_zeros()
    return widen(members[members.sum(axis=1) > 1], in_use.ravel(), len(model.low))
