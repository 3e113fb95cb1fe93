"""A difference in profit, split into new prices at the old schedule and the response to them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from blendcore.instance.fields import FIELDS, TABLES, keys_of
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.solve.result import Result
from blendcore.views import figures
from blendcore.views.tables.profit import ProfitLine, profit_lines

SPLIT = "First the new prices with the old schedule, and then what changing the schedule does."


@dataclass(frozen=True)
class Split:
    """Changes in profit by the words for them. As rounded, they add up to the difference of the
    two profits as rounded, which have the decimals of the figure `like`."""

    prices: dict[str, float]
    response: dict[str, float]
    like: float

    @property
    def of_prices(self) -> float:
        return sum(self.prices.values())

    @property
    def of_response(self) -> float:
        return sum(self.response.values())


@lru_cache(maxsize=16)
def split(old: Result, new: Result) -> Split | None:
    """None unless both runs have a schedule, and share their currency and unit."""
    a, b = old.instance, new.instance
    if old.schedule is None or new.schedule is None:
        return None
    if (a.currency, a.amount_unit) != (b.currency, b.amount_unit):
        return None
    return _split(a, old.schedule, b, new.schedule)


def _split(a: Instance, old: Schedule, b: Instance, new: Schedule) -> Split:
    before, after = profit_lines(a, old), profit_lines(b, new)
    between = profit_lines(repriced(a, b), old)
    prices = {line.price_words: step for line, _, step in _steps(before, between)}
    response = {
        line.response_words(more, step, a.amount_unit): step
        for line, more, step in _steps(between, after)
    }
    was, now = (sum(line.money for line in lines.values()) for lines in (before, after))
    like = max(abs(was), abs(now))
    parts = [sum(prices.values()), sum(response.values())]
    totals = figures.adding_up(parts, like, figures.shown_change(was, now))
    shown = [
        {words: step for words, step in zip(part, steps, strict=True) if step}
        for part, total in zip((prices, response), totals, strict=True)
        for steps in [figures.adding_up(list(part.values()), like, total)]
    ]
    return Split(shown[0], shown[1], like)


def _steps(
    before: dict[str, ProfitLine], after: dict[str, ProfitLine]
) -> list[tuple[ProfitLine, float, float]]:
    """Each line that changes, with the change in its amount and in its money."""
    found = []
    for name, line in (before | after).items():
        was, now = (
            side.get(name, line._replace(money=0.0, amount=0.0)) for side in (before, after)
        )
        if step := figures.change(was.money, now.money):
            found.append((line, now.amount - was.amount, step))
    return found


def repriced(old: Instance, new: Instance) -> Instance:
    """The old plant with the new one's prices and costs, at the places that both have.

    A penalty that turns into a firm limit, or back, is no change of price.
    """
    shared = {dim: _shared(old, new, dim) for dim in ("tank", "arc", "period", "quality", *TABLES)}
    values = {}
    for name, field in FIELDS.items():
        if field.unit.startswith("money"):
            here, there = (np.ix_(*(shared[dim][side] for dim in field.dims)) for side in (0, 1))
            values[name] = prices = old.data[name].values.copy()
            was, now = prices[here], new.data[name].values[there]
            prices[here] = np.where(np.isfinite(was) & np.isfinite(now), now, was)
    return old.replace(**values)


def _shared(old: Instance, new: Instance, dim: str) -> tuple[list[int], list[int]]:
    """The positions, in each plant, of the places that both have."""
    position = {label: i for i, label in enumerate(_labels(new, dim))}
    pairs = [(i, position[each]) for i, each in enumerate(_labels(old, dim)) if each in position]
    return [i for i, _ in pairs], [j for _, j in pairs]


def _labels(plant: Instance, dim: str) -> list[Any]:
    if dim == "arc":
        return plant.arcs
    keys = [key.name for key in keys_of(dim)] if dim in TABLES else []
    return list(zip(*(map(str, plant.data[key].values) for key in keys or [dim]), strict=True))
