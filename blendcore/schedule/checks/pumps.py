"""All of a tank's connections share its pump."""

import numpy as np

from blendcore.schedule.faults import Faults
from blendcore.schedule.tolerances import exceeds
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    for rule, amounts, limits, verb in (
        ("max inflow", trial.a.inflow, trial.p.max_inflow, "receives"),
        ("max outflow", trial.a.outflow, trial.p.max_outflow, "sends"),
    ):
        for n, t in np.argwhere(exceeds(amounts, limits)):
            moved, limit = trial.amounts(amounts[n, t], limits[n, t])
            yield trial.on_tank(n, t, rule, f"{verb} {moved}, more than its limit of {limit}")
