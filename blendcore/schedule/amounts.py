"""What a schedule moves, buys, withdraws and leaves in each tank."""

from dataclasses import dataclass

import numpy as np

from blendcore.schedule.arrays import Arrays, once
from blendcore.schedule.choices import best_purchases, best_withdrawals
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.tolerances import Figures, allowance, stock_allowance

_DUST = 1e-7


@dataclass(frozen=True, eq=False)
class Amounts:
    """`flow`, `runs` and `from_empty` are over (arc, period), `served` is over (order, period), and
    the others are over (tank, period).

    An entry of the schedule that is no amount (negative, or not a number) counts as 0 here.
    `change` is the level less the opening stock, which keeps its digits beside a huge stock.
    `moved` is the size of the tank's movements so far, and `trace` a stock that is only rounding.
    """

    flow: np.ndarray
    runs: np.ndarray
    inflow: np.ndarray
    outflow: np.ndarray
    purchase: np.ndarray
    withdrawal: np.ndarray
    served: np.ndarray
    shortfall: np.ndarray
    start: np.ndarray
    change: np.ndarray
    level: np.ndarray
    moved: np.ndarray
    trace: np.ndarray
    drawn_empty: np.ndarray
    from_empty: np.ndarray


def follow_amounts(p: Arrays, schedule: Schedule) -> Amounts:
    flow = usable(schedule.flow, p.max_flow.shape)
    served = usable(schedule.served, p.order_max_rate.shape)
    inflow, outflow = p.by_tank(p.destination, flow), p.by_tank(p.origin, flow)
    ordered = p.by_tank(p.order_at, served)
    cargo = np.where(p.is_supply[:, None], ordered, 0.0)
    net = p.arrival + (inflow - outflow) + np.where(p.is_supply[:, None], ordered, -ordered)
    untouched = np.cumsum(np.where(p.is_header[:, None], 0.0, net), axis=1)

    if schedule.purchase is None:
        purchase = best_purchases(p, untouched)
    else:
        purchase = usable(schedule.purchase, untouched.shape)
    if schedule.withdrawal is None:
        withdrawal = best_withdrawals(p, untouched)
    else:
        withdrawal = usable(schedule.withdrawal, untouched.shape)
    busy = np.maximum.reduce([inflow, outflow, ordered])
    # Before a tank's first transfer there is no size to judge a solver's dust by, so drop it.
    dust = _DUST * flow.max(initial=0.0) * (busy.cumsum(axis=1) == 0)
    purchase = _swept(purchase, np.fmax(p.fixed_purchase, 0.0), p.max_purchase, dust)
    withdrawal = _swept(withdrawal, np.fmax(p.fixed_withdrawal, p.min_demand), p.max_demand, dust)
    moved = _size(p, np.maximum.reduce([busy, purchase, withdrawal]))
    purchase = _snapped(purchase, 0.0, p.max_purchase, moved)
    withdrawal = _snapped(withdrawal, firm_demand(p), p.max_demand, moved)

    change = untouched + np.cumsum(purchase - withdrawal, axis=1)
    level = p.opening[:, None] + change
    start = np.column_stack([p.opening, level[:, :-1]])
    at_hand = start + p.arrival + purchase + cargo + inflow * p.mixes_on_the_way[:, None]
    # The allowance forgives drawing a tank down a hair too far, but not drawing on nothing.
    trace = stock_allowance(p, np.zeros(1), moved)
    empty = (at_hand <= trace) & (outflow > 2 * at_hand) & (outflow > 0)
    return Amounts(
        flow=flow,
        runs=flow > 0,
        inflow=inflow,
        outflow=outflow,
        purchase=purchase,
        withdrawal=withdrawal,
        served=served,
        shortfall=np.maximum(p.min_demand - withdrawal, 0.0),
        start=start,
        change=change,
        level=level,
        moved=moved,
        trace=trace,
        drawn_empty=empty,
        from_empty=empty[p.origin] & (flow > 0),
    )


def firm_demand(p: Arrays) -> np.ndarray:
    """The least that must be withdrawn: the demand, unless it may fall short at a penalty."""
    return np.where(np.isinf(p.shortfall_penalty), p.min_demand, 0.0)


def usable(given: np.ndarray | None, shape: tuple[int, ...]) -> np.ndarray:
    if given is None or np.shape(given) != shape:
        return np.zeros(shape)
    amounts = np.asarray(given, dtype=float)
    return np.where(np.isfinite(amounts) & (amounts > 0), amounts, 0.0)


def _size(p: Arrays, movements: np.ndarray) -> np.ndarray:
    """Each tank's largest movement so far. Its widest connection may cut that, to a hundredth."""
    largest = np.maximum.accumulate(movements, axis=1)
    return np.clip(_widest(p), largest / 100, largest)


@once
def _widest(p: Arrays) -> np.ndarray:
    widest = np.zeros(len(p.tanks))
    for ends in (p.origin, p.destination):
        np.maximum.at(widest, ends, p.max_flow.max(axis=1))
    return widest[:, None]


def _swept(
    amounts: np.ndarray, asked: np.ndarray, most: np.ndarray, dust: np.ndarray
) -> np.ndarray:
    """A speck that nothing asks for counts as 0. All rules are then checked without it."""
    return np.where((asked == 0) & (amounts <= np.minimum(dust, _DUST * most)), 0.0, amounts)


def _snapped(
    amounts: np.ndarray, least: Figures, most: np.ndarray, moved: np.ndarray
) -> np.ndarray:
    """Put near misses on their limit, so that they add up in the level, where they are checked."""
    within = np.clip(amounts, least, most)
    return np.where(abs(within - amounts) <= allowance(within, moved), within, amounts)
