"""The linear program of a search tree, moved from node to node without being rebuilt."""

from dataclasses import dataclass, replace

import highspy
import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.algebra.safe_bounds import proves_infeasible, safe_bound
from blendcore.solve import tuning
from blendcore.solve.branching.baton import Baton
from blendcore.solve.branching.rare_rows import RareRows
from blendcore.solve.branching.splits import Factor, Splits
from blendcore.solve.branching.switches import Switches
from blendcore.solve.linear import highs
from blendcore.solve.linear.highs import Outcome
from blendcore.solve.linear.presolve import restrict, widen, with_rows
from blendcore.solve.linear.work_count import WorkCount

_UNLIMITED = 2**31 - 1
_HIGHS_CHOOSES, _DEVEX = -1, 1


@dataclass(frozen=True, eq=False)
class Cut:
    """A branch on a split or a count, or rare rows: rows `<= high` on the program's columns."""

    factor: Factor | None
    rows: sparse.csr_array
    high: np.ndarray


class NodeLp:
    """One that `proves` also bounds what its fixed binaries imply, which pays only in a large tree.
    A `lean` one leaves the rare rows to its cuts. Programs that search together share a `baton`."""

    def __init__(
        self, whole: Matrix, splits: Splits, work: WorkCount, proves: bool, lean: bool = False
    ) -> None:
        self._splits, self._work = splits, work
        self.part = restrict(whole)
        self._switches = Switches(splits.plant, whole, self.part) if proves else None
        self._rare = RareRows(whole, self.part) if lean else None
        if self._rare:
            self.part = self._rare.others
        model = self.part.model
        self.binaries = np.flatnonzero(model.binary).astype(np.int32)
        self.baton = Baton()
        self._cuts: tuple[Cut, ...] = ()
        self._low, self._high = model.low, model.high
        self._warm = False
        self._at: highspy.HighsBasis | None = None  # the saved basis that the solver still holds
        work.spent += 2e-7 * whole.rows.nnz + 1e-3
        # HiGHS reads this option once, in the first solve.
        pricing = _DEVEX if model.rows.shape[0] > tuning.DEVEX_ROWS else _HIGHS_CHOOSES
        self._lp = highs.load(model, integer=False, simplex_dual_edge_weight_strategy=pricing)
        # The dual simplex stops early at `objective_bound` only when it minimises.
        self._lp.changeObjectiveSense(highspy.ObjSense.kMinimize)
        everything = np.arange(len(model.profit), dtype=np.int32)
        self._lp.changeColsCost(len(everything), everything, -model.profit)

    def cut(self, factor: Factor, earlier: tuple[Cut, ...]) -> Cut:
        cells, weights = self._splits.rows(factor, [cut.factor for cut in earlier if cut.factor])
        high = weights @ self.part.fixed[cells]
        needed = (weights[:, self.part.position[cells] != NONE] < 0).any(axis=1)
        needed |= (weights * self.part.fixed[cells] < 0).any(axis=1)
        rows = widen(sparse.csr_array(-weights[needed]), cells, len(self.part.fixed))
        return Cut(factor, self.part.on_kept(rows), high[needed])

    def limit(self, row: sparse.csr_array, high: float) -> Cut:
        """A row on the whole model's columns."""
        return Cut(None, self.part.on_kept(row), high - row @ self.part.fixed)

    def missing(self) -> Cut | None:
        """The rare rows that the optimum breaks."""
        broken = self._rare and self._rare.broken_by(highs.solution(self._lp))
        return Cut(None, *broken) if broken else None

    def set_cuts(self, cuts: tuple[Cut, ...]) -> None:
        same = 0
        while same < min(len(cuts), len(self._cuts)) and cuts[same] is self._cuts[same]:
            same += 1
        if same < len(self._cuts):
            end = self._lp.getNumRow()
            stale = np.arange(
                end - sum(len(c.high) for c in self._cuts[same:]), end, dtype=np.int32
            )
            self._lp.deleteRows(len(stale), stale)
            self._at = None
        if new := cuts[same:]:
            high = np.concatenate([cut.high for cut in new])
            highs.add_rows(self._lp, [cut.rows for cut in new], high)
        self._cuts = cuts

    def set_binaries(self, low: np.ndarray, high: np.ndarray) -> None:
        if self._switches:
            least, most = self._switches.bounds(low, high)
        else:
            least, most = self._low.copy(), self._high.copy()
            least[self.binaries], most[self.binaries] = low, high
        moved = np.flatnonzero((least != self._low) | (most != self._high))
        highs.set_bounds(self._lp, moved, least[moved], most[moved])
        self._low, self._high = least, most

    def save(self) -> highspy.HighsBasis:
        self._at = self._lp.getBasis()
        return self._at

    def restore(self, basis: highspy.HighsBasis) -> None:
        if basis is not self._at:
            self._lp.setBasis(basis)

    def solve(self, cutoff: float, seconds: float) -> float | None:
        """The optimum; −inf if there is no point above `cutoff`; None if HiGHS cannot tell."""
        if not self._warm:
            self._warm_up(seconds)
        for _ in range(2):
            outcome = self._run(cutoff, seconds, _UNLIMITED)
            if outcome == Outcome.kOptimal:
                return self._value()
            if outcome == Outcome.kModelEmpty:
                return self.part.fixed_profit if not self._lp.getNumRow() else -np.inf
            if outcome in (*highs.INFEASIBLE, Outcome.kObjectiveBound):
                return -np.inf
            if outcome == Outcome.kTimeLimit:
                break
            self._lp.clearSolver()
        return None

    def solve_safely(self, seconds: float) -> float | None:
        """As `solve`, but the value is a bound whatever HiGHS's tolerances have let through."""
        if (self._low > self._high).any():
            return -np.inf
        value, model = self.solve(-np.inf, seconds), self.part.model
        if value is None or not self._lp.getNumCol():
            return value
        model = replace(model, low=self._low, high=self._high)
        for cut in self._cuts:
            model = with_rows(model, cut.rows, np.full(len(cut.high), -np.inf), cut.high)
        if value > -np.inf:
            duals = -np.array(self._lp.getSolution().row_dual)  # the program minimises
            return self.part.fixed_profit + safe_bound(model, duals)
        _, found, ray = self._lp.getDualRay()  # type: ignore[attr-defined]
        return -np.inf if found and proves_infeasible(model, np.array(ray)) else None

    def _warm_up(self, seconds: float) -> None:
        """Get a first basis the quickest way. Its verdict is not used: the simplex confirms it."""
        rows = self._lp.getNumRow()
        highs.set_options(self._lp, presolve="on", solver=highs.cold_solver(self.part.model))
        self._run(-np.inf, seconds, _UNLIMITED)
        self._work.add(rows, rows // 2 * (highs.cold_solver(self.part.model) == "ipm"))
        highs.set_options(self._lp, presolve="off", solver="simplex")
        self._warm = True

    def estimate(self, cutoff: float, seconds: float, iterations: int) -> float:
        """Roughly the optimum, after a few iterations. It is fit only to choose a branch."""
        outcome = self._run(cutoff, seconds, iterations)
        return self._value() if outcome in (Outcome.kOptimal, Outcome.kIterationLimit) else -np.inf

    def _run(self, cutoff: float, seconds: float, iterations: int) -> Outcome:
        lp, self._at = self._lp, None
        lp.setOptionValue("objective_bound", float(self.part.fixed_profit - cutoff))
        lp.setOptionValue("simplex_iteration_limit", iterations)
        lp.setOptionValue("time_limit", lp.getRunTime() + seconds)
        with self.baton.put_down():
            lp.run()
        done = int(lp.getInfoValue("simplex_iteration_count")[1])
        self._work.add(lp.getNumRow(), max(done, 0))
        return lp.getModelStatus()

    def _value(self) -> float:
        return self.part.fixed_profit - self._lp.getObjectiveValue()

    def point(self) -> np.ndarray:
        return self.part.expand(highs.solution(self._lp))

    def solution(self) -> tuple[np.ndarray, np.ndarray]:
        """The point in the whole model's columns, and the profit lost by raising each binary. One
        that others have fixed gets 0: its reduced cost does not tell on which side it is."""
        found = self._lp.getSolution()
        price = np.where(self._low < self._high, found.col_dual, 0.0)[self.binaries]
        return self.part.expand(np.array(found.col_value)), price
