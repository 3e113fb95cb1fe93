"""Rows that seldom bind. They are about half of all, so a node's program has only those that it
needs. To leave a row out can only raise a bound."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.solve.linear.presolve import SLACK, Restriction

FAMILIES = (
    *("fill_only", "draw_only", "room_to_fill", "min_flow"),
    *("source_max", "spec_stays", "spec_tank"),
)


class RareRows:
    """`others` is the restriction without them."""

    def __init__(self, whole: Matrix, part: Restriction) -> None:
        model, rare = part.model, np.zeros(len(whole.row_low), bool)
        for name in FAMILIES:
            rare[whole.families.get(name, [])] = True
        rare = rare[part.rows]
        self.others = replace(part, model=model.with_only(~rare), rows=part.rows[~rare])
        above, below = rare & np.isfinite(model.row_high), rare & np.isfinite(model.row_low)
        self._rows = sparse.vstack([model.rows[above], -model.rows[below]], format="csr")
        self._high = np.r_[model.row_high[above], -model.row_low[below]]

    def broken_by(self, x: np.ndarray) -> tuple[sparse.csr_array, np.ndarray] | None:
        """As rows and their upper limits."""
        broken = np.flatnonzero(self._rows @ x > self._high + SLACK)
        return (self._rows[broken], self._high[broken]) if broken.size else None
