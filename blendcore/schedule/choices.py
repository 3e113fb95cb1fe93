"""The best purchases and withdrawals for given transfers, found exactly and without a solver.

Each tank is a problem of its own: choose an amount in each period, at a convex piecewise-linear
cost, so that the running total stays within limits. The least cost of each running total is convex
too, so it is a list of offers sorted by price. A floor on the total takes the cheapest offers for
good, a ceiling drops the dearest, and at the end every offer that pays is taken.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isfinite, isnan

import numpy as np

from blendcore.schedule.arrays import Arrays


@dataclass
class _Offer:
    period: int
    price: float
    amount: float


class _Book:
    """The amounts taken for good, and the offers still open, cheapest first."""

    def __init__(self, fixed: np.ndarray, *, early: bool) -> None:
        self.taken = np.nan_to_num(fixed)
        self.total = 0.0
        self.offers: list[_Offer] = []
        self.tie_break = 1 if early else -1

    def open_period(self, period: int, offers: list[tuple[float, float]]) -> None:
        self.total += self.taken[period]
        self.offers += [_Offer(period, price, amount) for price, amount in offers if amount > 0]
        self.offers.sort(key=lambda offer: (offer.price, self.tie_break * offer.period))

    def at_least(self, floor: float) -> None:
        while self.offers and self.total < floor:
            offer = self.offers[0]
            amount = min(offer.amount, floor - self.total)
            self.taken[offer.period] += amount
            self.total += amount
            offer.amount -= amount
            if offer.amount > 0:
                return
            del self.offers[0]

    def at_most(self, ceiling: float, *, spare_demand: bool = False) -> None:
        room = ceiling - self.total
        for offer in self.offers:
            if not (spare_demand and offer.price == -inf):
                offer.amount = max(0.0, min(offer.amount, room))
            if isfinite(room):
                room -= offer.amount
        self.offers = [offer for offer in self.offers if offer.amount > 0]

    def close(self, pays: Callable[[float], bool]) -> np.ndarray:
        for offer in self.offers:
            if pays(offer.price) and isfinite(offer.amount):
                self.taken[offer.period] += offer.amount
        return self.taken


def best_purchases(p: Arrays, untouched: np.ndarray) -> np.ndarray:
    """`untouched` is each tank's change of stock without purchases. Ties buy little, and late."""
    purchase = np.nan_to_num(p.fixed_purchase)
    for n in np.flatnonzero(p.is_supply & p.max_purchase.any(axis=1)).tolist():
        book = _Book(p.fixed_purchase[n], early=False)
        price = p.purchase_premium[n] + _cost_of_keeping(p, n)
        for t, fixed in enumerate(p.fixed_purchase[n]):
            book.open_period(t, [(price[t], p.max_purchase[n, t])] if isnan(fixed) else [])
            book.at_least((p.min_level[n, t] - p.opening[n]) - untouched[n, t])
            book.at_most((p.max_level[n, t] - p.opening[n]) - untouched[n, t])
        book.at_least((p.closing_target[n] - p.opening[n]) - untouched[n, -1])
        purchase[n] = book.close(lambda price: price < 0)
    return purchase


def best_withdrawals(p: Arrays, untouched: np.ndarray) -> np.ndarray:
    """`untouched` is each tank's change of stock without withdrawals. Ties take much, and early.

    Demand that must be met has the price −inf. Where it cannot be met, the withdrawal falls short
    and the tank keeps its least stock, as it would in the plant.
    """
    withdrawal = np.nan_to_num(p.fixed_withdrawal)
    for n in np.flatnonzero(p.is_demand).tolist():
        book = _Book(p.fixed_withdrawal[n], early=True)
        price = -_cost_of_keeping(p, n)
        for t, fixed in enumerate(p.fixed_withdrawal[n]):
            wanted = (price[t] - p.shortfall_penalty[n, t], p.min_demand[n, t])
            optional = (price[t], p.max_demand[n, t] - p.min_demand[n, t])
            book.open_period(t, [wanted, optional] if isnan(fixed) else [])
            book.at_least(untouched[n, t] - (p.max_level[n, t] - p.opening[n]))
            book.at_most(untouched[n, t] - (p.min_level[n, t] - p.opening[n]))
        book.at_most(untouched[n, -1] - (p.closing_target[n] - p.opening[n]), spare_demand=True)
        withdrawal[n] = book.close(lambda price: price <= 0)
    return withdrawal


def _cost_of_keeping(p: Arrays, tank: int) -> np.ndarray:
    """What one more unit costs when it stays in the tank from each period to the end."""
    return np.cumsum(p.holding_cost[tank, ::-1])[::-1] - p.closing_value[tank]
