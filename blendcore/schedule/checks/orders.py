"""Orders and cargoes move whole, in their windows, at their rates and one to a berth."""

from typing import NamedTuple

import numpy as np

from blendcore.instance.phrases import quoted
from blendcore.schedule.arrays import Arrays, once, positions
from blendcore.schedule.checks import Lines
from blendcore.schedule.faults import Faults
from blendcore.schedule.tolerances import (
    differs,
    exceeds,
    falls_short,
)
from blendcore.schedule.trial import Trial

_TRICKLE = 0.01  # of an unbroken order: less in a period would be a break in all but name


class Terms(NamedTuple):
    """Periods are positions. `window` and `least` are over (order, period). `shares_berth` and
    `ahead` are over (order, other order): the other has the same berth, and arrives earlier."""

    first: np.ndarray
    due: np.ndarray
    last: np.ndarray
    window: np.ndarray
    least: np.ndarray
    shares_berth: np.ndarray
    ahead: np.ndarray


@once
def terms(p: Arrays) -> Terms:
    periods, berth = np.arange(len(p.periods)), p.order_berth
    first = positions(p.order_first, p.periods, blank=0)
    due, last = (positions(x, p.periods, len(periods) - 1) for x in (p.order_due, p.order_last))
    window = (first[:, None] <= periods) & (periods <= last[:, None])
    unstated = (_TRICKLE * p.order_amount * p.order_unbroken)[:, None]
    least = np.where(np.isnan(p.order_min_rate), unstated, p.order_min_rate)
    shared = (berth[:, None] == berth) & (berth != "") & ~np.eye(len(berth), dtype=bool)
    turn = first * len(first) + np.arange(len(first))
    return Terms(first, due, last, window, least, shared, shared & (turn < turn[:, None]))


def late_periods(trial: Trial) -> np.ndarray:
    """Over (order, period): it is past its due period, and not yet complete."""
    return _unfinished(trial) & (np.arange(len(trial.p.periods)) > terms(trial.p).due[:, None])


def _unfinished(trial: Trial) -> np.ndarray:
    """It moves in this period or a later one."""
    return np.logical_or.accumulate(trial.a.served[:, ::-1] > 0, axis=1)[:, ::-1]


def faults(trial: Trial) -> Faults:
    if len(trial.p.order_name):
        yield from _amounts(trial)
        yield from _timing(trial)


def _amounts(trial: Trial) -> Faults:
    p, served, o = trial.p, trial.a.served, terms(trial.p)
    so_far = served.cumsum(axis=1)
    total = so_far[:, -1]
    for i in np.flatnonzero(
        differs(total, p.order_amount) & ~(p.order_optional & (total == 0))
    ).tolist():
        over = np.flatnonzero(exceeds(so_far[i], p.order_amount[i]))
        t = over[0] if over.size else o.last[i]
        moved, amount = trial.amounts(so_far[i, t] if over.size else total[i], p.order_amount[i])
        what = f"has moved {moved}, {'more' if over.size else 'less'} than its amount of {amount}"
        yield trial.on_order(i, t, "order amount", what)
    slow, fast = (served > 0) & falls_short(served, o.least), exceeds(served, p.order_max_rate)
    for rule, broken, limits, words in (
        ("order min rate", slow, o.least, ", less than its minimum of"),
        ("order max rate", fast, p.order_max_rate, ", more than its maximum of"),
        ("fixed order", differs(served, p.fixed_served), p.fixed_served, ", but this is fixed at"),
    ):
        for i, t in np.argwhere(broken):
            moved, limit = trial.amounts(served[i, t], limits[i, t])
            yield trial.on_order(i, t, rule, f"moves {moved}{words} {limit}")


def _timing(trial: Trial) -> Faults:
    p, o, moves, unfinished = trial.p, terms(trial.p), trial.a.served > 0, _unfinished(trial)
    for i, t in np.argwhere(moves & ~o.window):
        window = f"{trial.period(o.first[i])} to {trial.period(o.last[i])}"
        what = f"moves {trial.amount(trial.a.served[i, t])}, outside its window from {window}"
        yield trial.on_order(i, t, "order window", what)
    pauses = moves[:, :-1] & ~moves[:, 1:] & unfinished[:, 1:]
    for i, t in np.argwhere(pauses & p.order_unbroken[:, None]):
        yield trial.on_order(i, t + 1, "unbroken", "pauses, but must move in one unbroken transfer")
    stalled = ~moves[np.arange(len(moves)), o.first]
    for i in np.flatnonzero(p.order_under_way & p.order_unbroken & stalled).tolist():
        what = "is under way and pauses, but must move in one unbroken transfer"
        yield trial.on_order(i, o.first[i], "unbroken", what)
    for i, t in np.argwhere(moves & (o.ahead @ moves)):
        other = quoted(p.order_name[np.argmax(o.ahead[i] & moves[:, t])])
        what = f"moves while {other} has the berth {quoted(p.order_berth[i])}"
        yield trial.on_order(i, t, "berth", what)
    waiting = unfinished & ~moves
    for i, t in np.argwhere(moves & p.order_in_turn[:, None] & (o.ahead @ waiting)):
        other = quoted(p.order_name[np.argmax(o.ahead[i] & waiting[:, t])])
        what = f"moves out of turn: {other} arrived earlier and is not complete"
        yield trial.on_order(i, t, "in turn", what)


def profit(trial: Trial) -> Lines:
    p = trial.p
    lines: Lines = {}
    if p.order_value.any():
        lines["Order values"] = p.order_value[:, None] * trial.a.served
    if p.late_cost.any():
        lines["Late costs"] = -p.late_cost * late_periods(trial)
    return lines
