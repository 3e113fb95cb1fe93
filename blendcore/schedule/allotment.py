"""When orders and cargoes move, for a schedule that does not say.

Orders are placed one after another, each within its window, its rates, its berth's free periods
and what its tank can spare or take without harm to any later period. That is done in a few ways,
and the best outcome is kept. It is a rule of thumb, and can miss an allotment that would hold.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from blendcore.schedule.amounts import firm_demand, usable
from blendcore.schedule.arrays import Arrays
from blendcore.schedule.checks.orders import terms
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.tolerances import allowance, differs, falls_short
from blendcore.schedule.trial import Trial


def allotted(p: Arrays, schedule: Schedule) -> Trial:
    """The trial of a schedule, with its orders allotted if it leaves them open."""
    if schedule.served is not None or not len(p.order_name):
        return Trial(p, schedule)
    room, o = _room(p, schedule), terms(p)
    rows = range(len(p.order_name))
    ways = (
        sorted(rows, key=lambda i: o.first[i]),
        sorted(rows, key=lambda i: (p.order_optional[i], o.last[i], o.due[i], o.first[i])),
        sorted(rows, key=lambda i: -p.late_cost[i, 0]),
    )
    # What is under way cannot wait.
    queues = [sorted(queue, key=lambda i: not p.order_under_way[i]) for queue in ways]
    tried: dict[bytes, Trial] = {}

    def attempt(queue: list[int], quickest: bool) -> Trial:
        served = _placed(p, room, queue, quickest)
        if served.tobytes() not in tried:
            tried[served.tobytes()] = Trial(p, replace(schedule, served=served))
        return tried[served.tobytes()]

    best = None
    for queue, quickest in product(queues, (False, True)):
        trial = attempt(queue, quickest)
        merit = _merit(trial)
        for optional in [i for i in reversed(queue) if p.order_optional[i]]:
            fewer = [i for i in queue if i != optional]
            if (other := attempt(fewer, quickest)) is not trial and _merit(other) > merit:
                queue, trial, merit = fewer, other, _merit(other)
        if best is None or merit > best[0]:
            best = merit, trial
    assert best is not None
    return best[1]


def _merit(trial: Trial) -> tuple[int, float]:
    return -sum(1 for _ in trial.faults()), sum(trial.breakdown().values())


def _room(p: Arrays, schedule: Schedule) -> np.ndarray:
    """Over (tank, period): the most that a tank's orders can have moved by then."""
    flow, shape = usable(schedule.flow, p.max_flow.shape), p.arrival.shape
    bought, taken = np.nan_to_num(p.fixed_purchase), np.fmax(firm_demand(p), p.fixed_withdrawal)
    if schedule.purchase is not None:
        bought = usable(schedule.purchase, shape)
    if schedule.withdrawal is not None:
        taken = usable(schedule.withdrawal, shape)
    net = p.arrival + bought - taken + p.by_tank(p.destination, flow) - p.by_tank(p.origin, flow)
    floor = p.min_level.copy()
    floor[:, -1] = np.maximum(floor[:, -1], p.closing_target)
    opening, change = p.opening[:, None], net.cumsum(axis=1)
    return np.where(p.is_supply[:, None], p.max_level - opening - change, opening - floor + change)


def _placed(p: Arrays, room: np.ndarray, queue: list[int], quickest: bool) -> np.ndarray:
    """Each order starts as early as it can or, if `quickest`, moves in as few periods as it can."""
    o, served = terms(p), np.nan_to_num(p.fixed_served)
    for i in queue:
        tank = p.order_at[i]
        left = room[tank] - served[p.order_at == tank].sum(axis=0).cumsum()
        spare = np.minimum.accumulate(left[::-1])[::-1]
        free = o.window[i] & np.isnan(p.fixed_served[i]) & ~served[o.shares_berth[i]].any(axis=0)
        if p.order_in_turn[i]:
            free &= ~np.logical_or.accumulate(served[o.ahead[i]].any(axis=0)[::-1])[::-1]
        wanted = p.order_amount[i] - served[i].sum()
        if wanted <= allowance(p.order_amount[i]):
            continue
        tries = [_from(p, i, start, wanted, spare, free) for start in np.flatnonzero(free).tolist()]
        if whole := [x for x in tries if not differs(x.sum(), wanted)]:
            served[i] += min(whole, key=np.count_nonzero) if quickest else whole[0]
        elif tries and not p.order_optional[i]:
            served[i] += max(tries, key=np.sum)
    return served


def _from(
    p: Arrays, order: int, start: int, wanted: float, spare: np.ndarray, free: np.ndarray
) -> np.ndarray:
    """As much of the order as can move in each period from `start` on."""
    least, most = terms(p).least[order], p.order_max_rate[order]
    moves, done, crumb = np.zeros(len(free)), 0.0, float(allowance(wanted))
    for t in range(start, terms(p).last[order] + 1):
        amount = min(wanted - done, most[t], spare[t] - done) if free[t] else 0.0
        if wanted - done - amount > crumb and t + 1 < len(free):
            amount = min(amount, wanted - done - least[t + 1])  # leave enough for one more period
        if amount > crumb and not falls_short(amount, least[t]):
            moves[t], done = amount, done + amount
        elif p.order_unbroken[order]:
            break
        if wanted - done <= crumb:
            break
    return moves
