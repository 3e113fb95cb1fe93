"""Bounds that come before the tree's, which is slow to start on a large model."""

from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.algebra.safe_bounds import safe_bound
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve.finishing_tanks import feeds_of, is_finishing, specs_of, untracked
from blendcore.solve.linear import highs
from blendcore.solve.linear.extension import Extension
from blendcore.solve.linear.presolve import restrict
from blendcore.solve.search_state import SearchState


def linear_bound(state: SearchState, model: Matrix) -> float:
    """The bound of a linear program, from its duals, so the interior point method may be rough."""
    part = restrict(model)
    lp = highs.load(part.model, integer=False, solver="ipm", run_crossover="choose")
    if not highs.run_counted(lp, state.work, state.channel.remaining):
        return np.inf
    return part.fixed_profit + safe_bound(part.model, np.array(lp.getSolution().row_dual))


def in_totals(plant: PlantArrays, model: Matrix) -> Matrix | None:
    """A relaxation that follows sources through the finishing tanks only as totals over the whole
    horizon. None where it does not apply."""
    tanks = np.flatnonzero(is_finishing(plant))
    if not tanks.size or "sent" not in model.columns or plant.source_price.any():
        return None
    extension = untracked(plant, model)
    for tank in tanks:
        _add_totals(extension, plant, model, int(tank))
    return replace(extension.finish(), binary=np.zeros(extension.width, bool))


def _add_totals(new: Extension, plant: PlantArrays, model: Matrix, tank: int) -> None:
    """A *lot* is all that one outlet delivers under one set of specs. Each lot meets them, and the
    lots take no more of a source than the tank ever gets."""
    outlets, (feeds, shares) = np.flatnonzero(plant.origin == tank), feeds_of(plant, model, tank)
    opening = plant.opening_share[:, tank] * plant.opening[tank]
    present = (shares * (model.high[feeds] > 0)).any(axis=(1, 2)) | (opening > 0)
    specs, asked = specs_of(plant, outlets, present, mixtures=False)
    flow = model.columns["flow"][outlets].ravel()
    outlet = np.arange(len(outlets)).repeat(plant.periods)
    kinds = np.c_[outlet, asked.reshape(len(flow), len(specs))]
    lots, lot = np.unique(kinds, axis=0, return_inverse=True)
    size = float((model.unit * model.high)[flow].sum()) or 1.0
    each = np.ones(len(lots), bool)
    total = new.columns(np.outer(present, each))  # (source, lot)
    member = lot.reshape(-1, 1) == np.arange(len(lots))
    new.equal((total, 1.0), (flow[:, None], -1.0 * member, size), where=each)
    new.at_most((total[:, None], specs.T[..., None]), where=lots[:, 1:].T > 0)
    entering = (feeds[..., None], -shares.transpose(1, 2, 0), size)
    new.at_most((total.T, 1.0), entering, where=present, value=opening / size)
