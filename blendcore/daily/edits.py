"""Changes made by hand to a schedule's transfers, step by step so that they can be undone."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from blendcore.daily.fitting import fitted
from blendcore.daily.stability import steadied
from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.instance.scope import LARGEST_NUMBER
from blendcore.instance.validation import validate
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay

Place = tuple[int, int]  # the positions of a connection and a period
_PIN = re.compile(r"([0-9]{1,6})_([0-9]{1,6})_([0-9]{1,16}(?:\.[0-9]{1,20})?(?:e-[0-9]{1,3})?|x)")


class Pin(NamedTuple):
    """An amount that the planner has decided. None takes the decision back."""

    arc: int
    period: int
    amount: float | None


@dataclass(frozen=True, eq=False)
class Edits:
    """A schedule and what has been done to it. Each change gives a new `Edits`."""

    plant: Instance
    original: Schedule
    steps: tuple[tuple[Pin, ...], ...] = ()

    @property
    def pins(self) -> dict[Place, float]:
        """What a repair keeps: every place that was touched, with 0 where a transfer was taken."""
        last = {(pin.arc, pin.period): pin.amount for step in self.steps for pin in step}
        return {place: amount for place, amount in last.items() if amount is not None}

    @property
    def flow(self) -> np.ndarray:
        flow = np.array(self.original.flow)
        for place, amount in self.pins.items():
            flow[place] = amount
        return flow

    def schedule(self) -> Schedule:
        """Purchases, withdrawals and liftings follow the transfers, where that pays."""
        kept = fitted(self.plant, replace(self.original, flow=self.flow))
        anew = Schedule(kept.flow)
        one, other = replay(self.plant, kept), replay(self.plant, anew)
        return anew if other.holds and other.profit > one.profit else kept

    def change(self, place: Place, amount: float, to: Place | None = None) -> Self:
        """Set a transfer's amount, perhaps in another place, where it joins what is there."""
        if to is None or to == place:
            return self._after(Pin(*place, _checked(amount)))
        return self._after(Pin(*place, 0.0), Pin(*to, _sum(amount, self.flow[to])))

    def add(self, place: Place, amount: float) -> Self:
        return self._after(Pin(*place, _sum(amount, self.flow[place])))

    def delete(self, place: Place) -> Self:
        return self._after(Pin(*place, 0.0))

    def pin(self, place: Place) -> Self:
        return self._after(Pin(*place, float(self.flow[place])))

    def restore(self, place: Place) -> Self:
        """As in the original schedule, and free for a repair to change."""
        return self._after(Pin(*place, None))

    def undo(self) -> Self:
        return replace(self, steps=self.steps[:-1])

    def _after(self, *pins: Pin) -> Self:
        return replace(self, steps=(*self.steps, pins))

    def pinned_plant(self, cost: float = 0.0) -> Instance:
        """The instance in which the changes are fixed flows, and the rest is left to the solver.
        A `cost` per unit keeps the rest near this schedule."""
        fixed, planned = (np.array(self.plant.data[n]) for n in ("fixed_flow", "planned_flow"))
        lengths = self.plant.period_length.values
        least, most = self.plant.min_flow.values * lengths, self.plant.max_flow.values * lengths
        for place, amount in self.pins.items():
            within = min(max(amount, least[place]), most[place])
            fixed[place] = within if abs(within - amount) <= 1e-6 * amount else amount
            if planned[place] == fixed[place]:  # or it would be taken for a frozen transfer
                planned[place] = np.nan
        plant = self.plant.replace(fixed_flow=fixed, planned_flow=planned)
        validate(plant)
        return steadied(plant, self.flow, 0, cost) if cost else plant

    def to_text(self) -> str:
        """A short form for a page's address."""
        return "~".join(
            "*".join(f"{arc}_{t}_{'x' if amount is None else repr(amount)}" for arc, t, amount in s)
            for s in self.steps
        )

    def with_text(self, text: str) -> Self:
        """The inverse of `to_text`."""
        steps = (tuple(map(self._pin, step.split("*"))) for step in text.split("~") if step)
        return replace(self, steps=tuple(steps))

    def _pin(self, text: str) -> Pin:
        arcs, periods = self.original.flow.shape
        if not (found := _PIN.fullmatch(text)) or int(found[1]) >= arcs or int(found[2]) >= periods:
            what = "its list of changes is damaged, or is for another plant. Make them again."
            raise InputError(Problem("The page's address", what))
        amount = None if found[3] == "x" else _checked(float(found[3]))
        return Pin(int(found[1]), int(found[2]), amount)


def _checked(amount: float) -> float:
    if not 0 <= amount < LARGEST_NUMBER:
        what = f"{amount:g} cannot be moved. Give a number from 0 to below 1e15."
        raise InputError(Problem("Amount", what))
    return float(amount) + 0.0


def _sum(amount: float, there: float) -> float:
    """Without the last binary digit's noise, which would be shown."""
    return _checked(float(f"{_checked(amount) + there:.15g}"))
