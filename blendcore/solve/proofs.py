"""The bounds that a run has been given, in money, and which of them still stand."""

import numpy as np

MARGIN = 2e-7  # a solver's bound is raised by this share of itself, to cover its rounding


class Proofs:
    """The least bound wins. −inf says that there is no schedule."""

    def __init__(self) -> None:
        self.earlier = self.own = np.inf

    @property
    def least(self) -> float:
        return min(self.earlier, self.own)

    def bound(self, profit: float | None, allowance: float) -> float | None:
        """The bound to show. The replay forgives a little, so a schedule may pass a proof by up to
        the allowance; the proof is then widened by all of it."""
        if not np.isfinite(self.least):
            return None
        return self.least + allowance * (profit is not None and profit > self.least)

    def beaten_by(self, profit: float, allowance: float) -> float | None:
        """Give up what a true schedule has shown to be wrong, and return the worst of it."""
        least = self.least
        if self.earlier + allowance < profit:
            self.earlier = np.inf
        if self.own + allowance < profit:
            self.own = np.inf
        return least if least < self.least else None
