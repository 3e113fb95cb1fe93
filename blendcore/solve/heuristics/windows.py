"""A model cut down to a stretch of periods."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix


class Windows:
    """A binary without a period is decided in the first period that it bears on. Other columns
    without one are free in every window."""

    def __init__(self, model: Matrix) -> None:
        entries, period = sparse.coo_array(model.rows), model.period.copy()
        timed = (period != NONE)[entries.col] & (model.high > 0)[entries.col]
        never = period.max(initial=0)
        earliest, first = np.full(model.rows.shape[0], never), np.full(len(period), never)
        np.minimum.at(earliest, entries.row[timed], period[entries.col[timed]])
        np.minimum.at(first, entries.col, earliest[entries.row])
        self.model = replace(model, period=np.where(model.binary & (period == NONE), first, period))
        self._touches = abs(model.rows)

    def around(self, point: np.ndarray, free: np.ndarray) -> Matrix:
        """Only the columns `free` may leave their values at the point."""
        model = self.model
        low, high = (np.where(free, end, point) for end in (model.low, model.high))
        return replace(model, low=low, high=high).with_only(self._touches @ free > 0)

    def ahead(self, point: np.ndarray, free: np.ndarray, end: int, prices: np.ndarray) -> Matrix:
        """As `around`, without the periods from `end` on. A row that reaches into those asks only
        what they could not make up for, and its price says what the stock left then is worth."""
        model = self.model
        beyond = model.period >= end
        cut, free = self._touches @ beyond > 0, free & ~beyond
        kept = self._touches @ free > 0
        rows, low, high = model.rows[kept], model.low * beyond, model.high * beyond
        positive, negative = rows.maximum(0), rows.minimum(0)
        point = np.where(beyond, 0, point)
        return replace(
            model,
            rows=rows,
            row_low=model.row_low[kept] - positive @ high - negative @ low,
            row_high=model.row_high[kept] - positive @ low - negative @ high,
            low=np.where(free, model.low, point),
            high=np.where(free, model.high, point),
            profit=np.where(free, model.profit - (prices * cut) @ model.rows, 0),
        )
