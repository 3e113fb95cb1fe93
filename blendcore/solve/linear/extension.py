"""Add columns and rows to a built model, a family at a time."""

from typing import Any

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix

# Columns, with NONE where there is none, and their weights. A third item is an amount: the weights
# are then on the columns' values in the planner's units, as multiples of that amount.
Term = tuple[np.ndarray, Any] | tuple[np.ndarray, Any, float]


class Extension:
    """The model's columns keep their places, so a point of the extension begins with one of it."""

    def __init__(self, model: Matrix) -> None:
        self._model = model
        self._dropped = np.zeros(len(model.low), bool)
        self._closed, self._profit = self._dropped.copy(), model.profit.copy()
        self.width, self._height = len(model.low), 0
        self._periods: list[np.ndarray] = []
        self._binary: list[np.ndarray] = []
        self._entries: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self._low: list[np.ndarray] = []
        self._high: list[np.ndarray] = []

    def drop(self, columns: np.ndarray) -> None:
        """Hold these columns at 0, and leave out each row that has one."""
        self._dropped[columns] = True

    def close(self, columns: np.ndarray) -> None:
        """Hold these columns at their least."""
        self._closed[columns] = True

    def earn(self, columns: np.ndarray, profit: np.ndarray) -> None:
        np.add.at(self._profit, columns, profit)

    def columns(self, where: np.ndarray, binary: bool = False) -> np.ndarray:
        """New columns from 0 to 1. The last axis is the period."""
        columns, count = np.full(where.shape, NONE), int(where.sum())
        columns[where] = self.width + np.arange(count)
        self.width += count
        self._periods.append(np.nonzero(where)[-1])
        self._binary.append(np.full(count, binary))
        return columns

    def equal(self, *terms: Term, where: np.ndarray, value: Any = 0.0) -> None:
        """A row for each place `where`. Each term is summed over its leading axes."""
        self._high.append(self._add(terms, value, where))
        self._low.append(self._high[-1])

    def at_most(self, *terms: Term, where: np.ndarray, value: Any = 0.0) -> None:
        self._high.append(self._add(terms, value, where))
        self._low.append(np.full(len(self._high[-1]), -np.inf))

    def _add(self, terms: tuple[Term, ...], value: Any, where: np.ndarray) -> np.ndarray:
        shape = where.shape
        rows, count = np.full(shape, NONE), int(where.sum())
        rows[where] = np.arange(count)
        limit = np.broadcast_to(value, shape)[where].astype(float)
        for columns, weights, *amount in terms:
            row, column, weight = np.broadcast_arrays(rows, columns, weights)
            real = (row != NONE) & (column != NONE) & (weight != 0)
            row, column, weight = row[real], column[real], weight[real].astype(float)
            if amount:
                limit -= np.bincount(row, weight * self._model.origin[column], count) / amount[0]
                weight = weight * self._model.unit[column] / amount[0]
            self._entries.append((self._height + row, column, weight))
        self._height += count
        return limit

    def finish(self) -> Matrix:
        model, added = self._model, self.width - len(self._model.low)
        kept = abs(model.rows) @ self._dropped == 0
        old = model.rows[kept]
        old.resize((old.shape[0], self.width))
        row, column, weight = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        new = sparse.csr_array((weight, (row, column)), shape=(self._height, self.width))
        low = np.where(self._dropped, 0, model.low)
        high = np.where(self._dropped | self._closed, low, model.high)
        return Matrix(
            rows=sparse.vstack([old, new], format="csr"),
            row_low=np.concatenate([model.row_low[kept], *self._low]),
            row_high=np.concatenate([model.row_high[kept], *self._high]),
            low=np.r_[low, np.zeros(added)],
            high=np.r_[high, np.ones(added)],
            profit=np.r_[self._profit, np.zeros(added)],
            binary=np.concatenate([model.binary, *self._binary]),
            columns=model.columns,
            network_rows=np.zeros(0, int),
            period=np.concatenate([model.period, *self._periods]),
            origin=np.r_[model.origin, np.zeros(added)],
            unit=np.r_[model.unit, np.ones(added)],
        )
