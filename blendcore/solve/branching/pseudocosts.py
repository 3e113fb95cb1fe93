"""How far the bound fell on each side of past branches, per unit moved."""

import numpy as np

from blendcore.solve import tuning
from blendcore.solve.branching.counts import Count
from blendcore.solve.branching.splits import STREAMS, Factor


class Pseudocosts:
    """A *subject* is a binary's column, one axis of one tank's split in one period, or a count at
    one of its first levels: to bar the only use costs far more than to bar a third."""

    def __init__(self, columns: int, stores: np.ndarray, periods: int, counts: int) -> None:
        """The pools that `stores` marks are branched on by their sources rather than streams."""
        splits, counts = 2 * len(stores) * periods, counts * tuning.COUNT_LEVELS
        self._columns, self._periods, self._first_count = columns, periods, columns + splits
        by_axis = np.ones((len(stores), periods, 2))
        by_axis[stores, :, STREAMS] = tuning.STREAM_MERIT
        self._weight = np.r_[np.ones(columns), by_axis.ravel(), np.full(counts, tuning.COUNT_MERIT)]
        self.count = np.zeros((self._first_count + counts, 2))
        self._kind = np.repeat(np.arange(3), [columns, splits, counts])
        self._total = np.zeros_like(self.count)
        self._pooled = np.ones((3, 2))  # the total and the count, of each kind of subject

    def subject(self, on: Factor | Count) -> int:
        if isinstance(on, Count):
            level = int(min(on.below, tuning.COUNT_LEVELS - 1))
            return self._first_count + on.index * tuning.COUNT_LEVELS + level
        return self._columns + 2 * (on.blend * self._periods + on.period) + on.axis

    def merit(self, subjects: np.ndarray, losses: np.ndarray) -> np.ndarray:
        """A branch should lower the bound on both sides."""
        return self._weight[subjects] * losses.clip(1e-6).prod(axis=1)

    def learn(self, side: int, subject: int, size: float, loss: float) -> None:
        rate = loss / max(size, 1e-3)
        self._total[subject, side] += rate
        self.count[subject, side] += 1
        self._pooled[self._kind[subject]] += rate, 1

    def expected(self, subjects: np.ndarray) -> np.ndarray:
        usual = (self._pooled[:, 0] / self._pooled[:, 1])[self._kind[subjects]]
        count = self.count[subjects]
        return np.where(count > 0, self._total[subjects] / np.maximum(count, 1), usual[:, None])
