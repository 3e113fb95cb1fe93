"""A component's share in a product or a fill, and what it earns there."""

import numpy as np

from blendcore.instance.phrases import quoted
from blendcore.schedule.arrays import Arrays, once, positions
from blendcore.schedule.checks import Lines
from blendcore.schedule.faults import Faults, told_apart
from blendcore.schedule.tolerances import share_allowance
from blendcore.schedule.trial import Trial


@once
def _rows(p: Arrays) -> list[tuple[int, int]]:
    """For each recipe, its component's row in the trial's shares, and its tank."""
    _, rows = np.unique(positions(p.recipe_component, p.tanks), return_inverse=True)
    return list(zip(rows, positions(p.recipe_tank, p.tanks), strict=True))


def faults(trial: Trial) -> Faults:
    p = trial.p
    for recipe, (row, tank) in enumerate(_rows(p)):
        each = p.is_demand[tank] and not p.spec_on_mix[tank]
        fault = trial.on_arc if each else trial.on_tank
        if each:
            places = np.flatnonzero(p.destination == tank)
            shares, verb = trial.shares.streams[row, places], "delivers"
        else:
            places = np.array([tank])
            shares, verb = trial.shares.entering[row, places], "receives"
        least, most = p.min_share[recipe], p.max_share[recipe]
        for rule, broken, limits, words in (
            ("min share", shares < least - share_allowance(least), least, "less than the minimum"),
            ("max share", shares > most + share_allowance(most), most, "more than the maximum"),
        ):
            for i, t in np.argwhere(broken):
                share, limit = told_apart(100 * shares[i, t], 100 * limits[t], "%")
                name = quoted(p.recipe_component[recipe])
                what = f"{verb} a blend with {share} of {name}, {words} of {limit}"
                yield fault(places[i], t, rule, what)


def profit(trial: Trial) -> Lines:
    p = trial.p
    if not p.component_price.any():
        return {}
    rows, tanks = np.array(_rows(p)).T
    delivered = np.nan_to_num(trial.shares.entering[rows, tanks]) * trial.a.inflow[tanks]
    return {"Component prices": p.component_price * delivered}
