"""Material is paid for as it leaves a supply, and sold as it enters a demand tank."""

from blendcore.schedule.checks import Lines
from blendcore.schedule.trial import Trial


def profit(trial: Trial) -> Lines:
    p, a = trial.p, trial.a
    return {"Sales": p.price * a.inflow, "Supply costs": -p.cost * a.outflow}
