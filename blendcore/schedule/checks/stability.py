"""Moving away from an earlier schedule costs something."""

import numpy as np

from blendcore.schedule.checks import Lines
from blendcore.schedule.trial import Trial


def profit(trial: Trial) -> Lines:
    p = trial.p
    if not p.replan_cost.any() or np.isnan(p.planned_flow).all():
        return {}
    return {"Replanning costs": -p.replan_cost * np.nan_to_num(abs(trial.a.flow - p.planned_flow))}
