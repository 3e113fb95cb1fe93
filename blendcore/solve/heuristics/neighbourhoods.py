"""Which connections a search near a schedule may switch.

Each function ranks every (arc, period): the lower, the sooner it is set free.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.branching.node_lp import NodeLp
from blendcore.solve.linear.presolve import fix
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


def along_the_flow(site: Site) -> np.ndarray:
    """As `some_periods`, but later for each tank that the material has passed."""
    return _delayed(site) + site.noise() / 2 - site.used


def same_turns(site: Site) -> np.ndarray:
    """Connections that let each tank be filled and drawn when it is now."""
    plant = site.state.plant
    waits = (plant.is_blend & ~plant.is_running)[:, None]
    filled, drawn = (waits & (ends @ site.used > 0) for ends in (plant.enters, plant.leaves))
    clashes = filled[plant.origin] | drawn[plant.destination]
    return along_the_flow(site) + clashes * len(site.away)


def near_in_use(site: Site) -> np.ndarray:
    """Connections that the schedule uses in some period."""
    return along_the_flow(site) + ~site.used.any(axis=1, keepdims=True) * len(site.away)


def _delayed(site: Site) -> np.ndarray:
    plant = site.state.plant
    passed = np.where(plant.is_supply, 0.0, np.inf)
    for _ in plant.blends:
        np.minimum.at(passed, plant.destination, passed[plant.origin] + 1)
    passed = np.where(np.isfinite(passed), passed, 0)[plant.origin, None]
    delay = (passed - passed.max() / 2) * site.random.uniform(1, 1.5)
    return np.abs(np.arange(plant.periods) - site.away.argmin() - delay)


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
    free = (site.model.high > site.model.low)[in_use]
    order = np.where(free, site.away + tuning.PROBE_SPREAD * site.noise() * ~site.used, np.inf)
    held = in_use[free & (order > np.sort(order, axis=None)[: tuning.PROBED][-1])]
    model = fix(site.model, held, site.plan.point[held])
    model = state.splits.pin(model, moves, everywhere)
    toll = (np.abs(state.model.profit[in_use]) + 0.1) * site.random.exponential(
        site.toll, in_use.shape
    )
    profit = model.profit.copy()
    profit[in_use] += np.where(site.used, toll / 2, -toll)
    lp = NodeLp(replace(model, profit=profit), state.splits, state.work, proves=False)
    if lp.solve(-np.inf, state.channel.remaining) in (None, -np.inf):
        return some_periods(site)
    change = np.abs(lp.solution()[0][in_use] - site.used)
    rest = np.where(site.used, 0, 2 + 4 * site.noise()) + (site.away + site.noise()) / 2
    return np.where(change > 0.01, -1 - change * site.noise(), rest)


ALL = (
    towards_linearisation,
    along_the_flow,
    same_turns,
    near_in_use,
    towards_relaxation,
    some_periods,
    some_tanks,
    some_tanks_and_periods,
)
