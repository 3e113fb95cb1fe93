"""A *finishing* tank delivers only to demand tanks, so all that matters of its mix is which specs
it meets. Models that do not track sources through such tanks are much smaller."""

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve.linear.extension import Extension


def is_finishing(plant: PlantArrays) -> np.ndarray:
    passes_on = plant.leaves @ ~plant.is_demand[plant.destination] > 0
    return plant.is_blend & ~plant.is_header & ~passes_on


def untracked(plant: PlantArrays, model: Matrix) -> Extension:
    """The model without the finishing tanks' sources, and without the pools' shares and heels."""
    extension, finishing = Extension(model), is_finishing(plant)
    extension.drop(model.columns["sent"][:, finishing[plant.origin[plant.outlets]]])
    extension.drop(model.columns["stays"][:, finishing[plant.pools]])
    for name in ("share", "heel", "untouched"):
        extension.drop(model.columns.get(name, np.zeros(0, int)))
    return extension


def feeds_of(plant: PlantArrays, model: Matrix, tank: int) -> tuple[np.ndarray, np.ndarray]:
    """The columns (feed, period) of what enters a tank, and their shares (source, feed, 1)."""
    inlets = plant.destination == tank
    direct = np.flatnonzero(inlets & ~plant.is_pool[plant.origin])
    sent = model.columns["sent"][:, inlets[plant.outlets]]
    pure = np.eye(len(sent)).repeat(sent.shape[1], axis=1)
    shares = np.c_[plant.opening_share[:, plant.origin[direct]], pure]
    return np.r_[model.columns["flow"][direct], sent.reshape(-1, plant.periods)], shares[..., None]


def specs_of(
    plant: PlantArrays, outlets: np.ndarray, present: np.ndarray, mixtures: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The distinct specs (spec, source) that the sources present can miss, and where (outlet,
    period, spec) each is asked for. With `mixtures`, a mixture's spec is asked of each stream."""
    checks = plant.checks
    members = np.flatnonzero(
        np.isin(checks.arc, outlets) & (checks.single[checks.check] | mixtures)
    )
    excess = checks.excess[checks.condition[checks.check[members]]].swapaxes(1, 2) * present
    member, period = where = np.nonzero((excess > 1e-9).any(axis=2))
    specs, which = np.unique(excess[where], axis=0, return_inverse=True)
    asked = np.zeros((len(outlets), plant.periods, len(specs)), bool)
    asked[np.searchsorted(outlets, checks.arc[members[member]]), period, which.ravel()] = True
    return specs / np.abs(specs).max(axis=1, keepdims=True, initial=0), asked
