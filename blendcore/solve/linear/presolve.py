"""A model with some variables fixed, cut down to what is still open."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix

SLACK = 1e-6
PASSES = 12
FAINT = 1e-4  # by a smaller coefficient, rounding in a row could pass for a lack of room


@dataclass(frozen=True, eq=False)
class Restriction:
    """`model` has the `rows` and the columns `kept` of the whole. Each column of the whole is the
    model's column at `position`, or where that is NONE, its entry in `fixed`."""

    model: Matrix
    rows: np.ndarray
    kept: np.ndarray
    fixed: np.ndarray
    fixed_profit: float
    position: np.ndarray

    def expand(self, x: np.ndarray) -> np.ndarray:
        return self.fixed + np.append(x, 0.0)[self.position]

    def on_kept(self, rows: sparse.csr_array) -> sparse.csr_array:
        """Rows on the whole's columns, less what `fixed` adds to them."""
        moves = self.position[rows.indices] != NONE
        starts = np.r_[0, moves.cumsum()][rows.indptr]
        entries = (rows.data[moves], self.position[rows.indices[moves]], starts)
        return sparse.csr_array(entries, shape=(rows.shape[0], len(self.kept)))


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
    used = whole.rows @ fixed
    model = replace(
        whole,
        rows=whole.rows[:, free],
        row_low=whole.row_low - used,
        row_high=whole.row_high - used,
        low=low[free],
        high=high[free],
        profit=whole.profit[free],
        binary=whole.binary[free],
    )
    rows = np.flatnonzero(_can_bind(model))
    return Restriction(
        model.with_only(rows),
        rows,
        np.flatnonzero(free),
        fixed,
        float(whole.profit @ fixed),
        np.where(free, free.cumsum() - 1, NONE),
    )


def _can_bind(model: Matrix) -> np.ndarray:
    """Whether some point within the columns' bounds breaks each row."""
    rows, count = model.rows, np.diff(model.rows.indptr)
    row, noise = np.arange(len(count)).repeat(count), np.where(count == 0, SLACK, 1e-12)
    ends = rows.data * model.low[rows.indices], rows.data * model.high[rows.indices]
    least, most = (np.bincount(row, end(*ends), len(count)) for end in (np.minimum, np.maximum))
    return (most > model.row_high + noise) | (least < model.row_low - noise)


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
