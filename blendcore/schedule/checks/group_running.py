"""How many of a group's connections run at once, and which."""

import numpy as np

from blendcore.instance.phrases import quoted
from blendcore.schedule.checks.groups import at_fault, membership
from blendcore.schedule.faults import Faults
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    p, runs = trial.p, trial.a.runs
    if not len(p.group_name):
        return
    count = membership(p) @ runs
    for rule, broken, limits, words in (
        ("min running", count < p.min_running, p.min_running, "fewer than its minimum"),
        ("max running", count > p.max_running, p.max_running, "more than its maximum"),
    ):
        for g, t in np.argwhere(broken):
            what = f"runs {count[g, t]:g} of its connections, {words} of {limits[g, t]:g}"
            yield trial.on_group(g, t, rule, what, at_fault(trial, g, t))
    for rule, asked, ends, verb in (
        ("one source", p.one_source, p.origin, "draws from"),
        ("one destination", p.one_destination, p.destination, "sends to"),
    ):
        for g, t in np.argwhere(asked[:, None] & (count > 1)):
            arcs = at_fault(trial, g, t)
            if len(tanks := np.unique(ends[arcs])) > 1:
                names = " and ".join(quoted(p.tanks[n]) for n in tanks)
                what = f"{verb} {names} at once, but it may have only {rule} at a time"
                yield trial.on_group(g, t, rule, what, arcs)
