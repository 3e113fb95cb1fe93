"""Leave the inlets' binaries to the last. Once it is known when each tank is filled, which of its
inlets run is a small matter, yet they are most of a model's binaries and half of its rows."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve import tuning
from blendcore.solve.heuristics.dive import EAGER, Dive
from blendcore.solve.linear import highs
from blendcore.solve.linear.presolve import fix, restrict
from blendcore.solve.linear.repair import NOTHING
from blendcore.solve.search_state import SearchState


def plain_inlets(plant: PlantArrays, model: Matrix) -> np.ndarray:
    """Where (arc, period) a connection into a blending tank has a binary that no rule uses but
    its own limits, and that of filling or drawing."""
    in_use, flow = model.columns["in_use"], model.columns["flow"]
    size, other = abs(sparse.csr_array(model.rows).sign()), np.ones(len(model.low))
    other[np.r_[flow.ravel(), np.ravel(model.columns.get("filling", in_use[:0]))]] = 0
    shared = ((size @ other > 1) | (np.diff(size.indptr) > 2)) @ size > 0
    inlet = plant.is_blend[plant.destination] & ~plant.is_blend[plant.origin]
    return inlet[:, None] & ((model.low < model.high) & ~shared)[in_use] & (model.high[flow] > 0)


def without_inlets(plant: PlantArrays, model: Matrix, plain: np.ndarray) -> Matrix:
    """The model without the plain inlets' binaries. Filling a tank costs a share of their fixed
    costs instead, which keeps the fills few."""
    in_use, flow = model.columns["in_use"], model.columns["flow"]
    gone, profit = np.zeros(len(model.low), bool), model.profit.copy()
    gone[in_use[plain]] = True
    profit[flow[plain]] += profit[in_use[plain]] / model.high[flow[plain]]
    if "filling" in model.columns:
        costs = (plant.enters @ (profit[in_use] * plain))[plant.blends]
        profit[model.columns["filling"]] += tuning.INLETS_PER_FILL * costs
    kept = abs(model.rows) @ gone == 0
    return replace(
        model.with_only(kept),
        high=np.where(gone, 0, model.high),
        profit=np.where(gone, 0, profit),
    )


def with_inlets(
    state: SearchState, model: Matrix, plain: np.ndarray, point: np.ndarray
) -> np.ndarray | None:
    """The model's best point with this one's other binaries, and few inlets.

    Each inlet's fixed cost is spread over the amount that it last carried, until the small ones
    have died out (slope scaling). Any that is still below its minimum is then raised to it.
    """
    columns = model.columns
    plain = plain & (model.low < model.high)[columns["in_use"]]
    in_use, flow, binaries = columns["in_use"][plain], columns["flow"][plain], model.binary.copy()
    binaries[in_use] = False
    model = fix(model, np.flatnonzero(binaries), point[binaries].round())
    part = restrict(without_inlets(state.plant, model, plain))
    if not part.model.rows.nnz:
        return _by_diving(state, model, plain, point)
    lp, is_free = highs.load(part.model, integer=False), np.isin(flow, part.kept)
    where = np.searchsorted(part.kept, flow[is_free]).astype(np.int32)
    margin, cost = model.profit[flow[is_free]], model.profit[in_use[is_free]]
    least = (state.plant.min_flow[plain] / model.unit[flow])[is_free]
    low, high = part.model.low[where], part.model.high[where]
    usual = high * tuning.UNTRIED
    for _ in range(tuning.SLOPE_STEPS):
        if not highs.run_counted(lp, state.work, state.channel.remaining):
            return None
        amount = highs.solution(lp)[where]
        usual = np.where(amount > NOTHING, amount, usual)
        slope = cost / np.maximum(usual, least / 2).clip(tuning.FRACTIONAL)
        lp.changeColsCost(len(where), where, margin + slope)
    runs = amount > NOTHING
    lp.changeColsCost(len(where), where, margin)
    highs.set_bounds(lp, where, np.where(runs, np.maximum(least, low), 0), np.where(runs, high, 0))
    if not highs.run_counted(lp, state.work, state.channel.remaining):
        carried = np.zeros(len(model.low))
        carried[flow[is_free]] = amount
        return _by_diving(state, model, plain, carried)
    point = part.expand(highs.solution(lp))
    point[in_use] = point[flow] > NOTHING
    return point


def _by_diving(
    state: SearchState, model: Matrix, plain: np.ndarray, point: np.ndarray
) -> np.ndarray | None:
    """Choose afresh all the inlets of each fill in which one is below its minimum."""
    plant, flow, in_use = state.plant, model.amounts(point, "flow"), model.columns["in_use"]
    runs = point[model.columns["flow"]] > NOTHING
    small = plain & runs & (flow < plant.min_flow)
    settled = plain & ~(plant.enters @ small > 0)[plant.destination]
    part = fix(model, in_use[settled], runs[settled])
    dive = Dive(state, part, np.zeros(len(model.low)), EAGER, 1.0, -np.inf)
    dive.find(1)
    return dive.point
