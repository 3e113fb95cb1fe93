"""A model with some variables fixed, cut down to what is still open."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix

SLACK = 1e-6
PASSES = 12
FAINT = 1e-4  # by a smaller coefficient, rounding in a row could pass for a lack of room


@dataclass(frozen=True, eq=False)
class Restriction:
    """`model` has the columns `kept` of the whole; the others stand at their value in `fixed`."""

    model: Matrix
    kept: np.ndarray
    fixed: np.ndarray
    fixed_profit: float

    def expand(self, x: np.ndarray) -> np.ndarray:
        point = self.fixed.copy()
        point[self.kept] = x
        return point


def with_rows(model: Matrix, rows: sparse.csr_array, low: np.ndarray, high: np.ndarray) -> Matrix:
    return replace(
        model,
        rows=sparse.vstack([model.rows, rows], format="csr"),
        row_low=np.r_[model.row_low, low],
        row_high=np.r_[model.row_high, high],
    )


def widen(rows: sparse.csr_array, columns: np.ndarray, width: int) -> sparse.csr_array:
    """The same rows in a wider matrix, with column i moved to `columns[i]`."""
    entries = (rows.data, columns[rows.indices], rows.indptr)
    return sparse.csr_array(entries, shape=(rows.shape[0], width))


def fix(model: Matrix, columns: np.ndarray, values: np.ndarray) -> Matrix:
    low, high = model.low.copy(), model.high.copy()
    low[columns] = high[columns] = values
    return replace(model, low=low, high=high)


def restrict(whole: Matrix) -> Restriction:
    """Drop the variables that rows force to one value, and the rows that cannot bind.

    Only feasibility is used, never profit, so no point of the model is lost.
    """
    low, high = _propagate(whole)
    free = low != high
    fixed = np.where(free, 0.0, low)
    rows, used = whole.rows[:, free], whole.rows @ fixed
    low, high, row_low, row_high = (
        low[free],
        high[free],
        whole.row_low - used,
        whole.row_high - used,
    )
    positive, negative = rows.maximum(0), rows.minimum(0)
    noise = np.where(np.diff(rows.indptr) == 0, SLACK, 1e-12)
    binds = positive @ high + negative @ low > row_high + noise
    binds |= positive @ low + negative @ high < row_low - noise
    model = replace(
        whole,
        rows=rows[binds].tocsr(),
        row_low=row_low[binds],
        row_high=row_high[binds],
        low=low,
        high=high,
        profit=whole.profit[free],
        binary=whole.binary[free],
    )
    return Restriction(model, np.flatnonzero(free), fixed, float(whole.profit @ fixed))


def _propagate(model: Matrix) -> tuple[np.ndarray, np.ndarray]:
    """Fix a variable at a bound where a row leaves it no room to move, or a binary too little."""
    above, below = np.isfinite(model.row_high), np.isfinite(model.row_low)
    rows = sparse.vstack([model.rows[above], -model.rows[below]], format="coo")
    limit = np.r_[model.row_high[above], -model.row_low[below]]
    low, high, rises = model.low.copy(), model.high.copy(), rows.data > 0
    needed = np.abs(rows.data) * np.where(model.binary[rows.col], 1.0, 1e-11)
    needed -= SLACK * model.binary[rows.col]
    telling = np.abs(rows.data) > FAINT
    for _ in range(PASSES):
        least = rows.data * np.where(rises, low[rows.col], high[rows.col])
        room = (limit - np.bincount(rows.row, least, len(limit)))[rows.row]
        stuck = (room < needed) & (room > -SLACK) & (low < high)[rows.col] & telling
        if not stuck.any():
            break
        down, up = rows.col[stuck & rises], rows.col[stuck & ~rises]
        high[down] = low[down]
        low[up] = high[up]
    return low, high
