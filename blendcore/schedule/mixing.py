"""What is in each tank and stream, when tanks mix perfectly."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from blendcore.schedule.amounts import Amounts
from blendcore.schedule.arrays import Arrays, once
from blendcore.schedule.checks.arrival_qualities import Origins, in_supplies
from blendcore.schedule.checks.make_up import counted_as


class Mixing:
    """Follows properties that blend in proportion to amounts, from where material originates.

    Arrays are over (property, tank or arc, period), and NaN where there is nothing.
    """

    def __init__(self, p: Arrays, amounts: Amounts, origins: Origins) -> None:
        self._p, self._amounts = p, amounts
        history = _history(p, amounts, origins)
        self.held = history[..., 1:]  # at the end of the period
        waits = (p.is_blend & ~p.running)[:, None]
        self.leaving = np.where(waits, history[..., :-1], self.held)

    @cached_property
    def streams(self) -> np.ndarray:
        carries = self._amounts.runs & ~self._amounts.from_empty
        return np.where(carries, self.leaving[:, self._p.origin], np.nan)

    @cached_property
    def entering(self) -> np.ndarray:
        """The mixture of all that a tank's connections bring in."""
        p, streams = self._p, self.streams.transpose(1, 0, 2)
        flow = np.where(np.isnan(streams), 0.0, self._amounts.flow[:, None])
        share = flow / p.by_tank(p.destination, flow)[p.destination]
        mixed = p.by_tank(p.destination, np.where(flow > 0, share * streams, 0.0))
        return np.where(p.by_tank(p.destination, flow) > 0, mixed, np.nan).transpose(1, 0, 2)


def components(p: Arrays, amounts: Amounts, tanks: np.ndarray) -> Mixing:
    """The share of each of these supplies, or blending tanks' opening stocks."""
    return Mixing(p, amounts, Origins(counted_as(p, tanks)))


class _Stage(NamedTuple):
    arcs: np.ndarray
    origin: np.ndarray
    destination: np.ndarray


@once
def _stages(p: Arrays) -> list[_Stage]:
    """The fills of a period in the order in which they mix: headers and running tanks after those
    that feed them, and ordinary tanks last, since they send what they had at the start."""
    groups, waiting = [], p.mixes_on_the_way.copy()
    while waiting.any():
        ready = waiting & ~np.isin(np.arange(len(waiting)), p.destination[waiting[p.origin]])
        if not ready.any():
            raise ValueError("headers or running tanks form a loop, which validation refuses")
        groups.append(ready)
        waiting &= ~ready
    fills = (np.flatnonzero(g[p.destination]) for g in [*groups, p.is_blend & ~p.running])
    return [_Stage(arcs, p.origin[arcs], p.destination[arcs]) for arcs in fills]


def _history(p: Arrays, amounts: Amounts, origins: Origins) -> np.ndarray:
    """Over (property, tank, moment): moment 0 is the opening, and t + 1 the end of period t."""
    history = np.empty((len(p.periods) + 1, len(p.tanks), len(origins.opening)))
    if not history.size:
        return history.T
    history[0] = np.where(p.is_source, origins.opening, np.nan).T
    varying, supplied = in_supplies(p, amounts, origins)
    known = p.is_source.copy()
    content = np.where(known, origins.opening, 0.0).T
    flows = np.where(amounts.from_empty, 0.0, amounts.flow).T
    stocks = np.maximum(amounts.start, 0.0).T
    for t, flow in enumerate(flows):
        if varying.size:
            content[varying] = supplied[t]
        for stage in _stages(p):
            fills = (flow[stage.arcs] > 0) & known[stage.origin]
            if fills.any():
                moved, into = flow[stage.arcs[fills]], stage.destination[fills]
                held = np.where(known, stocks[t], 0.0)
                total = (held + np.bincount(into, moved, len(held)))[into]
                brought = (moved / total)[:, None] * content[stage.origin[fills]]
                content[into] *= (held[into] / total)[:, None]
                np.add.at(content, into, brought)
                known[into] = True
        history[t + 1] = np.where(known[:, None], content, np.nan)
    return history.T
