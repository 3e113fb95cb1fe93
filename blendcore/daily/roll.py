"""Starting from today: the plan without its past, from the stocks that were measured."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from blendcore.daily import clocks, commitments, stability
from blendcore.daily.fitting import fitted
from blendcore.daily.horizon import Fill, moved
from blendcore.daily.past import Past
from blendcore.daily.period_labels import next_labels, position_of
from blendcore.daily.readings import Readings
from blendcore.daily.stocks import with_stocks
from blendcore.errors import InputError, Problem
from blendcore.instance.fields import TABLES
from blendcore.instance.plant import Instance, Period
from blendcore.instance.scope import check_dimensions
from blendcore.instance.validation import validate
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import Fault, replay


@dataclass(frozen=True, eq=False)
class Morning:
    """Today's plan before it is solved.

    `old` is the rest of the old schedule, and `faults` are the rules that it now breaks within
    the old horizon. `refitted` says that it needs other purchases, withdrawals or liftings.
    `filled` and `carried` tell what the added periods were given, and what came from the past.
    """

    plant: Instance
    past: Past
    readings: Readings
    old: Schedule
    faults: tuple[Fault, ...]
    refitted: bool
    filled: tuple[str, ...]
    carried: tuple[str, ...]

    @property
    def good_periods(self) -> int:
        """For how many periods from today the old schedule holds."""
        broken = {fault.period for fault in self.faults}
        periods = self.plant.periods[: self.old.flow.shape[1]]
        return next((t for t, label in enumerate(periods) if label in broken), len(periods))

    @property
    def start(self) -> Schedule:
        """The old schedule in the new horizon, for the solver to begin from."""
        added = len(self.plant.periods) - self.old.flow.shape[1]
        return Schedule(np.pad(self.old.flow, ((0, 0), (0, added))))

    def plan(self, freeze: int = 0, change_cost: float | None = None) -> Instance:
        """The instance to solve, with the first periods' transfers kept and changes charged."""
        if not 0 <= freeze <= self.good_periods:
            most = self.good_periods
            what = f"{freeze} periods cannot be frozen. Give from 0 to {most}."
            if freeze > 0 and self.faults:
                what += f" After that the old schedule breaks: {self.faults[0]}"
            raise InputError(Problem("Freeze", what))
        plant = stability.steadied(self.plant, self.old.flow, freeze, change_cost)
        validate(plant)
        return plant


def roll_forward(
    plant: Instance,
    schedule: Schedule,
    today: Period,
    readings: Readings | None = None,
    add: int | Sequence[Period] | None = None,
    fill: Fill = Fill.PATTERN,
    release: bool = False,
) -> Morning:
    """`readings` are taken at the start of `today`. `add` is a number of periods or their labels;
    by default as many are added as are dropped. `release` frees the planner's fixed transfers."""
    drop, readings = position_of(plant, today, "Today"), readings or Readings.none(plant)
    readings.check(plant)
    added = _added(plant, drop, drop if add is None else add)
    past = Past(plant, schedule, drop)
    notes: list[str] = []
    now = stability.thawed(plant)
    now = with_stocks(now.replace(fixed_flow=np.nan) if release else now, past, readings, notes)
    for carry in (
        clocks.with_waits,
        clocks.with_runs,
        commitments.with_orders_left,
        commitments.with_totals_left,
    ):
        now = carry(now, past, notes)
    now = commitments.with_windows(now, drop, bool(added), notes)
    rolled, filled = moved(now, drop, added, fill)
    if added and (plant.closing_target.values.any() or plant.closing_value.values.any()):
        notes.append(f"Closing targets and values now apply at the end of {added[-1]}.")
    validate(rolled)

    remainder = moved(now, drop, [])[0]
    rest = _rest(past, remainder)
    old = fitted(remainder, rest)
    faults = replay(remainder, old).faults
    carried = tuple(dict.fromkeys(notes))
    return Morning(rolled, past, readings, old, faults, old is not rest, tuple(filled), carried)


def _added(plant: Instance, drop: int, add: int | Sequence[Period]) -> list[Period]:
    count = add if isinstance(add, int) else len(add)
    if count < 0:
        raise InputError(Problem("Periods to add", f"{count} cannot be used. Give 0 or more."))
    size = len(plant.periods) - drop + count
    rows = {axis: plant.data.sizes[axis] for axis in TABLES}
    check_dimensions(len(plant.tanks), len(plant.arcs), size, len(plant.qualities), rows)
    return next_labels(plant.periods, add) if isinstance(add, int) else list(add)


def _rest(past: Past, remainder: Instance) -> Schedule:
    outcome, ahead = past.outcome, slice(past.count, None)
    orders = past.values.positions(remainder.order_name.values, "order")
    return Schedule(
        past.schedule.flow[:, ahead],
        outcome.purchase.values[:, ahead],
        outcome.withdrawal.values[:, ahead],
        outcome.served.values[orders, ahead] if orders.size else None,
    )
