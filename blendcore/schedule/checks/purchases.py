"""A supply buys no more than it may. Near misses have been put on the limit already."""

import numpy as np

from blendcore.schedule.checks import Lines
from blendcore.schedule.faults import Faults
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    for n, t in np.argwhere(trial.a.purchase > trial.p.max_purchase):
        bought, limit = trial.amounts(trial.a.purchase[n, t], trial.p.max_purchase[n, t])
        yield trial.on_tank(n, t, "max purchase", f"buys {bought}, more than its limit of {limit}")


def profit(trial: Trial) -> Lines:
    return {"Purchase premiums": -trial.p.purchase_premium * trial.a.purchase}
