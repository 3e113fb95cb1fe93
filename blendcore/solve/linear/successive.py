"""Successive linear programming on a model's own rows, with its binaries held.

The plant's linear rules hold at every step. Only the checks on mixes, and sales that depend on
mixes, are linearised, within a trust region. Missing a check is penalised.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve.linear import highs
from blendcore.solve.linear.tangent import Pattern, Tangent
from blendcore.solve.linear.work_count import WorkCount

NOTHING = 1e-9  # of a column's unit: a smaller flow is no flow
STEPS = 40
ROUGH = 3e-3  # of a typical transfer's profit: a smaller gain is not sought where checks are priced
PENALTIES = (30.0, 1000.0)  # for a whole pool missing a limit by its size, in largest margins
BROKEN = 1e-7  # a row that the held columns miss by more leaves no point
EXACT, MAGNIFIED = 1e-13, 1e4  # a larger miss shows in the profit's digits, and is magnified away
BY_SOURCE = ("sent", "stays", "share", "heel", "untouched")


class Rules:
    """A model's `network_rows`, and the columns that they or the profit depend on.

    `easing` (condition, period) has the column by which a condition's limit is eased, or NONE.
    """

    def __init__(
        self, plant: PlantArrays, model: Matrix, work: WorkCount, easing: np.ndarray | None = None
    ) -> None:
        self.easing = np.full(plant.checks.excess.shape[::2], NONE) if easing is None else easing
        self.plant, self.model, self.work = plant, model, work
        self.rows = sparse.coo_array(model.rows[model.network_rows])
        self.profit = model.profit.copy()
        for name in BY_SOURCE:
            self.profit[model.columns.get(name, [])] = 0
        self.matters = self.profit != 0
        self.matters[self.rows.col] = True
        names = ("flow", "fed") if plant.feed_tank.size else ("flow",)
        self.moves = np.vstack([model.columns[name] for name in names])
        self.matters[self.moves] = self.matters[self.easing[self.easing != NONE]] = True
        amounts = ~model.binary & (model.high > model.low)
        self.penalty = max(1.0, np.abs(model.profit[amounts]).max(initial=0))

    def pattern(self, open_: np.ndarray) -> tuple[Pattern, np.ndarray]:
        """The pattern of these connections (arc, period) and of all feeds, and its columns."""
        feeds = np.ones((len(self.plant.feed_tank), self.plant.periods), bool)
        pattern = Pattern(self.plant, np.vstack([open_, feeds]), self.model.unit[self.moves])
        return pattern, self.moves[pattern.move, pattern.period]


@dataclass(frozen=True, eq=False)
class Step:
    """A point of the model that keeps the linear rules. `profit` counts the true mixes."""

    point: np.ndarray
    tangent: Tangent
    profit: float


class Ascent:
    """A trust-region search. `held` gives the binaries, and `open_` the connections that may run.

    `lp` has the `rows` of the model that bind on several of the `columns`, then a row for each of
    the pattern's checks. Its columns start with the pattern's moves, and end with their slack.
    """

    def __init__(self, rules: Rules, held: np.ndarray, open_: np.ndarray) -> None:
        model = rules.model
        self.rules = rules
        self.best: Step | None = None
        self._x: np.ndarray
        self._tangent: Tangent
        self.pattern, moving = rules.pattern(open_)
        free = rules.matters & ~model.binary & (model.high > model.low)
        free[rules.moves] = False
        self.columns = np.r_[moving, np.flatnonzero(free)]
        self.fixed = np.where(model.binary, held, model.low * rules.matters)
        self.fixed[self.columns] = 0
        self.unit = model.unit[moving]
        self._load()

    def _load(self) -> None:
        """Rows that are left with one column become its bounds."""
        model, entries, checks = self.rules.model, self.rules.rows, len(self.pattern.check)
        used, unless = entries @ self.fixed, model.unless[model.network_rows]
        applies = (unless == NONE) | (self.fixed[unless] == 0)
        row_low = np.where(applies, model.row_low[model.network_rows] - used, -np.inf)
        row_high = np.where(applies, model.row_high[model.network_rows] - used, np.inf)
        position = np.full(len(self.fixed), -1)
        position[self.columns] = np.arange(len(self.columns))
        conditions = self.rules.plant.checks.condition[self.pattern.check]
        easing = self.rules.easing[conditions, self.pattern.check_period]
        self._easing = np.where(easing == NONE, NONE, position[easing])
        inside = position[entries.col] >= 0
        row, column, weight = (
            entries.row[inside],
            position[entries.col[inside]],
            entries.data[inside],
        )
        count = np.bincount(row, minlength=len(used))
        low, high, alone = model.low[self.columns], model.high[self.columns], count[row] == 1
        ends = np.sort([x[row[alone]] / weight[alone] for x in (row_low, row_high)], axis=0)
        np.maximum.at(low, column[alone], ends[0])
        np.minimum.at(high, column[alone], ends[1])
        broken = (count == 0) & (np.maximum(row_low, -row_high) > BROKEN)
        self.possible = not broken.any() and not (low > high + BROKEN).any()
        self.low, self.high = np.minimum(low, high), high

        kept = count > 1
        self.rows = model.network_rows[kept]
        places = (kept.cumsum()[row[~alone]] - 1, column[~alone])
        shape = (len(self.rows), len(self.columns) + checks)
        program = replace(
            model,
            rows=sparse.csr_array((weight[~alone], places), shape=shape),
            row_low=row_low[kept],
            row_high=row_high[kept],
            low=np.r_[self.low, np.zeros(checks)],
            high=np.r_[self.high, np.full(checks, np.inf)],
            profit=np.r_[self.rules.profit[self.columns], np.zeros(checks)],
            binary=np.zeros(shape[1], bool),
        )
        self.lp = highs.load(program, presolve="off", primal_feasibility_tolerance=1e-9)

    def run(self, point: np.ndarray, worth: float = -np.inf) -> Step | None:
        """Climb from a point's amounts. Returns the last step, or None if the rules leave no point.

        `best` is then the best step on spec. The search gives up when it cannot reach `worth`.
        """
        self._begin(point)
        start = self._x, self._tangent
        for penalty in PENALTIES if self.possible else ():
            if start[1].on_spec and not self.best:
                self._x, self._tangent = start
            merit = self._climb(penalty * self.rules.penalty, worth)
            if self._tangent.on_spec or merit < worth or self.here is None:
                break
        self.best = self.best and self._settle(self.best)
        return self.here

    def run_at_a_price(self, point: np.ndarray, price: np.ndarray, worth: float) -> Step | None:
        """As `run`, where missing each of the pattern's checks only costs its `price`."""
        self._begin(point)
        if self.possible:
            self._climb(price * self.pattern.size, worth, ROUGH)
        return self.here

    def _begin(self, point: np.ndarray) -> None:
        self.here: Step | None = None
        self._x = point[self.columns].clip(self.low, self.high)
        self._tangent = self._step_at(self._x).tangent

    def _climb(self, penalty: float | np.ndarray, needed: float, roughly: float = 0.0) -> float:
        """Raise the merit, profit less the penalty, until the linearisation promises no more,
        or too little to reach what is `needed`."""
        size, moves = self.pattern.size, len(self.unit)
        slacks = np.arange(len(size), dtype=np.int32) + len(self.columns)
        self.lp.changeColsCost(len(slacks), slacks, np.full(len(slacks), -penalty))
        merit, radius = -np.inf, 1e-5  # the first step only clears the solver's rounding
        for _ in range(STEPS):
            self.rules.work.spent += 3e-4 * self.rules.plant.periods
            solved = self._solve(radius)
            if solved is None and radius < 1 and merit == -np.inf:
                radius = 2.0
                continue
            if solved is None:
                break
            x, promised = solved[0], solved[1] - merit
            if merit > -np.inf and merit + promised * max(0.5 / max(radius, 0.125), 1) < needed:
                break
            step = self._step_at(x)
            if step.tangent.on_spec and (not self.best or step.profit > self.best.profit):
                self.best = step
            reached = step.profit - (penalty * step.tangent.beyond.clip(0) / size).sum()
            gained, moved = reached - merit, np.abs(x - self._x)[:moves].max(initial=0)
            if gained > 0:
                self.here, self._x, self._tangent, merit = step, x, step.tangent, reached
            enough = (1e-6 if self._tangent.on_spec else 1e-8) * max(1, abs(merit))
            if np.isinf(promised):
                radius = 0.5
            elif promised < max(enough, roughly):
                break
            elif gained < promised / 4:
                radius = moved / 4
            elif gained > promised * 3 / 4:
                radius = max(radius, 2 * moved)
        return merit

    def _settle(self, best: Step) -> Step:
        """One more step, with the checks magnified, from a point that leans on their tolerance."""
        self._x, self._tangent = best.point[self.columns], best.tangent
        if best.tangent.miss.max(initial=0) > EXACT and (solved := self._solve(1e-5, MAGNIFIED)):
            step = self._step_at(solved[0])
            if step.tangent.miss.max() < best.tangent.miss.max():
                return step
        return best

    def _solve(self, radius: float, zoom: float = 1.0) -> tuple[np.ndarray, float] | None:
        """The best point of the linearisation within the radius, and the merit that it promises."""
        lp, at, amounts, rules = self.lp, self._tangent, self._x[: len(self.unit)], self.rules
        moves, size = np.arange(len(amounts), dtype=np.int32), self.pattern.size / zoom
        stale = np.arange(len(self.rows), lp.getNumRow(), dtype=np.int32)
        lp.deleteRows(len(stale), stale)
        slope = at.slope_in(self.unit, size)
        row, column = np.nonzero(slope)
        each = np.arange(len(size))
        eased = np.flatnonzero(self._easing != NONE)
        give = at.checked / size
        entries = (
            np.r_[slope[row, column], -np.ones(len(size)), -give[eased]],
            (np.r_[row, each, eased], np.r_[column, each + len(self.columns), self._easing[eased]]),
        )
        rows = sparse.csr_array(entries, shape=(len(size), len(self.columns) + len(size)))
        highs.add_rows(lp, [rows], slope @ amounts - at.beyond / size - give * self._eased(self._x))
        reach = np.where(at.unknown, 0, radius)
        low, high = (
            np.maximum(self.low[moves], amounts - reach),
            np.minimum(self.high[moves], amounts + reach),
        )
        highs.set_bounds(lp, moves, low, high)
        gain = at.sales_slope * self.unit / rules.model.money
        lp.changeColsCost(len(moves), moves, rules.profit[self.columns[moves]] + gain)
        lp.run()
        if lp.getModelStatus() == highs.Outcome.kModelEmpty:
            return np.zeros(0), float(rules.profit @ self.fixed)
        if lp.getModelStatus() != highs.Outcome.kOptimal:
            return None
        rest = rules.profit @ self.fixed + at.sales / rules.model.money - gain @ amounts
        return highs.solution(lp)[: len(self.columns)], lp.getObjectiveValue() + rest

    def _eased(self, x: np.ndarray) -> np.ndarray:
        return np.append(x, 0.0)[self._easing]

    def _step_at(self, x: np.ndarray) -> Step:
        moves = x[: len(self.unit)]
        moves[moves <= NOTHING] = 0
        point = self.fixed.copy()
        point[self.columns] = x
        tangent = self.pattern.at(moves * self.unit, self._eased(x))
        profit = self.rules.profit @ point + tangent.sales / self.rules.model.money
        return Step(point, tangent, float(profit))
