"""A blending tank waits between a fill and a draw, and at the start of the plan."""

import numpy as np

from blendcore.schedule.faults import Faults, told_apart
from blendcore.schedule.tolerances import too_soon
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    p, a = trial.p, trial.a
    if not (p.settling.any() or p.opening_wait.any()):
        return
    drawn = a.outflow > 0
    for n, t in np.argwhere(drawn & too_soon(p.starts, p.opening_wait[:, None])):
        waited, limit = told_apart(p.starts[t], p.opening_wait[n])
        what = f"is drawn after a time of {waited}, less than its opening wait of {limit}"
        yield trial.on_tank(n, t, "opening wait", what)
    filled = np.maximum.accumulate(np.where(a.inflow > 0, p.ends, -np.inf), axis=1)
    rested = p.starts - np.column_stack([np.full(len(p.tanks), -np.inf), filled[:, :-1]])
    for n, t in np.argwhere(drawn & too_soon(rested, p.settling[:, None])):
        waited, limit = told_apart(rested[n, t], p.settling[n])
        fill = trial.period(np.flatnonzero(a.inflow[n, :t])[-1])
        what = f"is drawn, but has settled for {waited} since its fill in {fill} and needs {limit}"
        yield trial.on_tank(n, t, "settling", what)
