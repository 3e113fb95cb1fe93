"""Only a header or a running tank is filled and drawn in one period."""

import numpy as np

from blendcore.schedule.faults import Faults
from blendcore.schedule.trial import Trial


def faults(trial: Trial) -> Faults:
    both = (trial.a.inflow > 0) & (trial.a.outflow > 0)
    for n, t in np.argwhere(both & ~trial.p.mixes_on_the_way[:, None]):
        yield trial.on_tank(n, t, "fill and draw", "is filled and drawn at once")
