"""Nothing moves on a connection, or through a tank, that is out of service."""

import numpy as np

from blendcore.schedule.faults import Faults
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    p, a = trial.p, trial.a
    for arc, t in np.argwhere(a.runs & p.arc_outage):
        what = f"moves {trial.amount(a.flow[arc, t])} while it is out of service"
        yield trial.on_arc(arc, t, "outage", what)
    for n, t in np.argwhere(p.tank_outage & (a.inflow + a.outflow > 0)):
        moved = trial.amount(a.inflow[n, t] + a.outflow[n, t])
        yield trial.on_tank(n, t, "outage", f"is out of service, but transfers move {moved}")
