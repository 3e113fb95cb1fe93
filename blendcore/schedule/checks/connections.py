"""A connection is off, or runs within its limits and pays its costs."""

import numpy as np

from blendcore.schedule.checks import Lines
from blendcore.schedule.faults import Faults
from blendcore.schedule.tolerances import exceeds, falls_short
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    p, flow = trial.p, trial.a.flow
    low = trial.a.runs & falls_short(flow, p.min_flow, p.max_flow)
    for rule, broken, limits, words in (
        ("min flow", low, p.min_flow, "less than its minimum"),
        ("max flow", exceeds(flow, p.max_flow), p.max_flow, "more than its maximum"),
    ):
        for arc, t in np.argwhere(broken):
            moved, limit = trial.amounts(flow[arc, t], limits[arc, t])
            yield trial.on_arc(arc, t, rule, f"moves {moved}, {words} of {limit}")


def profit(trial: Trial) -> Lines:
    return {
        "Fixed transfer costs": -trial.p.fixed_cost * trial.a.runs,
        "Unit transfer costs": -trial.p.unit_cost * trial.a.flow,
    }
