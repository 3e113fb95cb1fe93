"""Decisions that the planner has already taken are kept."""

import numpy as np

from blendcore.schedule.arrays import Arrays, once
from blendcore.schedule.faults import Faults
from blendcore.schedule.tolerances import differs
from blendcore.schedule.trial import Trial


@once
def _used(p: Arrays) -> bool:
    return not all(np.isnan(x).all() for x in (p.fixed_flow, p.fixed_purchase, p.fixed_withdrawal))


def faults(trial: Trial) -> Faults:
    p, a = trial.p, trial.a
    if not _used(p):
        return
    for arc, t in np.argwhere(a.runs & (p.fixed_flow == 0)):
        what = f"moves {trial.amount(a.flow[arc, t])}, but this transfer is forbidden"
        yield trial.on_arc(arc, t, "forbidden transfer", what)
    for arc, t in np.argwhere((p.fixed_flow > 0) & differs(a.flow, p.fixed_flow)):
        moved, fixed = trial.amounts(a.flow[arc, t], p.fixed_flow[arc, t])
        what = f"moves {moved}, but this transfer is fixed at {fixed}"
        yield trial.on_arc(arc, t, "fixed transfer", what)
    for noun, amounts, limits, words in (
        ("purchase", a.purchase, p.fixed_purchase, "buys {}"),
        ("withdrawal", a.withdrawal, p.fixed_withdrawal, "has {} withdrawn"),
    ):
        for n, t in np.argwhere(differs(amounts, limits, a.moved)):
            amount, fixed = trial.amounts(amounts[n, t], limits[n, t])
            what = f"{words.format(amount)}, but this {noun} is fixed at {fixed}"
            yield trial.on_tank(n, t, f"fixed {noun}", what)
