"""A draft whose deliveries may miss their specs, at a price.

With firm specs, a mix that is nearly on spec is worth no more than the worst one, so a search sees
no way from the one to the other. A price gives it a slope to follow.
"""

from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve import tuning
from blendcore.solve.heuristics.goals import Draft
from blendcore.solve.linear.extension import Extension
from blendcore.solve.linear.repair import Repair
from blendcore.solve.search_state import SearchState

SPEC_ROWS = ("spec_stream", "spec_stays", "spec_tank", "heel_spec")


class Lenient(Draft):
    """A miss is measured by how much of the worst source would have to be taken out. Each unit of
    that costs `strictness` times the plant's largest margin."""

    def __init__(self, state: SearchState, strictness: float) -> None:
        super().__init__(state, min(max(2 * strictness, 1), tuning.PENALTY))
        plant, model, checks = state.plant, self.model, state.plant.checks
        worst = checks.excess.max(axis=1, initial=0)[checks.condition]
        self._price = (
            strictness * _margin(state.model) / np.where(state.binding_checks, worst, np.inf)
        )
        by_stream = replace(checks, single=np.zeros_like(checks.single))
        self._repairer = Repair(replace(plant, checks=by_stream), model, state.work)
        self._width, self._on_spec = len(model.low), False
        if self._price.any():
            self.model = _with_misses(plant, model, self._price)

    @property
    def holds(self) -> bool:
        """Whether the plan is so near to being a schedule that a repair should make it one."""
        return self.plan is not None and self._on_spec and not self.faults(self.plan.point).any()

    def consider(self, point: np.ndarray, value: float, exact: bool) -> None:
        if self._is_new(point):
            self.adopt(point)

    def adopt(self, point: np.ndarray | None) -> None:
        if point is not None:
            found = self._repairer.at_a_price(point[: self._width], self._price, self.profit)
            if found:
                self._plan, miss = found
                self._on_spec = miss <= tuning.NEARLY_ON_SPEC


def _margin(model: Matrix) -> float:
    """The most that a unit earns or costs: on a connection, or else wherever the plant earns."""
    flow = model.columns["flow"]
    flow = flow[model.high[flow] > 0]
    anywhere = np.abs(model.profit[model.high > model.low]).max(initial=1)
    on_flows = np.abs(model.profit[flow] / model.unit[flow]).max(initial=0)
    return float(max(on_flows, anywhere / (model.unit[flow].max(initial=0) or 1)))


def _with_misses(plant: PlantArrays, model: Matrix, price: np.ndarray) -> Matrix:
    """The model with a column for each check's miss, in place of its rows on specs."""
    checks, columns = plant.checks, model.columns
    kept = np.ones(len(model.row_low), bool)
    for name in SPEC_ROWS:
        kept[model.families.get(name, [])] = False
    new = Extension(model.with_only(kept))
    sent = columns.get("sent", np.zeros((len(plant.source_tank), len(plant.outlets), 1), int))
    most = model.amounts(model.high, "flow")
    misses = new.columns(price > 0)
    costs = np.zeros(price.shape)
    for check in np.flatnonzero(price.any(axis=1)):
        arcs, excess = checks.arc[checks.check == check], checks.excess[checks.condition[check]]
        direct = arcs[~plant.is_pool[plant.origin[arcs]]]
        size = float(most[arcs].sum(axis=0).max() * excess.max()) or 1.0
        fresh = plant.opening_share[:, plant.origin[direct]].T @ excess
        new.at_most(
            (sent[:, np.isin(plant.outlets, arcs)], excess[:, None], size),
            (columns["flow"][direct], fresh, size),
            (misses[check], -1.0),
            where=price[check] > 0,
        )
        costs[check] = price[check] * size
    found = new.finish()
    found.profit[misses[price > 0]] = -costs[price > 0]
    return found
