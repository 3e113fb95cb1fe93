"""Turn a relaxation's point into a true schedule. The connections in use stay as they are."""

from dataclasses import dataclass, replace

import numpy as np

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve.linear import highs
from blendcore.solve.linear.successive import NOTHING, Ascent, Rules, Step
from blendcore.solve.linear.tangent import ON_SPEC
from blendcore.solve.linear.work_count import WorkCount

__all__ = ["NOTHING", "Plan", "Repair"]

COMPLETION_NODES = 200  # for the rules' own binaries, once the connections are given


@dataclass(frozen=True, eq=False)
class Plan:
    """A true schedule. `profit` and `point` are in the model's units, `flow` in the planner's."""

    profit: float
    flow: np.ndarray
    point: np.ndarray


class Repair:
    def __init__(
        self, plant: PlantArrays, model: Matrix, work: WorkCount, easing: np.ndarray | None = None
    ) -> None:
        self.plant, self.model, self.rules = plant, model, Rules(plant, model, work, easing)
        self._flow, self._in_use = model.columns["flow"], model.columns["in_use"]
        self._others = model.binary & (model.high > model.low) & self.rules.matters
        for name in ("in_use", "filling"):  # these follow from the connections
            self._others[model.columns.get(name, [])] = False

    def repair(
        self, point: np.ndarray, worth: float = -np.inf, drop_off_spec: bool = False
    ) -> Plan | None:
        """The best schedule found near a point of the model, if it earns more than `worth`."""
        model, point = self.model, np.clip(point, self.model.low, self.model.high)
        open_, costs, best = self._open(point), -model.profit[self._in_use], None
        while True:
            saved = costs[open_ & (point[self._flow] <= NOTHING)].sum()
            ascent, last = self._ascend(point, open_, worth - saved)
            if ascent.best and (plan := self._plan(ascent.best)).profit > worth:
                best, worth = plan, plan.profit
            point = last.point if last else point
            # An idle connection no longer holds its tank to a spec.
            idle = open_ & (point[self._flow] <= NOTHING) & (model.low[self._in_use] == 0)
            if drop_off_spec and last and not best:
                pattern = ascent.pattern
                missed = pattern.checked[(last.tangent.miss > ON_SPEC)[pattern.row]]
                idle[pattern.move[missed], pattern.period[missed]] = True
            if not idle.any():
                return best
            open_ = open_ & ~idle

    def at_a_price(
        self, point: np.ndarray, price: np.ndarray, worth: float
    ) -> tuple[Plan, float] | None:
        """As `repair`, but checks may be missed at a `price` (check, period), which the plan's
        profit then includes. Also returns the largest such miss."""
        point = np.clip(point, self.model.low, self.model.high)
        open_ = self._open(point)
        ascent = Ascent(self.rules, self.binaries(point, open_), open_)
        price = price[ascent.pattern.check, ascent.pattern.check_period]
        if (last := ascent.run_at_a_price(point, price, worth)) is None:
            return None
        plan = self._plan(last)
        profit = plan.profit - price @ last.tangent.beyond.clip(0)
        miss = float(last.tangent.miss.max(initial=0))
        return (replace(plan, profit=profit), miss) if profit > worth else None

    def _open(self, point: np.ndarray) -> np.ndarray:
        open_ = (point[self._in_use] > 0.5) | (self.model.low[self._flow] > 0)
        return open_ & (self.model.high[self._flow] > 0)

    def _ascend(
        self, point: np.ndarray, open_: np.ndarray, worth: float
    ) -> tuple[Ascent, Step | None]:
        """If the point's other binaries do not fit its connections, others are sought."""
        ascent = Ascent(self.rules, held := self.binaries(point, open_), open_)
        last = ascent.run(point, worth)
        if last is None and self._others.any() and (found := self.completed(held)) is not None:
            ascent = Ascent(self.rules, found.round(), open_)
            last = ascent.run(point, worth)
        return ascent, last

    def binaries(self, point: np.ndarray, in_use: np.ndarray) -> np.ndarray:
        """The point's binaries, with these connections in use."""
        plant, columns, held = self.plant, self.model.columns, point.round()
        held[self._in_use] = np.maximum(in_use, self.model.low[self._in_use])
        if "filling" in columns:
            filled = (plant.enters @ held[self._in_use] > 0) & ~plant.is_running[:, None]
            held[columns["filling"]] = filled[plant.blends]
        return held.clip(self.model.low, self.model.high)

    def completed(self, held: np.ndarray, amounts: np.ndarray | None = None) -> np.ndarray | None:
        """The best point of the linear rules with the connections, and any of the columns
        `amounts`, as in `held`."""
        model, given = self.model, self.model.binary & ~self._others
        given[[] if amounts is None else amounts] = True
        rows, unless = model.network_rows, model.unless[model.network_rows]
        switched = (unless != NONE) & ~(given[unless] & (held[unless] == 0))
        rows = rows[~switched]
        linear = replace(
            model.with_only(rows),
            low=np.where(given, held, model.low),
            high=np.where(given, held, model.high),
            profit=self.rules.profit,
        )
        solver = highs.load(linear, mip_max_nodes=COMPLETION_NODES, mip_rel_gap=1e-3)
        solver.run()
        self.rules.work.add(len(rows), 100)
        return highs.solution(solver) if solver.getInfo().primal_solution_status == 2 else None

    def _plan(self, step: Step) -> Plan:
        """The step without its idle connections, and with the true amounts of each source."""
        plant, model = self.plant, self.model
        point, flow = step.point.copy(), model.amounts(step.point, "flow")
        point[model.binary] = self.binaries(point, flow > 0)[model.binary]
        if "sent" in model.columns:
            share, amount = (x[..., :-1] for x in plant.trace(plant.moves(model, point)))
            stays = share * (amount - plant.leaves @ flow).clip(0)
            sent = share[:, plant.origin] * flow
            for name, amounts in (
                ("sent", sent[:, plant.outlets]),
                ("stays", stays[:, plant.pools]),
            ):
                point[model.columns[name]] = amounts / model.units(name)
        profit = self.rules.profit @ point + step.tangent.sales / model.money
        return Plan(float(profit), flow, point)
