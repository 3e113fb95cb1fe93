"""Bound propagation: each row caps each of its columns by what the others can be.

Through the balances, this runs forwards from the supplies and backwards from what can be sold or
stored. Every step holds for every point of the rows.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.algebra.safe_bounds import EPSILON

NOISE = 1e-13  # of a row's figures: a cap this small is the rounding of 0
NEAR_WHOLE = 1e-6  # a binary is settled only when it misses by more than the replay forgives
VANISHING = 1e-11  # of the least figure: caps that shrink each other to this are on their way to 0
PROGRESS = 1e-3  # a smaller change is kept, but not passed on


class Box(NamedTuple):
    low: np.ndarray
    high: np.ndarray


def least_figure(model: Matrix) -> float:
    """The least amount that the rules state, or 0 if they state none."""
    sides = abs(np.r_[model.row_low[model.network_rows], model.row_high[model.network_rows]])
    stated = sides[(sides > 0) & (sides < np.inf)]
    return float(stated.min()) if stated.size else 0.0


class Propagator:
    """Holds each side of each row as `terms <= most`."""

    def __init__(self, model: Matrix) -> None:
        above, below = (np.flatnonzero(np.isfinite(x)) for x in (model.row_high, model.row_low))
        self._rows = sparse.vstack([model.rows[above], -model.rows[below]], format="csr")
        self._rows.eliminate_zeros()
        self._most = np.r_[model.row_high[above], -model.row_low[below]]
        self._unless = model.unless[np.r_[above, below]]
        self._binary, self._vanishing = model.binary, VANISHING * least_figure(model)
        self._passes = 100 + 10 * int(model.period.max(initial=0))
        gated = np.flatnonzero(self._unless != NONE)
        gates = sparse.csr_array(
            (np.ones(len(gated)), (gated, self._unless[gated])), shape=self._rows.shape
        )
        self._by_column = sparse.csc_array(abs(self._rows) + gates)

    def tighten(self, box: Box) -> Box:
        """Bounds never cross. Where the rows contradict each other, a range ends as one value, and
        the rows stay as contradictory as they were."""
        low, high = box.low.astype(float), box.high.astype(float)
        due = np.arange(len(self._most))
        for _ in range(self._passes):
            gate = self._unless[due]
            due = due[(gate == NONE) | (high[gate] == 0)]
            due = due[self._rows.indptr[due + 1] > self._rows.indptr[due]]
            if not due.size:
                break
            with np.errstate(all="ignore"):
                moved = self._step(due, low, high)
            due = np.unique(self._by_column.indices[_entries(self._by_column, moved)[0]])
        return Box(low, high)

    def _step(self, due: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """Apply the rows that are due, and return the columns whose range has shrunk by much."""
        entries, counts = _entries(self._rows, due)
        column, weight = self._rows.indices[entries], self._rows.data[entries]
        near = np.where(weight > 0, low[column], high[column])
        far = np.where(weight > 0, high[column], low[column])
        terms = weight * near
        others, others_size = _sums_of_others(terms, counts)
        most = np.repeat(self._most[due], counts)
        size = (others_size + abs(most)) / abs(weight)
        side = np.sign(weight)
        found = (most - others) / weight
        fractions = np.add.reduceat(terms % 1 > 0, counts.cumsum() - counts, dtype=int)
        whole = (np.repeat(fractions, counts) == (terms % 1 > 0)) & (most % 1 == 0) & (size < 2**52)
        exact = (abs(weight) == 1) & (whole | (others_size == 0))
        rounded = found + side * ~exact * np.repeat(counts + 2, counts) * EPSILON * size
        noise = ~exact * NOISE * size
        closed = (side * (found - near) <= noise) & (abs(far - near) > 1e3 * noise)
        closed |= side * rounded < self._vanishing
        found = np.where(closed & (near == 0), 0.0, rounded)
        found = np.where(self._binary[column], side * np.floor(side * found + NEAR_WHOLE), found)

        better = side * (far - found) > 0
        column, found, upper = column[better], found[better] + 0.0, weight[better] > 0
        touched = np.unique(column)
        old_low, old_high = low[touched], high[touched]
        np.minimum.at(high, column[upper], np.maximum(found[upper], low[column[upper]]))
        np.maximum.at(low, column[~upper], np.minimum(found[~upper], high[column[~upper]]))
        width = high[touched] - low[touched]
        moved = np.zeros(len(touched), bool)
        for old, new in ((old_low, low[touched]), (old_high, high[touched])):
            moved |= abs(new - old) > PROGRESS * np.minimum(width, abs(new))
        return touched[moved]


def _entries(
    matrix: sparse.csr_array | sparse.csc_array, lines: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The positions of the entries of some rows or columns, and how many each has."""
    first = matrix.indptr[lines]
    counts = matrix.indptr[lines + 1] - first
    return np.arange(counts.sum()) + np.repeat(first - counts.cumsum() + counts, counts), counts


def _sums_of_others(terms: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each term, the sum of the others in its row, and the sum of their sizes.

    The largest term is kept apart. Taking 1e14 out of a total again would lose the rest.
    """
    starts, sizes = counts.cumsum() - counts, abs(terms)
    is_top = sizes == np.repeat(np.maximum.reduceat(sizes, starts), counts)
    largest = np.maximum.reduceat(np.where(is_top, np.arange(len(terms)), 0), starts)

    def without_own(values: np.ndarray) -> np.ndarray:
        small = values.copy()
        small[largest] = 0.0
        rest = np.add.reduceat(small, starts)
        sums = np.repeat(rest, counts) - small + np.repeat(values[largest], counts)
        sums[largest] = rest
        return sums

    return without_own(terms), without_own(sizes)
