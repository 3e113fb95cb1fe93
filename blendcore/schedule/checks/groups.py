"""Which connections each group has."""

import numpy as np

from blendcore.schedule.arrays import Arrays, once, positions
from blendcore.schedule.trial import Trial


@once
def members(p: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """The group and the connection of each member."""
    position = {arc: i for i, arc in enumerate(p.arcs)}
    arcs = [position[arc] for arc in zip(p.member_origin, p.member_destination, strict=True)]
    return positions(p.member_group, p.group_name), np.array(arcs, dtype=int)


@once
def membership(p: Arrays) -> np.ndarray:
    """Over (group, arc): 1 for a member, and otherwise 0."""
    matrix = np.zeros((len(p.group_name), len(p.arcs)))
    matrix[members(p)] = 1.0
    return matrix


def at_fault(trial: Trial, group: int, t: int) -> np.ndarray:
    """The connections to mark: those of the group that run, or all of them if none does."""
    arcs = np.flatnonzero(membership(trial.p)[group])
    running = arcs[trial.a.runs[arcs, t]]
    return running if running.size else arcs
