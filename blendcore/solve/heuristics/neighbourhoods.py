"""Which connections a search near a schedule may switch.

Each function ranks every (arc, period): the lower, the sooner it is set free.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve.branching.node_lp import NodeLp
from blendcore.solve.linear.repair import Plan
from blendcore.solve.search_state import SearchState


@dataclass(frozen=True, eq=False)
class Site:
    """`away` is each period's distance from the one in focus. `toll` is how much an opened
    connection should gain, in multiples of its fixed cost."""

    state: SearchState
    model: Matrix
    plan: Plan
    guide: np.ndarray
    away: np.ndarray
    toll: float
    random: np.random.Generator

    @property
    def used(self) -> np.ndarray:
        return self.plan.flow > 0

    def noise(self) -> np.ndarray:
        return self.random.random(self.plan.flow.shape)


Neighbourhood = Callable[[Site], np.ndarray]


def some_periods(site: Site) -> np.ndarray:
    return site.away + site.noise() / 2 - site.used


def some_tanks(site: Site) -> np.ndarray:
    """All the connections of two or more blending tanks, through the whole horizon."""
    return _tank_order(site) + site.noise() / 2 + site.away / len(site.away)


def some_tanks_and_periods(site: Site) -> np.ndarray:
    return np.maximum(_tank_order(site), site.away.clip(1)) + site.noise() / 2 - site.used


def _tank_order(site: Site) -> np.ndarray:
    plant = site.state.plant
    idle = ~((plant.enters + plant.leaves) @ site.used).any(axis=1)
    lot = np.where(plant.is_blend, site.random.random(len(idle)) * (1 + idle), np.inf)
    rank = lot.argsort().argsort()
    return np.minimum(rank[plant.origin], rank[plant.destination]).clip(1)[:, None]


def towards_relaxation(site: Site) -> np.ndarray:
    """Where the schedule and a relaxed point differ, then the connections that either one uses."""
    guide = site.guide[site.model.columns["in_use"]]
    liked = ((guide > 0.01) | site.used).any(axis=1, keepdims=True)
    rest = np.where(site.used, 1, np.where(liked, 1 + 4 * site.noise(), 3 + 8 * site.noise()))
    differs = np.abs(guide - site.used) > 0.01
    return np.where(differs, 0, rest) + (site.away + site.noise()) / 2


def towards_linearisation(site: Site) -> np.ndarray:
    """What a linear program would switch, with every split linearised at the schedule.

    Unlike the relaxation it cannot unmix a tank, so it points to changes that really help. A random
    toll on each switch keeps them few, and different each time.
    """
    state, in_use = site.state, site.model.columns["in_use"]
    everywhere = np.ones((len(state.plant.pools), state.plant.periods), bool)
    moves = state.plant.moves(state.model, site.plan.point)
    model = state.splits.pin(site.model, moves, everywhere, exact=False)
    toll = (np.abs(state.model.profit[in_use]) + 0.1) * site.random.exponential(
        site.toll, in_use.shape
    )
    profit = model.profit.copy()
    profit[in_use] += np.where(site.used, toll / 2, -toll)
    lp = NodeLp(replace(model, profit=profit), state.splits, state.work)
    if lp.solve(-np.inf, state.channel.remaining) in (None, -np.inf):
        return some_periods(site)
    change = np.abs(lp.solution()[0][in_use] - site.used)
    rest = np.where(site.used, 0, 2 + 4 * site.noise()) + (site.away + site.noise()) / 2
    return np.where(change > 0.01, -1 - change * site.noise(), rest)


ALL = (towards_linearisation, towards_relaxation, some_periods, some_tanks, some_tanks_and_periods)
