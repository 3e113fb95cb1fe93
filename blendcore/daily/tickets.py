"""What an operator is handed: a ticket for each blend, delivery, lifting and cargo.

Levels and qualities are those of the schedule that is given, which should be the one as printed.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from blendcore.daily.grade_view import seen_by
from blendcore.instance.plant import Instance, Period
from blendcore.rules.values import Values
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import Fault, Replay, replay

_NEAR = 1e-5  # of a limit, for a blend that no spec binds yet


class Job(StrEnum):
    CARGO = "Cargo"
    BLEND = "Blend"
    DELIVERY = "Delivery"
    LIFTING = "Lifting"


class Line(NamedTuple):
    """A transfer, with its source's stock at the start and the end of the period."""

    source: str
    amount: float
    before: float | None
    after: float | None


class Check(NamedTuple):
    """An expected quality against the specs of `grade`, for which it `counts` with blend values.

    A spec is not `binding` on a blend that more is added to before the spec applies.
    """

    quality: int
    value: float
    grade: str = ""
    counts: float = np.nan
    least: float = -np.inf
    most: float = np.inf
    within: bool = True
    binding: bool = True


@dataclass(frozen=True)
class Ticket:
    """`balance` leads from the tank's stock at the start to that at the end, if it keeps any."""

    job: Job
    period: Period
    tank: str
    lines: list[Line]
    balance: dict[str, float]
    checks: list[Check]
    faults: list[Fault]
    order: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def amount(self) -> float:
        return sum(line.amount for line in self.lines)


class Office:
    """Writes out the tickets of one schedule."""

    def __init__(self, plant: Instance, schedule: Schedule) -> None:
        self.plant, self.schedule, self.flow = plant, schedule, schedule.flow
        self.tanks, self.periods, self.arcs = plant.tanks, plant.periods, plant.arcs
        self.v, self.outcome = Values(plant.data), replay(plant, schedule)
        self.levels = np.column_stack([self.v.opening, self.outcome.level.values])
        self.inflow, self.outflow = self.v.enters @ self.flow, self.v.leaves @ self.flow
        self.order_at = self.v.positions(self.v.order_tank, "tank")
        self._seen = {
            self.tanks.index(grade): replay(seen_by(plant, grade), schedule)
            for grade in set(self.v.uplift_tank)
        }

    def tickets(self, t: int) -> list[Ticket]:
        """Those of one period, in the order in which material passes through the plant."""
        moving = np.flatnonzero(self.outcome.served.values[:, t] > 0).tolist()
        found = [self._order(o, t) for o in moving]
        for n in np.flatnonzero(self.inflow[:, t] > 0).tolist():
            arcs = np.flatnonzero((self.v.destination == n) & (self.flow[:, t] > 0)).tolist()
            if not self.v.is_demand[n]:
                found.append(self._blend(n, arcs, t))
            else:
                parts = [arcs] if self.v.spec_on_mix[n] else [[arc] for arc in arcs]
                found += [self._delivery(n, part, t) for part in parts]
        return sorted(found, key=lambda ticket: list(Job).index(ticket.job))

    def _blend(self, n: int, arcs: list[int], t: int) -> Ticket:
        v, noun = self.v, self.plant.period_name or "period"
        outlets = v.origin == n
        draws = (at for at in range(t + (not v.is_running[n]), v.periods) if self.outflow[n, at])
        drawn = next(draws, t)
        sends = outlets & (self.flow[:, drawn] > 0) & (drawn > t or v.is_running[n])
        used = np.flatnonzero(sends).tolist()
        final = bool(used) and not self.inflow[n, t + 1 : drawn + 1].any()

        def made(outcome: Replay) -> np.ndarray:
            if v.is_running[n] and used and drawn == t:
                return outcome.stream_quality.values[:, used[0], t]
            return outcome.quality.values[:, n, t]

        judges = [(n, self.tanks[n], final)] + [
            (end, " → ".join(self.arcs[arc]), final and not v.spec_on_mix[end])
            for arc in used
            if v.is_demand[end := int(v.destination[arc])]
        ]
        checks = [
            check
            for grade, place, binding in judges
            for check in self._against(made(self._view(grade)), grade, drawn, place, binding)
        ]
        ends = ", ".join(self.arcs[arc][1] for arc in used)
        notes = ["It stays in stock to the end of the plan."]
        if used:
            when = f"in the same {noun}" if drawn == t else f"in {self.periods[drawn]}"
            notes = [f"Goes on to {ends} {when}." + " More is added before that." * (not final)]
        if v.is_running[n] and not v.is_header[n]:
            notes.append("A running tank: what enters mixes with its stock, also as it is drawn.")
        if v.settling[n]:
            ready = v.starts >= (v.ends[t] + v.settling[n]) * (1 - 1e-9)
            until = f"before {self.periods[np.argmax(ready)]}" if ready.any() else "in this plan"
            notes.append(f"It must settle: do not draw it {until}.")
        return self._transfers(Job.BLEND, n, arcs, t, _joined(made(self.outcome), checks), notes)

    def _delivery(self, n: int, arcs: list[int], t: int) -> Ticket:
        mixed = self.v.spec_on_mix[n]

        def made(outcome: Replay) -> np.ndarray:
            if mixed:
                return outcome.mixture_quality.values[:, n, t]
            return outcome.stream_quality.values[:, arcs[0], t]

        place = self.tanks[n] if mixed else " → ".join(self.arcs[arcs[0]])
        checks = _joined(made(self.outcome), self._against(made(self._view(n)), n, t, place, True))
        notes = ["The specs hold on the mixture of these streams."] if len(arcs) > 1 else []
        return self._transfers(Job.DELIVERY, n, arcs, t, checks, notes)

    def _transfers(
        self, job: Job, n: int, arcs: list[int], t: int, checks: list[Check], notes: list[str]
    ) -> Ticket:
        lines = [self._line(int(self.v.origin[arc]), self.flow[arc, t], t) for arc in arcs]
        pairs = {self.arcs[arc] for arc in arcs}
        tanks = {tank for pair in pairs for tank in pair}
        faults = [f for f in self._faults(t) if f.tank in tanks or pairs.intersection(f.arcs)]
        balance = self._balance(n, t, self.flow[arcs, t].sum(), 0.0)
        period, tank = self.periods[t], self.tanks[n]
        return Ticket(job, period, tank, lines, balance, checks, faults, notes=notes)

    def _line(self, source: int, amount: float, t: int) -> Line:
        before, after = (None, None) if self.v.is_header[source] else self.levels[source, t : t + 2]
        return Line(self.tanks[source], float(amount), before, after)

    def _order(self, o: int, t: int) -> Ticket:
        v, n, served = self.v, int(self.order_at[o]), self.outcome.served.values[o]
        name, amount, tank = v.order_name[o], float(served[t]), self.tanks[n]
        rest = served[t + 1 :].any()
        notes = [f"It goes on until {self.periods[served.nonzero()[0][-1]]}."] if rest else []
        notes = notes or ["This completes it."]
        if v.order_berth[o]:
            notes.append(f"Berth: {v.order_berth[o]}.")
        if v.is_supply[n]:
            values = v.cargo_quality[:, o]
            for other in (v.arrival_quality[:, n, t], v.opening_quality[:, n]):
                values = np.where(np.isnan(values), other, values)
            job, line, checks = Job.CARGO, Line(name, amount, None, None), _joined(values, [])
        else:
            job, line, checks = Job.LIFTING, self._line(n, amount, t), []
            notes.append(f"Its qualities are on the tickets of the deliveries into {tank}.")
        faults = [fault for fault in self._faults(t) if fault.order == name or fault.place == tank]
        balance = self._balance(n, t, 0.0, amount)
        return Ticket(job, self.periods[t], tank, [line], balance, checks, faults, name, notes)

    def _balance(self, n: int, t: int, received: float, ordered: float) -> dict[str, float]:
        if self.v.is_header[n] or not (self.v.max_level[n].any() or self.v.opening[n]):
            return {}
        sign = 1 if self.v.is_supply[n] else -1
        orders = self.outcome.served.values[self.order_at == n, t].sum() - ordered
        others = {
            "Other receipts": self.inflow[n, t] - received,
            "Arrivals": self.v.arrival[n, t],
            "Bought": self.outcome.purchase.values[n, t],
            "Other orders" if ordered else "Orders": sign * orders,
            "Drawn": -self.outflow[n, t],
            "Withdrawn": -self.outcome.withdrawal.values[n, t],
        }
        dust = 1e-12 * (received + ordered)
        return {
            "Before": self.levels[n, t],
            "This ticket": received + sign * ordered,
            **{label: amount for label, amount in others.items() if abs(amount) > dust},
            "After": self.levels[n, t + 1],
        }

    def _view(self, grade: int) -> Replay:
        return self._seen.get(grade, self.outcome)

    def _faults(self, t: int) -> list[Fault]:
        return [fault for fault in self.outcome.faults if fault.period == self.periods[t]]

    def _against(
        self, values: np.ndarray, grade: int, t: int, place: str, binding: bool
    ) -> Iterator[Check]:
        """Where a spec binds, the verdict is the replay's own."""
        off = {f.quality for f in self._faults(t) if f.place == place and f.rule.endswith("spec")}
        for q, value in enumerate(values):
            least, most = self.v.spec_min[q, grade, t], self.v.spec_max[q, grade, t]
            if np.isnan(value) or not np.isfinite([least, most]).any():
                continue
            slack = _NEAR * abs(value) - self.v.spec_margin[q]
            near = bool(least - slack <= value <= most + slack)
            within = self.plant.qualities[q] not in off if binding else near
            yield Check(q, np.nan, self.tanks[grade], value, least, most, within, binding)


def _joined(values: np.ndarray, checks: Iterable[Check]) -> list[Check]:
    """Every known quality, once for each spec that it has."""
    found = list(checks)
    return [
        check._replace(value=value)
        for q, value in enumerate(values)
        if not np.isnan(value)
        for check in [check for check in found if check.quality == q] or [Check(q, value)]
    ]
