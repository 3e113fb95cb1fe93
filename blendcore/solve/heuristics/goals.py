"""What a search tries to beat, and what it does with the points that it finds."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.linear.repair import NOTHING, Plan, Repair
from blendcore.solve.search_state import SearchState


class Goal(Protocol):
    @property
    def profit(self) -> float:
        """What has been reached."""

    @property
    def target(self) -> float:
        """A node whose bound is no higher than this is not worth a visit."""

    def consider(self, point: np.ndarray, value: float, exact: bool) -> None:
        """Take a point whose binaries are whole. `exact` says that it truly meets the specs."""


class _Repairing:
    def __init__(self, state: SearchState, model: Matrix) -> None:
        self.state, self.model = state, model
        self._repairer = Repair(state.plant, model, state.work)
        self._seen: set[int] = set()

    @property
    def plan(self) -> Plan | None:
        raise NotImplementedError

    @property
    def profit(self) -> float:
        return self.plan.profit if self.plan else -np.inf

    def _repair(self, point: np.ndarray, exact: bool) -> Plan | None:
        """Each pattern of connections is repaired once, and again when a point of it is exact."""
        return self._repairer.repair(point, self.profit) if self._is_new(point) or exact else None

    def _is_new(self, point: np.ndarray) -> bool:
        model, flow, in_use = self.model, self.model.columns["flow"], self.model.columns["in_use"]
        runs = np.where(model.low[in_use] > 0, point[flow] > NOTHING, point[in_use] > 0.5)
        pattern = hash(np.packbits(runs).tobytes())
        new = pattern not in self._seen
        self._seen.add(pattern)
        return new


class Incumbent(_Repairing):
    """The best schedule that has passed the replay."""

    def __init__(self, state: SearchState) -> None:
        super().__init__(state, state.model)

    @property
    def plan(self) -> Plan | None:
        return self.state.channel.best

    @property
    def target(self) -> float:
        return self.state.channel.target

    def faults(self, point: np.ndarray) -> np.ndarray:
        return np.zeros(self.state.plant.periods)

    def consider(self, point: np.ndarray, value: float, exact: bool) -> None:
        self.state.channel.offer(self._repair(point, exact))


class Draft(_Repairing):
    """A schedule that may still spill supply or leave demand unmet, at a penalty.

    A draft is easy to find where a schedule is not, and searching near it removes the faults.
    Its model spills by withdrawing from a supply tank, and fills a gap by buying at a demand tank.
    """

    def __init__(self, state: SearchState, penalty: float = tuning.PENALTY) -> None:
        plant, columns = state.plant, state.model.columns
        supply, demand = plant.is_supply, plant.is_demand
        self._slack = np.r_[columns["withdrawal"][supply], columns["purchase"][demand]]
        high, profit = state.model.high.copy(), state.model.profit.copy()
        most = state.model.amounts(high, "flow")  # which covers what orders bring and take
        spill = plant.arrival + plant.min_purchase + plant.opening[:, None] + plant.leaves @ most
        gap = np.maximum(plant.demand, plant.min_withdrawal) + plant.min_level + plant.enters @ most
        unit, flows = state.model.unit[self._slack], state.model.units("flow")
        high[self._slack] = np.r_[spill[supply], gap[demand]] / unit
        self._weight = unit / (flows.max(initial=0, where=high[columns["flow"]] > 0) or 1.0)
        self._penalty = penalty * max(np.abs(profit[high > state.model.low]).max(initial=0), 1)
        profit[self._slack] = -self._penalty * self._weight
        super().__init__(state, replace(state.model, high=high, profit=profit))
        self._plan: Plan | None = None

    @property
    def plan(self) -> Plan | None:
        return self._plan

    @property
    def target(self) -> float:
        """While there are faults, a gain too small to come from mending one is not sought."""
        if not self.plan:
            return -np.inf
        mending = (
            tuning.MENDED
            * self._penalty
            * min(self.faults(self.plan.point).sum(), tuning.SMALL_FAULT)
        )
        return self.profit + max(tuning.WORTHWHILE * abs(self.profit), mending) + 1e-6

    def faults(self, point: np.ndarray) -> np.ndarray:
        """The amount spilled or missing in each period."""
        slack = point[self._slack]
        return np.where(slack > NOTHING, slack * self._weight, 0).sum(axis=0)

    def consider(self, point: np.ndarray, value: float, exact: bool) -> None:
        self._keep(self._repair(point, exact))

    def adopt(self, point: np.ndarray | None) -> None:
        """Start from a point however wrong: deliveries that cannot be put on spec are dropped."""
        if point is not None:
            self._keep(self._repairer.repair(point, drop_off_spec=True))

    def _keep(self, plan: Plan | None) -> None:
        if plan and plan.profit > self.profit:
            self._plan = plan
            if not self.faults(plan.point).any():
                self.state.channel.offer(plan)
