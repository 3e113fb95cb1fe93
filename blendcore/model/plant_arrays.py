"""The plant as the plain arrays that the search needs. It loads fast: only numpy is imported."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.rules.mixing import Condition


@dataclass(frozen=True, eq=False)
class Checks:
    """All that is asked of mixes. Check c holds in a period when, over its arcs, the sum of
    flow × (the origin's shares · `excess[condition[c]]`) is at most 0."""

    conditions: tuple[Condition, ...]
    excess: np.ndarray  # (condition, source, period)
    condition: np.ndarray  # (check,)
    single: np.ndarray  # (check,): it is on one stream, and so on that stream's tank
    check: np.ndarray  # (member,): a member is one arc of one check
    arc: np.ndarray


@dataclass(frozen=True, eq=False)
class PlantArrays:
    """Amounts and money are in the planner's units, and a *component* is a quality in [0, 1].

    A *source* is a material that streams are mixes of. A *pool* is a tank whose mix can change.
    A *move* is an arc or, numbered after the arcs, a *feed* from outside into a supply that is a
    pool. The limits here are for guidance: the model's rows state the rules.
    """

    # over tanks, and over arcs
    is_supply: np.ndarray
    is_blend: np.ndarray  # headers too
    is_demand: np.ndarray
    is_running: np.ndarray  # it mixes what enters before it sends
    is_header: np.ndarray
    opening: np.ndarray
    origin: np.ndarray
    destination: np.ndarray
    # over (tank, period)
    min_level: np.ndarray
    max_level: np.ndarray
    max_inflow: np.ndarray
    max_outflow: np.ndarray
    arrival: np.ndarray
    min_purchase: np.ndarray
    demand: np.ndarray
    min_withdrawal: np.ndarray
    max_shortfall: np.ndarray
    # over (arc, period)
    min_flow: np.ndarray
    max_flow: np.ndarray
    must_run: np.ndarray
    # mixes
    source_tank: np.ndarray  # (source,)
    opening_share: np.ndarray  # (source, tank)
    feed_tank: np.ndarray  # (feed,)
    feed_share: np.ndarray  # (source, feed, period)
    min_feed: np.ndarray  # (feed, period)
    max_feed: np.ndarray
    source_price: np.ndarray  # (source, tank, period), earned on entering the tank
    checks: Checks
    content: np.ndarray  # (component, source)
    spec_weight: np.ndarray  # (spec, component, tank, period): maxima, then minima
    spec_limit: np.ndarray  # (spec, tank, period); inf where there is none

    @property
    def periods(self) -> int:
        return self.min_level.shape[1]

    @cached_property
    def blends(self) -> np.ndarray:
        return np.flatnonzero(self.is_blend)

    @cached_property
    def is_pool(self) -> np.ndarray:
        return self.is_blend | np.isin(np.arange(len(self.opening)), self.feed_tank)

    @cached_property
    def pools(self) -> np.ndarray:
        return np.flatnonzero(self.is_pool)

    @cached_property
    def outlets(self) -> np.ndarray:
        """The arcs that leave a pool."""
        return np.flatnonzero(self.is_pool[self.origin])

    @cached_property
    def enters(self) -> np.ndarray:
        """The incidence matrix (tank, arc) of inflows."""
        return (np.arange(len(self.opening))[:, None] == self.destination).astype(float)

    @cached_property
    def leaves(self) -> np.ndarray:
        """The incidence matrix (tank, arc) of outflows."""
        return (np.arange(len(self.opening))[:, None] == self.origin).astype(float)

    @cached_property
    def stage(self) -> np.ndarray:
        """When, within a period, each tank sends: 0 unless it first mixes what enters it, and
        then later than all that feed it."""
        waits = self.is_running | self.is_pool & self.is_supply
        stage = waits.astype(int)
        for _ in range(int(waits.sum())):
            later = waits * (1 + (self.enters * stage[self.origin]).max(axis=1, initial=0))
            if (later == stage).all():
                break
            stage = later.astype(int)
        return stage

    @cached_property
    def excess(self) -> np.ndarray:
        """How far (spec, source, tank, period) each source is beyond each spec; 0 for no spec."""
        found = np.zeros((len(self.spec_limit), len(self.source_tank), *self.min_level.shape))
        for condition, excess in zip(self.checks.conditions, self.checks.excess, strict=True):
            if condition.field in ("spec_max", "spec_min"):
                q, tank = condition.place
                found[q + (condition.field == "spec_min") * len(found) // 2, :, tank] = excess
        return found

    def moves(self, model: Matrix, point: np.ndarray) -> np.ndarray:
        """The amounts (move, period) at a point of the model."""
        names = ("flow", "fed") if self.feed_tank.size else ("flow",)
        return np.vstack([model.amounts(point, name) for name in names]).clip(0)

    def trace(self, moves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Follow amounts (move, period) exactly. Where the feeds are left out, they are at
        their least.

        Returns the shares (source, tank, period) and the amount (tank, period) of what each pool
        splits in each period, and once more of what it holds at the end.
        """
        arcs, periods = len(self.origin), moves.shape[1]
        flow, fed = moves[:arcs], moves[arcs:] if len(moves) > arcs else self.min_feed
        share = np.empty((*self.opening_share.shape, periods + 1))
        amount = np.empty((len(self.opening), periods + 1))
        mix, level = self.opening_share, self.opening
        outside = np.arange(len(level))[:, None] == self.feed_tank
        stages = []
        for stage in range(self.stage.max() + 1):
            sent = self.stage[self.origin] == stage
            into = self.enters[:, sent] * self.is_pool[:, None]
            stages.append((self.stage == stage, sent, into, self.leaves[:, sent] @ flow[sent]))
        for t in range(periods):
            if self.feed_tank.size:
                mix, level = _mixed(mix, level, self.feed_share[..., t], outside * fed[:, t])
            for tanks, sent, into, outflow in stages:
                share[:, tanks, t], amount[tanks, t] = mix[:, tanks], level[tanks]
                kept = np.where(tanks & self.is_header, 0, np.maximum(level - outflow[:, t], 0))
                mix, level = _mixed(mix, kept, mix[:, self.origin[sent]], into * flow[sent, t])
        share[..., -1], amount[:, -1] = mix, level
        return share, amount


def _mixed(
    mix: np.ndarray, level: np.ndarray, streams: np.ndarray, amounts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Add streams with these shares (source, stream) and amounts (tank, stream) to the tanks."""
    inflow = amounts.sum(axis=1)
    total, filled = level + inflow, inflow > 0
    blended = (mix * level + streams @ amounts.T) / np.where(filled, total, 1)
    return np.where(filled, blended, mix), total
