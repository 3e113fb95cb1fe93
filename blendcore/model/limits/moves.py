"""A model seen from the plant at rest, where a huge stock that stands still is no large figure."""

from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.algebra.safe_bounds import EPSILON
from blendcore.model.limits.propagation import Box


def moves(model: Matrix, box: Box) -> Matrix:
    """The model in distances from its point of rest, which becomes the `origin`.

    At rest every variable is at its least, but the levels follow their balances. The point lies
    in the box, and need not meet the rows.
    """
    rest = np.clip(0.0, box.low, box.high)
    levels = model.columns["level"].ravel()
    rest[levels] = 0.0
    balances = np.flatnonzero((model.row_low == model.row_high) & (model.unless == NONE))
    part = sparse.coo_array(model.rows[balances][:, levels])
    latest = np.full(len(balances), -1)
    np.maximum.at(latest, part.row, part.col)
    found, first = np.unique(latest, return_index=True)
    found, rows = levels[found[found >= 0]], balances[first[found >= 0]]
    if found.size:
        left = model.row_low[rows] - model.rows[rows] @ rest
        rest[found] = spsolve(sparse.csc_array(model.rows[rows][:, found]), left)
    rest = np.clip(rest, box.low, box.high)
    used = model.rows @ rest
    noise = 8 * EPSILON * (abs(model.rows) @ abs(rest))
    row_low, row_high = (
        np.where(abs(side - used) <= noise, 0.0, side - used)
        for side in (model.row_low, model.row_high)
    )
    return replace(
        model,
        origin=rest,
        low=box.low - rest,
        high=box.high - rest,
        row_low=row_low,
        row_high=row_high,
    )


def figures(moved: Matrix) -> np.ndarray:
    """The amounts that give the plant its sizes, sorted: how far variables can move, and must."""
    amount = ~moved.binary & ((moved.high != 1) | (moved.low != 0))
    room = np.r_[moved.high[amount], -moved.low[amount]]
    room = room[room > 1e3 * EPSILON * np.tile(abs(moved.origin[amount]), 2)]
    needs = np.r_[moved.row_low, -moved.row_high]
    return np.unique(np.r_[room, needs[needs > 0]])


class Optimum(NamedTuple):
    point: np.ndarray
    duals: np.ndarray


def maximise(model: Matrix) -> Optimum | None:
    """Solve the linear program. None says that it is infeasible, unbounded or too hard."""
    lp, rows = highspy.Highs(), model.rows
    lp.setOptionValue("output_flag", False)
    lp.setOptionValue("solver", "simplex")
    lp.setOptionValue("dual_feasibility_tolerance", 1e-9)
    lp.passModel(
        *(rows.shape[1], rows.shape[0], rows.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), 0.0),
        *(model.profit, model.low, model.high, model.row_low, model.row_high),
        *(rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data),
        np.zeros(rows.shape[1], np.int32),
    )
    lp.run()
    if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    found = lp.getSolution()
    return Optimum(np.array(found.col_value), np.array(found.row_dual))


def margins(model: Matrix, duals: np.ndarray, typical: float) -> np.ndarray:
    """Each column's profit less what the multipliers charge it. Mere rounding counts as 0."""
    margin = model.profit - duals @ model.rows
    size = abs(model.profit) + abs(duals) @ abs(model.rows) + typical
    return np.where(abs(margin) > 1e-12 * size, margin, 0.0)


def lower_median(values: np.ndarray, otherwise: float = 1.0) -> float:
    """Of the values that are finite and above 0."""
    values = np.sort(values[(values > 0) & (values < np.inf)])
    return float(values[(len(values) - 1) // 2]) if values.size else otherwise
