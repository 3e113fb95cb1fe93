"""The steps that narrow the ranges, in their order."""

from dataclasses import dataclass, replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.model.limits.moves import figures, moves
from blendcore.model.limits.propagation import Box, Propagator
from blendcore.model.limits.spare import cut_spare_room
from blendcore.model.limits.worth import WIDE, appraise


@dataclass(frozen=True, eq=False)
class Ranges:
    """Finite ranges of all columns, in the planner's units.

    For each schedule whose `profit · x` is at least `floor`, one that earns as much lies within
    them. That is proved but for the columns marked `assumed`, which were too wide to be solved.
    No schedule beyond their caps has a `profit · x` above `beyond`.
    """

    low: np.ndarray
    high: np.ndarray
    floor: float
    assumed: np.ndarray
    beyond: float


@dataclass(frozen=True)
class Caution:
    """How low the floor must lie. A greater `depth` lowers it, and inf does without one, but it
    need not lie far below a whole profit that some schedule has `reached`."""

    depth: float = 1.0
    reached: float | None = None

    def deeper(self) -> "Caution":
        return Caution(self.depth * 30 if self.depth < 1e4 else np.inf, self.reached)


FIRST_TRY = Caution()


def narrowed(loose: Matrix, mixed: np.ndarray) -> Matrix:
    """With the ranges that are proved without a floor. Some may still be infinite."""
    low, high = _narrow(loose, Propagator(loose), Box(loose.low, loose.high), mixed)
    return replace(loose, low=low, high=high)


def is_wide(model: Matrix, columns: np.ndarray) -> bool:
    """Whether any of these columns can move far more than the plant's least figure."""
    sizes = figures(moves(model, Box(model.low, model.high)))
    widest = (model.high - model.low)[columns].max(initial=0)
    return bool(widest == np.inf or (sizes.size and widest > WIDE * sizes[0]))


def derive(loose: Matrix, mixed: np.ndarray | None = None, caution: Caution = FIRST_TRY) -> Ranges:
    """`mixed` marks the columns that change a mix which matters; by default, all flows."""
    if mixed is None:
        mixed = np.isin(np.arange(len(loose.low)), loose.columns["flow"])
    propagator, floor = Propagator(loose), -np.inf
    box = _narrow(loose, propagator, Box(loose.low, loose.high), mixed)
    if worth := appraise(loose, box):
        asked = worth.floor(caution.depth)
        if caution.reached is not None:
            enough = caution.reached - loose.constant - worth.turnover
            asked = max(asked, min(worth.floor(1.0), enough))
        if np.isfinite(asked) and (capped := worth.caps(loose, box, asked)):
            box, floor = _narrow(loose, propagator, capped, mixed), asked
    box, assumed = cut_spare_room(loose, box, propagator, mixed, assume=True)
    ceiling = worth.at_rest + worth.ceiling if worth else np.inf
    return Ranges(*box, floor, assumed, ceiling if assumed.any() else -np.inf)


def _narrow(loose: Matrix, propagator: Propagator, box: Box, mixed: np.ndarray) -> Box:
    return cut_spare_room(loose, propagator.tighten(box), propagator, mixed, assume=False)[0]
