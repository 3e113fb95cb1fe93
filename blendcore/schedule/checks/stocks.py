"""Stocks stay within their limits and cost something to hold. A header holds nothing."""

import numpy as np

from blendcore.schedule.checks import Lines
from blendcore.schedule.faults import Faults
from blendcore.schedule.tolerances import differs, stock_allowance
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    """A stock that stays beyond the same limit is one fault, and not one a period."""
    p, a = trial.p, trial.a
    for n, t in np.argwhere(a.drawn_empty):
        state = "receives nothing" if p.is_header[n] else "is empty"
        what = f"{state}, but {trial.amount(a.outflow[n, t])} is drawn from it"
        yield trial.on_tank(n, t, "empty tank", what)
    if p.is_header.any():
        uneven = p.is_header[:, None] & differs(a.outflow, a.inflow) & ~a.drawn_empty
        for n, t in np.argwhere(uneven):
            came, went = trial.amounts(a.inflow[n, t], a.outflow[n, t])
            what = f"receives {came} and sends {went}, but it can hold nothing"
            yield trial.on_tank(n, t, "header balance", what)

    opening = p.opening[:, None]
    low = p.min_level - opening - a.change > stock_allowance(p, p.min_level, a.moved)
    for n, t in np.argwhere(low & ~_unchanged(a.change, p.min_level) & ~a.drawn_empty):
        held, limit = trial.amounts(a.level[n, t], p.min_level[n, t])
        what = f"ends with {held}, less than its minimum stock of {limit}"
        if a.level[n, t] < 0:
            what = f"is overdrawn by {trial.amount(-a.level[n, t])}"
        yield trial.on_tank(n, t, "min stock", what)
    high = a.change - (p.max_level - opening) > stock_allowance(p, p.max_level, a.moved)
    for n, t in np.argwhere((high | ~np.isfinite(a.level)) & ~_unchanged(a.change, p.max_level)):
        held, limit = trial.amounts(a.level[n, t], p.max_level[n, t])
        what = f"ends with {held}, more than its maximum stock of {limit}"
        yield trial.on_tank(n, t, "max stock", what)


def profit(trial: Trial) -> Lines:
    return {"Holding costs": -trial.p.holding_cost * trial.a.level}


def _unchanged(level: np.ndarray, limit: np.ndarray) -> np.ndarray:
    same = np.zeros(level.shape, dtype=bool)
    same[:, 1:] = (level[:, 1:] == level[:, :-1]) & (limit[:, 1:] == limit[:, :-1])
    return same
