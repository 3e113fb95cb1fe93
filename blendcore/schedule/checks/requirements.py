"""A group runs only while the groups that it needs do."""

import numpy as np

from blendcore.instance.phrases import quoted
from blendcore.schedule.arrays import positions
from blendcore.schedule.checks.groups import at_fault, membership
from blendcore.schedule.faults import Faults
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    p = trial.p
    if not len(p.requirement_group):
        return
    runs = membership(p) @ trial.a.runs > 0
    group, needed = (positions(x, p.group_name) for x in (p.requirement_group, p.requirement_needs))
    for row, t in np.argwhere(runs[group] & ~runs[needed]):
        what = f"runs, but group {quoted(p.requirement_needs[row])}, which it needs, does not"
        yield trial.on_group(group[row], t, "run together", what, at_fault(trial, group[row], t))
