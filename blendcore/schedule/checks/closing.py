"""What must be left at the end, and what it is worth."""

import numpy as np

from blendcore.schedule.checks import Lines
from blendcore.schedule.faults import Faults
from blendcore.schedule.tolerances import stock_allowance
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    p, a, target = trial.p, trial.a, trial.p.closing_target
    if not target.any():
        return
    allowed = stock_allowance(p, target[:, None], a.moved)[:, -1]
    for n in np.flatnonzero(
        (target > 0) & (target - p.opening - a.change[:, -1] > allowed)
    ).tolist():
        held, limit = trial.amounts(a.level[n, -1], target[n])
        what = f"ends with {held}, less than its closing target of {limit}"
        yield trial.on_tank(n, -1, "closing target", what)


def profit(trial: Trial) -> Lines:
    return {"Closing stock value": trial.p.closing_value * trial.a.level[:, -1]}
