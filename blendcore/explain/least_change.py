"""The least change of some limits that lets a schedule's connections hold."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.explain.stated import Stated
from blendcore.instance.fields import FIELDS
from blendcore.schedule.decisions import Schedule
from blendcore.solve.linear import highs
from blendcore.solve.linear.repair import Plan, Repair
from blendcore.solve.linear.work_count import WorkCount
from blendcore.solve.points import schedule_at

Shift = tuple[str, int]  # a field, and 1 to raise it or −1 to lower it
Movable = Mapping[Shift, np.ndarray]  # the cells that each shift may move

DUST = 1e-8  # of a limit's rows: a smaller change is rounding
SMALL = 0.01  # of the largest change: all below it are dropped together
NO_LOSS = 0.003  # of the cost
MOST_DROPPED = 4
SPREAD_COST = 0.01  # of easing a standing limit in one more period, against easing it further
_BY_PERIOD = ("min_demand", "max_demand")


def is_standing(field: str) -> bool:
    """Whether a limit is one figure for many periods, as a tank's size is and a demand is not."""
    declared = FIELDS[field]
    return (
        "period" in declared.dims and declared.limit in ("max", "min") and field not in _BY_PERIOD
    )


def lateness(periods: int) -> np.ndarray:
    """A weight by period that settles ties for the latest change, where the trouble shows."""
    return 1 - 0.02 * np.arange(periods) / periods


@dataclass(frozen=True, eq=False)
class Eased:
    """`moved` has how far each cell moves, on the scale on which its limit is linear. `size` has
    the same as a share of the largest transfer, or of the limit where that is on a mix."""

    schedule: Schedule
    moved: dict[Shift, np.ndarray]
    size: dict[Shift, np.ndarray]
    cost: float


@dataclass(frozen=True, eq=False)
class _Slack:
    """The columns by which some cells move: by `unit`, which has the size `weight`, for each 1."""

    cells: np.ndarray
    columns: np.ndarray
    unit: np.ndarray
    weight: np.ndarray


class LeastChange:
    """Profit plays no part. The `largest` transfer is the same for all costs that are compared."""

    def __init__(self, stated: Stated, movable: Movable) -> None:
        self.stated, self.movable = stated, movable
        self.plant = replace(stated.plant, source_price=0 * stated.plant.source_price)
        self.largest = float(stated.near(None).units("withdrawal").max())

    def least_cost(self) -> float:
        """A lower bound on the cost, from the linear rules with their binaries relaxed. It is
        infinite where even so these limits are not enough."""
        model = self._elastic(self.stated.near(None))[0]
        lp = highs.load(relaxed(model, rules_only=True), integer=False)
        lp.run()
        if lp.getModelStatus() in highs.INFEASIBLE:
            return np.inf
        return -lp.getObjectiveValue() if lp.getModelStatus() == highs.Outcome.kOptimal else 0.0

    def near(self, schedule: Schedule) -> Eased | None:
        model, slacks, easing = self._elastic(self.stated.near(schedule))
        repair = Repair(self.plant, model, WorkCount(), easing)
        point = self.stated.point(repair, schedule)
        wider = point.copy()
        wider[model.columns["in_use"][self._could_start(schedule.flow)]] = 1
        plans = [plan for start in (point, wider) if (plan := repair.repair(start))]
        if not plans:
            return None
        plan = self._without_dust(max(plans, key=lambda plan: plan.profit), model, slacks, easing)
        moved, size = (
            {shift: np.zeros(mask.shape) for shift, mask in self.movable.items()} for _ in "ab"
        )
        for shift, slack in slacks.items():
            x = np.where(plan.point[slack.columns] > DUST, plan.point[slack.columns], 0)
            moved[shift].flat[slack.cells], size[shift].flat[slack.cells] = (
                x * slack.unit,
                x * slack.weight,
            )
        return Eased(schedule_at(model, plan.point), moved, size, -plan.profit)

    def _without_dust(
        self, plan: Plan, model: Matrix, slacks: dict[Shift, _Slack], easing: np.ndarray
    ) -> Plan:
        """Do without the smallest changes, as long as that costs next to nothing."""
        columns = np.concatenate([np.zeros(0, int), *(x.columns for x in slacks.values())])
        weight = np.concatenate([[], *(x.weight for x in slacks.values())])
        for _ in range(MOST_DROPPED):
            size = plan.point[columns] * weight
            if (size > 0).sum() < 2:
                break
            small = size <= max(SMALL * size.max(), size[size > 0].min())
            small[size.argmax()] = False
            high = model.high.copy()
            high[columns[small]] = 0
            repair = Repair(self.plant, replace(model, high=high), WorkCount(), easing)
            if not (fewer := repair.repair(plan.point, plan.profit * (1 + NO_LOSS))):
                break
            plan = fewer
        return plan

    def _could_start(self, flow: np.ndarray) -> np.ndarray:
        """Connections that could run from nothing, and change no tank from filled to drawn."""
        plant = self.plant
        free = (~plant.is_blend | plant.is_running)[:, None]
        gives, takes = free | (plant.leaves @ flow > 0), free | (plant.enters @ flow > 0)
        return (
            (plant.min_flow == 0)
            & (plant.max_flow > 0)
            & gives[plant.origin]
            & takes[plant.destination]
        )

    def _elastic(self, model: Matrix) -> tuple[Matrix, dict[Shift, _Slack], np.ndarray]:
        """Add a column for each cell that may move. Also gives the columns of the conditions."""
        model, slacks = replace(model, profit=0 * model.profit), {}
        easing = np.full(self.plant.checks.excess.shape[::2], NONE)
        for (field, way), mask in self.movable.items():
            added, slack = self._on_rows(model, field, way, mask)
            if not slack.cells.size:
                added, slack = self._on_conditions(model, field, mask, easing)
            period = slack.cells % self.plant.periods
            cost = slack.weight * (lateness(self.plant.periods)[period] if mask.ndim > 1 else 1)
            cost = cost * (SPREAD_COST / self.plant.periods if is_standing(field) else 1)
            stated = self.stated.instance.array(field).ravel()[slack.cells]
            most = (
                stated / slack.unit if way < 0 and not FIELDS[field].signed else np.inf * slack.unit
            )
            model, slacks[field, way] = _with_columns(model, added, cost, most), slack
            if is_standing(field):
                model = _with_peaks(model, slack, slack.cells // self.plant.periods)
        return model, slacks, easing

    def _on_rows(
        self, model: Matrix, field: str, way: int, mask: np.ndarray
    ) -> tuple[sparse.csr_array, _Slack]:
        limits = [limit for limit in model.limits if limit.field == field]
        rows, cell, rate = (
            np.concatenate([np.zeros(0, int), *(getattr(limit, name) for limit in limits)])
            for name in ("rows", "cell", "rate")
        )
        may = mask.ravel()[cell]
        cells, first, which = np.unique(cell[may], return_index=True, return_inverse=True)
        per_unit = rate[may] / model.row_unit[rows[may]]
        unit = 1 / per_unit[first]
        entries = (-way * per_unit * unit[which], (rows[may], which))
        added = sparse.csr_array(entries, shape=(model.rows.shape[0], len(cells)))
        weight = unit / self.largest if FIELDS[field].unit == "amount" else unit
        return added, _Slack(cells, len(model.low) + np.arange(len(cells)), unit, weight)

    def _on_conditions(
        self, model: Matrix, field: str, mask: np.ndarray, easing: np.ndarray
    ) -> tuple[sparse.csr_array, _Slack]:
        cells: list[int] = []
        units, numbered = [], np.arange(mask.size).reshape(mask.shape)
        for i, condition in enumerate(self.plant.checks.conditions):
            if condition.field == field:
                periods = np.flatnonzero(mask[condition.place])
                easing[i, periods] = len(model.low) + len(cells) + np.arange(len(periods))
                cells += numbered[condition.place][periods].tolist()
                units += condition.size[periods].tolist()
        columns = len(model.low) + np.arange(len(cells))
        slack = _Slack(np.array(cells, int), columns, np.array(units), np.ones(len(cells)))
        return sparse.csr_array((model.rows.shape[0], len(cells))), slack


def relaxed(model: Matrix, rules_only: bool) -> Matrix:
    """The rows that hold whatever the binaries are. Rows that only follow from the rules may rest
    on a limit, so they are left open where limits move."""
    holds = model.unless == NONE
    if rules_only:
        holds &= np.isin(np.arange(len(holds)), model.network_rows)
    return replace(
        model,
        row_low=np.where(holds, model.row_low, -np.inf),
        row_high=np.where(holds, model.row_high, np.inf),
    )


def _with_columns(
    model: Matrix, added: sparse.csr_array, cost: np.ndarray, most: np.ndarray
) -> Matrix:
    zero = np.zeros(len(cost))
    return replace(
        model,
        rows=sparse.hstack([model.rows, added], format="csr"),
        low=np.r_[model.low, zero],
        high=np.r_[model.high, most],
        profit=np.r_[model.profit, -cost],
        binary=np.r_[model.binary, zero > 0],
        origin=np.r_[model.origin, zero],
        unit=np.r_[model.unit, zero + 1],
    )


def _with_peaks(model: Matrix, slack: _Slack, places: np.ndarray) -> Matrix:
    """Add a column for each place, that costs its size and is at least each of the place's."""
    distinct, first, which = np.unique(places, return_index=True, return_inverse=True)
    height, width = model.rows.shape
    each, cost = np.arange(len(places)), slack.weight[first]
    model = _with_columns(model, sparse.csr_array((height, len(distinct))), cost, np.inf * cost)
    entries = (
        np.r_[slack.weight / cost[which], -np.ones(len(each))],
        (np.r_[each, each], np.r_[slack.columns, width + which]),
    )
    below_peak = sparse.csr_array(entries, shape=(len(each), len(model.low)))
    return replace(
        model,
        rows=sparse.vstack([model.rows, below_peak], format="csr"),
        row_low=np.r_[model.row_low, np.full(len(each), -np.inf)],
        row_high=np.r_[model.row_high, np.zeros(len(each))],
        row_unit=np.r_[model.row_unit, np.ones(len(each))],
        unless=np.r_[model.unless, np.full(len(each), NONE)],
        network_rows=np.r_[model.network_rows, height + each],
    )
