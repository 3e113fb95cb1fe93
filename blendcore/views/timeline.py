"""What a schedule's chart and its table show: a window on it, the grade that each transfer makes,
and the times at which a tank must stand still."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance

NO_GRADE = -1


@dataclass(frozen=True)
class Window:
    """Some periods, by position, and some tanks or groups, by name. None stands for all."""

    periods: range | None = None
    places: Collection[str] | None = None

    def span(self, instance: Instance) -> range:
        return range(len(instance.periods)) if self.periods is None else self.periods

    def has(self, place: str) -> bool:
        return self.places is None or place in self.places

    def transfers(self, instance: Instance) -> np.ndarray:
        """Over (arc, period): whether a transfer is in the window."""
        chosen = np.array([self.has(a) or self.has(b) for a, b in instance.arcs], dtype=bool)
        for group, members in group_arcs(instance).items():
            chosen[members] |= self.has(group)
        return chosen[:, None] & np.isin(np.arange(len(instance.periods)), self.span(instance))


WHOLE = Window()


def arc_ends(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """The positions of each connection's origin and destination."""
    position = {tank: i for i, tank in enumerate(instance.tanks)}
    ends = np.array([[position[a], position[b]] for a, b in instance.arcs], dtype=int)
    return ends.reshape(-1, 2)[:, 0], ends.reshape(-1, 2)[:, 1]


def sent_and_received(instance: Instance, flow: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """What leaves and what enters each tank, over (tank, period)."""
    tanks, (origin, destination) = np.arange(len(instance.tanks))[:, None], arc_ends(instance)
    return (tanks == origin) @ flow, (tanks == destination) @ flow


def group_arcs(instance: Instance) -> dict[str, list[int]]:
    """The positions of each group's connections."""
    position = {arc: i for i, arc in enumerate(instance.arcs)}
    groups: dict[str, list[int]] = {name: [] for name in instance.group_name.values}
    members = (instance.member_group, instance.member_origin, instance.member_destination)
    for group, a, b in zip(*(column.values for column in members), strict=True):
        groups[group].append(position[a, b])
    return groups


def grades(instance: Instance, flow: np.ndarray) -> np.ndarray:
    """Over (arc, period): the position of the demand tank that a transfer is on its way to.

    That is where the largest of the next draws from its destination goes. What stays in stock
    has `NO_GRADE`.
    """
    origin, destination = arc_ends(instance)
    is_demand = instance.data["kind"].values == Kind.DEMAND
    heading = np.where(is_demand, np.arange(len(is_demand)), NO_GRADE)
    found = np.full(flow.shape, NO_GRADE)
    for t in reversed(range(flow.shape[1])):
        moving = [arc for arc in np.argsort(flow[:, t], kind="stable") if flow[arc, t] > 0]
        largest = {origin[arc]: destination[arc] for arc in moving}
        senders, receivers = list(largest), list(largest.values())
        for _ in senders:  # headers and running tanks may follow one another within the period
            if np.array_equal(heading[senders], heading[receivers]):
                break
            heading[senders] = heading[receivers]
        found[moving, t] = heading[destination[moving]]
    return found


def settling(instance: Instance, flow: np.ndarray) -> np.ndarray:
    """Over (tank, period): whether a tank may not yet be drawn, and is not being filled."""
    _, destination = arc_ends(instance)
    filled = np.zeros((len(instance.tanks), flow.shape[1]), dtype=bool)
    np.logical_or.at(filled, destination, flow > 0)
    ends = np.cumsum(instance.period_length.values)
    starts = ends - instance.period_length.values
    ready = np.where(filled, ends + instance.settling.values[:, None], 0.0)
    ready = np.maximum(np.maximum.accumulate(ready, axis=1), instance.opening_wait.values[:, None])
    return (starts < ready * (1 - 1e-9)) & ~filled
