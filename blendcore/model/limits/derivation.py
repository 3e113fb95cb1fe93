"""The steps that narrow the ranges, in their order."""

from dataclasses import dataclass

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.model.limits.propagation import Box, Propagator
from blendcore.model.limits.spare import cut_spare_room
from blendcore.model.limits.worth import appraise


@dataclass(frozen=True, eq=False)
class Ranges:
    """Finite ranges of all columns, in the planner's units.

    For each schedule whose `profit · x` is at least `floor`, one that earns as much lies within
    them. That is proved but for the columns marked `assumed`, which were too wide to be solved.
    """

    low: np.ndarray
    high: np.ndarray
    floor: float
    assumed: np.ndarray


def derive(
    loose: Matrix,
    mixed: np.ndarray | None = None,
    *,
    depth: float = 1.0,
    reached: float | None = None,
) -> Ranges:
    """`mixed` marks the columns that change a mix which matters; by default, all flows.

    A greater `depth` lowers the floor, and inf does without one. If a schedule is known to have
    `reached` some `profit · x`, the floor lies below that."""
    if mixed is None:
        mixed = np.isin(np.arange(len(loose.low)), loose.columns["flow"])
    propagator = Propagator(loose)
    box = propagator.tighten(Box(loose.low, np.maximum(loose.low, loose.high)))
    box, floor = cut_spare_room(loose, box, propagator, mixed, assume=False), -np.inf
    if depth < np.inf and (worth := appraise(loose, box)):
        asked = worth.floor(depth)
        if reached is not None:
            asked = min(asked, reached - worth.turnover)
        if np.isfinite(asked) and (capped := worth.caps(box, asked)):
            box, floor = propagator.tighten(capped), asked
            box = cut_spare_room(loose, box, propagator, mixed, assume=False)
    low, high = cut_spare_room(loose, box, propagator, mixed, assume=True)
    assumed = (low > box.low) | (high < box.high)
    return Ranges(low, np.minimum(high, loose.high), floor, assumed)
