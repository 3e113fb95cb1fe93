"""A broken rule, and how its sentence is put together."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Period
from blendcore.schedule.arrays import Arrays


@dataclass(frozen=True)
class Fault:
    """A broken rule. `message` is a whole sentence, and `place` is "origin → destination" or the
    name of a tank, a group or an order.

    `period` is None for a schedule that does not fit the plant at all. The other fields say what
    to mark on a chart: the tank or the connections at fault, and any group, order and quality.
    """

    period: Period | None
    place: str
    rule: str
    message: str
    tank: str = ""
    arcs: tuple[tuple[str, str], ...] = ()
    group: str = ""
    order: str = ""
    quality: str = ""

    def __str__(self) -> str:
        return self.message


Faults = Iterator[Fault]


class Wording:
    """Makes faults from positions. `what` goes on from the name of the place."""

    def __init__(self, p: Arrays) -> None:
        self.p = p

    def on_arc(self, arc: int, t: int, rule: str, what: str, quality: str = "") -> Fault:
        origin, end = pair = self.p.arcs[arc]
        period, text = self._sentence(t, f"connection {quoted(origin)} to {quoted(end)} {what}")
        return Fault(period, f"{origin} → {end}", rule, text, arcs=(pair,), quality=quality)

    def on_tank(self, tank: int, t: int, rule: str, what: str, quality: str = "") -> Fault:
        name, noun = self.p.tanks[tank], "header" if self.p.is_header[tank] else "tank"
        period, text = self._sentence(t, f"{noun} {quoted(name)} {what}")
        return Fault(period, name, rule, text, tank=name, quality=quality)

    def on_group(self, group: int, t: int, rule: str, what: str, arcs: Iterable[int]) -> Fault:
        name, pairs = self.p.group_name[group], tuple(self.p.arcs[arc] for arc in arcs)
        period, text = self._sentence(t, f"group {quoted(name)} {what}")
        return Fault(period, name, rule, text, arcs=pairs, group=name)

    def on_order(self, order: int, t: int, rule: str, what: str) -> Fault:
        name, tank = self.p.order_name[order], self.p.order_at[order]
        noun = "cargo" if self.p.is_supply[tank] else "order"
        period, text = self._sentence(t, f"{noun} {quoted(name)} {what}")
        return Fault(period, name, rule, text, tank=self.p.tanks[tank], order=name)

    def period(self, t: int) -> str:
        label, noun = str(self.p.periods[t]), self.p.period_name or "period"
        return label if label.casefold().startswith(noun.casefold()) else f"{noun} {label}"

    def amount(self, amount: float) -> str:
        return _figure(amount, 6, self.p.amount_unit)

    def amounts(self, amount: float, limit: float) -> tuple[str, str]:
        return told_apart(amount, limit, self.p.amount_unit)

    def _sentence(self, t: int, clause: str) -> tuple[Period, str]:
        return self.p.periods[t], f"In {self.period(t)}, {clause}."


def told_apart(value: float, limit: float, unit: str = "") -> tuple[str, str]:
    """Both figures, with as many digits as it takes to see that they differ."""
    for digits in range(6, 17):
        pair = _figure(value, digits, unit), _figure(limit, digits, unit)
        if pair[0] != pair[1]:
            break
    return pair


def _figure(value: float, digits: int, unit: str) -> str:
    text = f"{value:,.0f}" if 10**digits <= abs(value) + 0.5 < 1e15 else f"{value:,.{digits}g}"
    return f"{text} {unit}".rstrip()
