"""The rules of the plant, each with its sentence for a schedule that breaks it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Period
from blendcore.schedule.amounts import Amounts, firm_demand
from blendcore.schedule.arrays import Arrays
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.tolerances import quality_tolerance


@dataclass(frozen=True)
class Fault:
    """A broken rule. `place` is a tank or "origin → destination", and `message` a whole sentence.

    `period` is None for a schedule that does not fit the plant at all.
    """

    period: Period | None
    place: str
    rule: str
    message: str

    def __str__(self) -> str:
        return self.message


Faults = Iterator[Fault]


class Inspection:
    """Finds a schedule's faults one by one, so that asking whether there is any costs little."""

    def __init__(
        self, p: Arrays, schedule: Schedule, amounts: Amounts, stream_quality: np.ndarray
    ) -> None:
        self.p, self.schedule, self.a, self.stream_quality = p, schedule, amounts, stream_quality

    def __iter__(self) -> Faults:
        yield from self._entries()
        yield from self._connections()
        yield from self._tanks()
        yield from self._stocks()
        yield from self._trade()
        yield from self._specs()

    def _entries(self) -> Faults:
        """Every entry is an amount. A transfer below 0 is never rounding: its sign turns it on."""
        p, given, tolerance = self.p, self.schedule, self.a.tolerance
        for noun, entries, shape, least, fault in (
            ("transfer", given.flow, p.max_flow.shape, 0.0, self._on_arc),
            ("purchase", given.purchase, p.arrival.shape, -tolerance, self._on_tank),
            ("withdrawal", given.withdrawal, p.arrival.shape, -tolerance, self._on_tank),
        ):
            if entries is None and noun != "transfer":
                continue
            values = np.asarray(entries, dtype=float)
            if values.shape != shape:
                what = f"The {noun}s are for a plant with other tanks, connections or periods."
                yield Fault(None, "", "wrong plant", what)
                continue
            for i, t in np.argwhere(~np.isfinite(values) | (values < least)):
                what = f"has a {noun} of {values[i, t]:,.6g}, but it must be a number of 0 or more"
                yield fault(i, t, "not an amount", what)

    def _connections(self) -> Faults:
        p, flow = self.p, self.a.flow
        runs = flow > 0
        for arc, t in np.argwhere(runs & p.arc_outage):
            what = f"moves {self._amount(flow[arc, t])} while it is out of service"
            yield self._on_arc(arc, t, "outage", what)
        for arc, t in np.argwhere(runs & (p.fixed_flow == 0)):
            what = f"moves {self._amount(flow[arc, t])}, but this transfer is forbidden"
            yield self._on_arc(arc, t, "forbidden transfer", what)
        for arc, t in np.argwhere((p.fixed_flow > 0) & (~runs | self._differ(flow, p.fixed_flow))):
            moved, fixed = self._amounts(flow[arc, t], p.fixed_flow[arc, t])
            what = f"moves {moved}, but this transfer is fixed at {fixed}"
            yield self._on_arc(arc, t, "fixed transfer", what)
        for rule, broken, limits, words in (
            ("min flow", runs & self._above(p.min_flow, flow), p.min_flow, "less than its minimum"),
            ("max flow", self._above(flow, p.max_flow), p.max_flow, "more than its maximum"),
        ):
            for arc, t in np.argwhere(broken):
                moved, limit = self._amounts(flow[arc, t], limits[arc, t])
                yield self._on_arc(arc, t, rule, f"moves {moved}, {words} of {limit}")

    def _tanks(self) -> Faults:
        p, a = self.p, self.a
        for n, t in np.argwhere(p.tank_outage & (a.inflow + a.outflow > 0)):
            moved = self._amount(a.inflow[n, t] + a.outflow[n, t])
            yield self._on_tank(n, t, "outage", f"is out of service, but transfers move {moved}")
        for n, t in np.argwhere((a.inflow > 0) & (a.outflow > 0)):
            yield self._on_tank(n, t, "fill and draw", "is filled and drawn at once")
        for n, t in np.argwhere(self._drawn_empty()):
            what = f"is empty, but {self._amount(a.outflow[n, t])} is drawn from it"
            yield self._on_tank(n, t, "empty tank", what)
        for rule, moved_by, limits, verb in (
            ("max inflow", a.inflow, p.max_inflow, "receives"),
            ("max outflow", a.outflow, p.max_outflow, "sends"),
        ):
            for n, t in np.argwhere(self._above(moved_by, limits)):
                moved, limit = self._amounts(moved_by[n, t], limits[n, t])
                yield self._on_tank(n, t, rule, f"{verb} {moved}, more than its limit of {limit}")

    def _stocks(self) -> Faults:
        """A stock that stays beyond the same limit is one fault, and not one a period."""
        p, level = self.p, self.a.level
        low = self._above(p.min_level, level) & ~_unchanged(level, p.min_level)
        for n, t in np.argwhere(low & ~self._drawn_empty()):
            held, limit = self._amounts(level[n, t], p.min_level[n, t])
            what = f"ends with {held}, less than its minimum stock of {limit}"
            if level[n, t] < 0:
                what = f"is overdrawn by {self._amount(-level[n, t])}"
            yield self._on_tank(n, t, "min stock", what)
        high = self._above(level, p.max_level) | ~np.isfinite(level)
        for n, t in np.argwhere(high & ~_unchanged(level, p.max_level)):
            held, limit = self._amounts(level[n, t], p.max_level[n, t])
            what = f"ends with {held}, more than its maximum stock of {limit}"
            yield self._on_tank(n, t, "max stock", what)
        missed = self._above(p.closing_target, level[:, -1]) & (p.closing_target > 0)
        for (n,) in np.argwhere(missed):
            held, limit = self._amounts(level[n, -1], p.closing_target[n])
            what = f"ends with {held}, less than its closing target of {limit}"
            yield self._on_tank(n, -1, "closing target", what)

    def _trade(self) -> Faults:
        p, bought, taken = self.p, self.a.purchase, self.a.withdrawal
        firm = firm_demand(p)
        for rule, broken, amounts, limits in (
            ("max purchase", self._above(bought, p.max_purchase), bought, p.max_purchase),
            ("fixed purchase", self._differ(bought, p.fixed_purchase), bought, p.fixed_purchase),
            ("demand", self._above(firm, taken), taken, firm),
            ("max demand", self._above(taken, p.max_demand), taken, p.max_demand),
            (
                "fixed withdrawal",
                self._differ(taken, p.fixed_withdrawal),
                taken,
                p.fixed_withdrawal,
            ),
        ):
            for n, t in np.argwhere(broken):
                amount, limit = self._amounts(amounts[n, t], limits[n, t])
                gap = self._amount(abs(amounts[n, t] - limits[n, t]))
                what = _TRADE_WORDS[rule].format(amount=amount, limit=limit, gap=gap)
                yield self._on_tank(n, t, rule, what)

    def _specs(self) -> Faults:
        p = self.p
        for q, values in enumerate(self.stream_quality):
            tolerance = quality_tolerance(p, q, values)
            least, most = p.spec_min[q, p.destination], p.spec_max[q, p.destination]
            for rule, broken, limits, words in (
                ("min spec", values < least - tolerance, least, "below the minimum"),
                ("max spec", values > most + tolerance, most, "above the maximum"),
            ):
                for arc, t in np.argwhere(broken):
                    value, limit = _told_apart(values[arc, t], limits[arc, t], p.unit[q])
                    what = f"delivers {quoted(p.qualities[q])} at {value}, {words} of {limit}"
                    yield self._on_arc(arc, t, rule, what)

    def _drawn_empty(self) -> np.ndarray:
        return self.p.by_tank(self.p.origin, self.a.from_empty) > 0

    def _above(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        return these > those + self.a.tolerance

    def _differ(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        return abs(these - those) > self.a.tolerance

    def _amount(self, amount: float) -> str:
        return _figure(amount, 6, self.p.amount_unit)

    def _amounts(self, amount: float, limit: float) -> tuple[str, str]:
        return _told_apart(amount, limit, self.p.amount_unit)

    def _on_arc(self, arc: int, t: int, rule: str, what: str) -> Fault:
        origin, destination = self.p.arcs[arc]
        subject = f"connection {quoted(origin)} to {quoted(destination)}"
        return self._fault(t, f"{origin} → {destination}", rule, f"{subject} {what}")

    def _on_tank(self, tank: int, t: int, rule: str, what: str) -> Fault:
        name = self.p.tanks[tank]
        return self._fault(t, name, rule, f"tank {quoted(name)} {what}")

    def _fault(self, t: int, place: str, rule: str, clause: str) -> Fault:
        period, noun = self.p.periods[t], self.p.period_name or "period"
        named = str(period).casefold().startswith(noun.casefold())
        return Fault(period, place, rule, f"In {'' if named else noun + ' '}{period}, {clause}.")


_TRADE_WORDS = {
    "max purchase": "buys {amount}, more than its limit of {limit}",
    "fixed purchase": "buys {amount}, but this purchase is fixed at {limit}",
    "demand": "is short of its demand of {limit} by {gap}",
    "max demand": "has {amount} withdrawn, more than its maximum demand of {limit}",
    "fixed withdrawal": "has {amount} withdrawn, but this withdrawal is fixed at {limit}",
}


def _unchanged(level: np.ndarray, limit: np.ndarray) -> np.ndarray:
    same = np.zeros(level.shape, dtype=bool)
    same[:, 1:] = (level[:, 1:] == level[:, :-1]) & (limit[:, 1:] == limit[:, :-1])
    return same


def _figure(value: float, digits: int, unit: str) -> str:
    text = f"{value:,.0f}" if 10**digits <= abs(value) + 0.5 < 1e15 else f"{value:,.{digits}g}"
    return f"{text} {unit}".rstrip()


def _told_apart(value: float, limit: float, unit: str) -> tuple[str, str]:
    """Both figures, with as many digits as it takes to see that they differ."""
    for digits in range(6, 17):
        pair = _figure(value, digits, unit), _figure(limit, digits, unit)
        if pair[0] != pair[1]:
            break
    return pair
