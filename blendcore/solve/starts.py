"""Earlier schedules and results that a run starts from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.solve.result import Result

Starts = Schedule | Result | Iterable[Schedule | Result] | None


@dataclass(frozen=True, eq=False)
class Start:
    """A start in the order of the run's instance. `position` is its place among those given."""

    position: int
    schedule: Schedule | None
    bound: float | None = None


def gather_starts(instance: Instance, given: Starts) -> list[Start]:
    if given is None:
        return []
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    listed: list[Any] = list(given) if several else [given]  # type: ignore[arg-type]
    return [_start(instance, position, each) for position, each in enumerate(listed)]


def _start(instance: Instance, position: int, given: object) -> Start:
    where = f"Start {position + 1}"
    if isinstance(given, Result):
        if given.instance is instance or given.instance.data.equals(instance.data):
            # A result without a reason is of an earlier release, whose bounds could be wrong.
            trusted = given.reason and not given.warnings
            return Start(position, given.schedule, given.bound if trusted else None)
        return Start(position, given.schedule and carried(given.schedule, given.instance, instance))
    if not isinstance(given, Schedule):
        what = f"a {type(given).__name__} cannot be used. Give a Schedule or a Result."
        raise InputError(Problem(where, what))
    shape = (len(instance.arcs), len(instance.periods))
    if np.shape(given.flow) != shape:
        what = (
            f"its flows have the shape {np.shape(given.flow)}, and the plant has {shape[0]} "
            f"connections and {shape[1]} periods. Give its Result, which is matched by names."
        )
        raise InputError(Problem(where, what))
    return Start(position, given)


def carried(schedule: Schedule, old: Instance, instance: Instance) -> Schedule:
    """A schedule of `old`, matched by names: what is gone is left out, and what is new is idle."""
    periods = _matches(list(map(str, old.periods)), list(map(str, instance.periods)))

    def moved(amounts: np.ndarray | None, before: Sequence[Any], now: Sequence[Any]) -> Any:
        if amounts is None:
            return None
        places = _matches(before, now)
        table = np.zeros((len(now), len(instance.periods)))
        table[np.ix_(places[1], periods[1])] = amounts[np.ix_(places[0], periods[0])]
        return table

    return Schedule(
        moved(schedule.flow, old.arcs, instance.arcs),
        moved(schedule.purchase, old.tanks, instance.tanks),
        moved(schedule.withdrawal, old.tanks, instance.tanks),
        moved(schedule.served, old.order_name.values.tolist(), instance.order_name.values.tolist()),
    )


def _matches(before: Sequence[Any], now: Sequence[Any]) -> np.ndarray:
    """The positions, in each list, of the names that both have."""
    position = {name: i for i, name in enumerate(now)}
    pairs = [(i, position[name]) for i, name in enumerate(before) if name in position]
    return np.array(pairs, int).reshape(-1, 2).T
