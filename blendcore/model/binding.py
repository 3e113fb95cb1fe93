"""The checks on mixes that can bind."""

from collections import defaultdict

import numpy as np

from blendcore.model.plant_arrays import PlantArrays
from blendcore.model.reach import Reach, highest_excess

NEGLIGIBLE = 1e-9


def worst_excess(plant: PlantArrays, limits: Reach) -> np.ndarray:
    """The most (check, period) by which a stream of each check can miss it. It is 0 where the
    check always holds, and where another on the same streams implies it."""
    checks = plant.checks
    worst = np.zeros((len(checks.condition), plant.periods))
    if not checks.check.size:
        return worst
    most = highest_excess(plant, limits, checks.excess)
    runs = limits.max_flow[checks.arc] > 0
    np.maximum.at(worst, checks.check, np.where(runs & (most > NEGLIGIBLE), most, 0))
    alike = defaultdict(list)
    for i, condition in enumerate(checks.conditions):
        alike[condition.arcs.tobytes(), condition.together].append(i)
    needed = [i for some in alike.values() for i in _undominated(checks.excess, some)]
    return worst * np.isin(checks.condition, needed)[:, None]


def _undominated(excess: np.ndarray, conditions: list[int]) -> list[int]:
    kept: list[int] = []
    for new in conditions:
        if not any(_implies(excess[old], excess[new]) for old in kept):
            kept = [old for old in kept if not _implies(excess[new], excess[old])] + [new]
    return kept


def _implies(strong: np.ndarray, weak: np.ndarray) -> bool:
    """Whether, in every period, some multiple of `strong` is at least `weak` for each source."""
    ratio = np.divide(weak, strong, out=np.zeros_like(weak), where=strong > NEGLIGIBLE)
    return bool((ratio.max(axis=0).clip(0) * strong >= weak - 1e-12).all())
