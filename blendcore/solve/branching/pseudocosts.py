"""How far the bound fell on each side of past branches, per unit moved."""

import numpy as np

from blendcore.solve.branching.splits import Factor


class Pseudocosts:
    """A *subject* is a binary's column, one axis of one tank's split in one period, or a count."""

    def __init__(self, columns: int, blends: int, periods: int, counts: int) -> None:
        self._columns, self._periods = columns, periods
        self.first_count = columns + 2 * blends * periods
        self.count = np.zeros((self.first_count + counts, 2))
        self._kind = np.repeat(np.arange(3), [columns, 2 * blends * periods, counts])
        self._total = np.zeros_like(self.count)
        self._pooled = np.ones((3, 2))  # the total and the count, of each kind of subject

    def subject(self, factor: Factor) -> int:
        return self._columns + 2 * (factor.blend * self._periods + factor.period) + factor.axis

    def learn(self, side: int, subject: int, size: float, loss: float) -> None:
        rate = loss / max(size, 1e-3)
        self._total[subject, side] += rate
        self.count[subject, side] += 1
        self._pooled[self._kind[subject]] += rate, 1

    def expected(self, subjects: np.ndarray) -> np.ndarray:
        usual = (self._pooled[:, 0] / self._pooled[:, 1])[self._kind[subjects]]
        count = self.count[subjects]
        return np.where(count > 0, self._total[subjects] / np.maximum(count, 1), usual[:, None])
