"""Withdrawals meet the demand, or pay for it. Near misses have been put on the limit already."""

import numpy as np

from blendcore.schedule.amounts import firm_demand
from blendcore.schedule.checks import Lines
from blendcore.schedule.faults import Faults
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    p, taken, firm = trial.p, trial.a.withdrawal, firm_demand(trial.p)
    for n, t in np.argwhere(taken < firm):
        _, limit = trial.amounts(taken[n, t], firm[n, t])
        what = f"is short of its demand of {limit} by {trial.amount(firm[n, t] - taken[n, t])}"
        yield trial.on_tank(n, t, "demand", what)
    for n, t in np.argwhere(taken > p.max_demand):
        amount, limit = trial.amounts(taken[n, t], p.max_demand[n, t])
        what = f"has {amount} withdrawn, more than its maximum demand of {limit}"
        yield trial.on_tank(n, t, "max demand", what)


def profit(trial: Trial) -> Lines:
    penalty = np.where(np.isinf(trial.p.shortfall_penalty), 0.0, trial.p.shortfall_penalty)
    return {"Shortfall penalties": -penalty * trial.a.shortfall}
