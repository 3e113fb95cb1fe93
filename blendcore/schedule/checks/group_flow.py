"""A group's flow stays within its limits, in each period and over runs of periods."""

import numpy as np

from blendcore.schedule.arrays import Arrays, once, positions
from blendcore.schedule.checks.groups import at_fault, membership
from blendcore.schedule.faults import Faults
from blendcore.schedule.tolerances import exceeds, falls_short
from blendcore.schedule.trial import Trial


@once
def _quotas(p: Arrays) -> np.ndarray:
    """The group, the first period and the last of each."""
    first = positions(p.quota_first, p.periods, blank=0)
    last = positions(p.quota_last, p.periods, blank=len(p.periods) - 1)
    return np.column_stack([positions(p.quota_group, p.group_name), first, last])


def faults(trial: Trial) -> Faults:
    p = trial.p
    if not len(p.group_name):
        return
    flow, least, most = membership(p) @ trial.a.flow, p.group_min_flow, p.group_max_flow
    for rule, broken, limits, words in (
        ("group min flow", falls_short(flow, least), least, "less than its minimum"),
        ("group max flow", exceeds(flow, most), most, "more than its maximum"),
    ):
        for g, t in np.argwhere(broken):
            moved, limit = trial.amounts(flow[g, t], limits[g, t])
            what = f"moves {moved}, {words} of {limit}"
            yield trial.on_group(g, t, rule, what, at_fault(trial, g, t))
    for quota, (g, first, last) in enumerate(_quotas(p)):
        so_far, since = flow[g, first : last + 1].cumsum(), trial.period(first)
        if falls_short(so_far[-1], p.min_total[quota]):
            moved, limit = trial.amounts(so_far[-1], p.min_total[quota])
            what = f"has moved {moved} since {since}, less than its minimum total of {limit}"
            yield trial.on_group(g, last, "min total", what, at_fault(trial, g, last))
        for i in np.flatnonzero(exceeds(so_far, p.max_total[quota]))[:1]:
            moved, limit = trial.amounts(so_far[i], p.max_total[quota])
            what = f"has moved {moved} since {since}, more than its maximum total of {limit}"
            yield trial.on_group(g, first + i, "max total", what, at_fault(trial, g, first + i))
