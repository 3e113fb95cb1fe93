"""Turn a relaxation's flows into a true schedule by successive linear programming.

The connections in use stay as they are. Amounts balance at every step; only the specs are
linearised, and missing them is penalised.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.model.scaled import Scaled
from blendcore.solve.linear import highs
from blendcore.solve.linear.work_count import WorkCount

NOTHING = 1e-9  # a smaller flow is no flow
ON_SPEC = 1e-7  # of a quality's range; well inside what the replay allows
STEPS = 40
PENALTIES = (30.0, 1000.0)  # per unit of off-spec amount, in multiples of the largest margin


@dataclass(frozen=True, eq=False)
class Plan:
    """A true schedule in the solver's units. `point` fills the network's columns of the model."""

    profit: float
    flow: np.ndarray
    point: np.ndarray


class Repair:
    def __init__(self, plant: Scaled, model: Matrix, effort: WorkCount) -> None:
        self.plant, self.model, self.effort = plant, model, effort
        names = ("flow", "level", "purchase", "withdrawal", "shortfall")
        self.columns = np.concatenate([model.columns[name].ravel() for name in names])
        self.max_flow = model.high[model.columns["flow"]]
        self.network = model.rows[model.network_rows][:, self.columns].tocsc()
        self.unit_penalty = max(1.0, np.abs(model.profit[self.columns]).max(initial=0))

    def repair(
        self, point: np.ndarray, worth: float = -np.inf, drop_off_spec: bool = False
    ) -> Plan | None:
        """The best schedule found near a point of the model, if it earns more than `worth`."""
        flow = point[self.model.columns["flow"]]
        in_use = (point[self.model.columns["in_use"]] > 0.5) & (self.max_flow > 0)
        best = None
        while True:
            search = _Search(self, in_use)
            plan, flow = search.run(flow, worth)
            if plan and plan.profit > worth:
                best, worth = plan, plan.profit
            idle = in_use & (flow <= NOTHING)
            if drop_off_spec and not best:
                idle[search.arc[search.state.off_spec], search.period[search.state.off_spec]] = True
            if not idle.any():
                return best
            in_use &= ~idle  # an idle connection no longer holds its tank to a spec


class _Search:
    """A trust-region search for one pattern of connections."""

    def __init__(self, owner: Repair, in_use: np.ndarray) -> None:
        plant, model = owner.plant, owner.model
        self.owner, self.plant, self.in_use = owner, plant, in_use
        self.best: Plan | None = None
        self.arc, self.period = np.nonzero(in_use)
        self.low, self.high = plant.min_flow[in_use], owner.max_flow[in_use]
        excess = plant.excess[:, :, plant.destination[self.arc], self.period]
        spec, self.checked = np.nonzero((excess > 0).any(axis=1))
        self.excess = excess[spec, :, self.checked]  # (check, source)

        others = np.arange(in_use.size, len(owner.columns))
        kept = np.r_[np.flatnonzero(in_use), others[model.high[owner.columns[others]] > 0]]
        self.columns, checks = owner.columns[kept], len(spec)
        slack = sparse.csc_array((owner.network.shape[0], checks))
        self.lp = highs.load(
            replace(
                model,
                rows=sparse.hstack([owner.network[:, kept], slack], format="csr"),
                row_low=model.row_low[model.network_rows],
                row_high=model.row_high[model.network_rows],
                low=np.r_[self.low, model.low[self.columns[len(self.low) :]], np.zeros(checks)],
                high=np.r_[model.high[self.columns], np.full(checks, np.inf)],
                profit=np.r_[model.profit[self.columns], np.zeros(checks)],
                binary=np.zeros(len(kept) + checks, bool),
            ),
            presolve="off",
            primal_feasibility_tolerance=1e-9,
        )

    def run(self, flow: np.ndarray, worth: float) -> tuple[Plan | None, np.ndarray]:
        """The best schedule on the way, and the flows at which the search ended."""
        self.amounts = flow[self.in_use].clip(self.low, self.high)
        self.state = self._linearise(self.amounts)
        fixed_costs = self.plant.fixed_cost[self.in_use & (flow > NOTHING)].sum()
        for penalty in PENALTIES:
            merit = self._climb(penalty * self.owner.unit_penalty, worth + fixed_costs)
            if self.state.on_spec or merit - fixed_costs < worth:
                break
        return self.best, self._spread(self.amounts)

    def _climb(self, penalty: float, needed: float) -> float:
        """Raise the merit, profit less the penalty, until the linearisation promises no more,
        or too little to reach what is `needed`."""
        slacks = np.arange(len(self.excess), dtype=np.int32) + len(self.columns)
        self.lp.changeColsCost(len(slacks), slacks, np.full(len(slacks), -penalty))
        merit, radius = -np.inf, 1e-5  # the first step only clears the solver's rounding
        for _ in range(STEPS):
            self.owner.effort.spent += 3e-4 * self.plant.periods
            x = self._step(self.amounts, self.state, radius)
            if x is None and radius < 1 and merit == -np.inf:
                radius = 1.0
                continue
            if x is None:
                break
            promised = self.lp.getObjectiveValue() - merit
            if merit > -np.inf and merit + promised * min(max(0.5 / radius, 1), 4) < needed:
                break
            tried = np.where(x[: len(self.arc)] > NOTHING, x[: len(self.arc)], 0)
            after = self._linearise(tried)
            if after.on_spec:
                plan = self._plan(x, tried)
                self.best = plan if not self.best or plan.profit > self.best.profit else self.best
            reached = (
                self.owner.model.profit[self.columns] @ x - penalty * after.beyond.clip(0).sum()
            )
            gained, moved = reached - merit, np.abs(tried - self.amounts).max(initial=0)
            if gained > 0:
                self.amounts, self.state, merit = tried, after, reached
            if np.isfinite(promised) and promised < (1e-6 if self.state.on_spec else 1e-8) * max(
                1, abs(merit)
            ):
                break
            if np.isinf(promised):
                radius = 0.5
            elif gained < promised / 4:
                radius = moved / 4
            elif gained > promised * 3 / 4:
                radius = max(radius, 2 * moved)
        return merit

    def _step(self, amounts: np.ndarray, state: "_Linearised", radius: float) -> np.ndarray | None:
        lp, first, checks = self.lp, len(self.owner.model.network_rows), len(self.excess)
        stale = np.arange(first, lp.getNumRow(), dtype=np.int32)
        lp.deleteRows(len(stale), stale)
        rows = np.zeros((checks, len(self.columns) + checks))
        rows[:, : len(amounts)] = np.where(np.abs(state.slope) > 1e-9, state.slope, 0)
        rows[:, len(self.columns) :] = -np.eye(checks)
        highs.add_rows(lp, sparse.csr_array(rows), state.slope @ amounts - state.beyond)
        low, high = np.maximum(self.low, amounts - radius), np.minimum(self.high, amounts + radius)
        highs.set_bounds(lp, np.arange(len(amounts)), low, high)
        lp.run()
        if lp.getModelStatus() != highs.Outcome.kOptimal:
            return None
        return highs.solution(lp)[: len(self.columns)]

    def _spread(self, amounts: np.ndarray) -> np.ndarray:
        flow = np.zeros(self.in_use.shape)
        flow[self.in_use] = amounts
        return flow

    def _plan(self, x: np.ndarray, amounts: np.ndarray) -> Plan:
        model, flow = self.owner.model, self._spread(amounts)
        point = np.zeros(len(model.profit))
        point[self.columns] = x
        point[model.columns["flow"]], point[model.columns["in_use"]] = flow, flow > 0
        return Plan(float(model.profit @ point), flow, point)

    def _linearise(self, amounts: np.ndarray) -> "_Linearised":
        """Differentiate, forward in time, how much of each source each blending tank holds."""
        plant, count = self.plant, len(amounts)
        share, level = plant.trace(self._spread(amounts))
        origin, when = plant.origin[self.arc], self.period
        mix = share[:, origin, when]
        drawn = plant.is_blend[origin] * amounts / np.maximum(level[origin, when], NOTHING)
        moves = (plant.enters - plant.leaves)[:, self.arc] * plant.is_blend[:, None]
        held = np.zeros((len(mix), len(level), count))  # (source, tank, flow)
        slope = np.zeros((len(self.excess), count))
        for t in np.unique(when):
            checks, now = np.flatnonzero(when[self.checked] == t), np.flatnonzero(when == t)
            tanks = origin[self.checked[checks]]
            slope[checks] = np.einsum("kr,rkf->kf", self.excess[checks], held[:, tanks])
            before = held[:, origin[now]]
            sent = (before - mix[:, now, None] * before.sum(axis=0)) * drawn[now, None].clip(0, 1)
            sent[:, np.arange(len(now)), now] += mix[:, now]
            held += moves[:, now] @ sent
        miss = np.einsum("kr,rk->k", self.excess, mix[:, self.checked])
        stock = np.where(plant.is_blend[origin], level[origin, when], 0)[self.checked]
        off_spec = self.checked[(miss > ON_SPEC) & (amounts[self.checked] > 0)]
        return _Linearised(miss * stock, slope, off_spec)


@dataclass(frozen=True, eq=False)
class _Linearised:
    beyond: np.ndarray  # per check: the tank's stock times its distance beyond the spec
    slope: np.ndarray  # (check, flow)
    off_spec: np.ndarray  # the flows that miss a spec

    @property
    def on_spec(self) -> bool:
        return not self.off_spec.size
