"""The little that the methods need of HiGHS, with its traps closed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Outcome
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.linear.work_count import WorkCount

INFEASIBLE = (Outcome.kInfeasible, Outcome.kUnboundedOrInfeasible)  # every variable is bounded
_threads = 0  # takes HiGHS as it is, in a process where other code may have started it


def use_threads(count: int) -> None:
    """Set how many threads each solve of this process gets. HiGHS allows one value a process."""
    global _threads
    _threads = count


def load(model: Matrix, *, integer: bool = True, **options: Any) -> highspy.Highs:
    highs = highspy.Highs()
    parallel = "choose" if _threads > 1 and integer else "off"
    set_options(highs, output_flag=False, threads=_threads, parallel=parallel, **options)
    rows = model.rows
    highs.passModel(
        *(rows.shape[1], rows.shape[0], rows.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), 0.0),
        *(model.profit, model.low, model.high, model.row_low, model.row_high),
        *(rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data),
        (model.binary & integer).astype(np.int32),
    )
    return highs


def cold_solver(model: Matrix) -> str:
    """From scratch, the interior point method is several times faster on the larger programs."""
    return "ipm" if model.rows.shape[0] > tuning.INTERIOR_ROWS else "simplex"


def set_options(highs: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise RuntimeError(f"HiGHS refused the option {name} = {value}")


def add_rows(highs: highspy.Highs, blocks: list[sparse.csr_array], high: np.ndarray) -> None:
    """Append `rows @ x <= high`, with the blocks' rows one under the other."""
    lengths = np.concatenate([block.indptr[1:] - block.indptr[:-1] for block in blocks])
    starts = (lengths.cumsum() - lengths).astype(np.int32)
    columns = np.concatenate([block.indices for block in blocks]).astype(np.int32)
    data = np.concatenate([block.data for block in blocks])
    highs.addRows(len(high), np.full(len(high), -np.inf), high, len(data), starts, columns, data)


def set_bounds(highs: highspy.Highs, columns: np.ndarray, low: Any, high: Any) -> None:
    highs.changeColsBounds(len(columns), columns.astype(np.int32), low, high)


def run_counted(highs: highspy.Highs, work: WorkCount, seconds: float) -> bool:
    """Solve a linear program. Returns whether it has an optimum."""
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
    highs.run()
    info, rows = highs.getInfo(), highs.getNumRow()
    work.add(rows, max(info.simplex_iteration_count, 0) + 40 * max(info.ipm_iteration_count, 0))
    return highs.getModelStatus() == Outcome.kOptimal


def solution(highs: highspy.Highs) -> np.ndarray:
    return np.array(highs.getSolution().col_value)


@dataclass(frozen=True, eq=False)
class Solved:
    """`bound` is proved, and −inf when there is no point at all."""

    finished: bool
    bound: float
    point: np.ndarray | None
    nodes: int


def solve_milp(
    model: Matrix,
    on_point: Callable[[np.ndarray], None],
    on_bound: Callable[[float, int], None],
    **options: Any,
) -> Solved:
    """`on_point` gets each improving point, and `on_bound` the bound and the node count."""
    highs = load(model, **options)
    highs.cbMipImprovingSolution += lambda e: on_point(np.array(e.data_out.mip_solution))
    highs.cbMipInterrupt += lambda e: on_bound(e.data_out.mip_dual_bound, e.data_out.mip_node_count)
    highs.run()
    outcome, info = highs.getModelStatus(), highs.getInfo()
    nodes = max(info.mip_node_count, 0)
    if outcome in INFEASIBLE:
        return Solved(True, -np.inf, None, nodes)
    if outcome not in (Outcome.kOptimal, Outcome.kTimeLimit):
        raise RuntimeError(f"HiGHS stopped with: {highs.modelStatusToString(outcome)}")
    finished = outcome == Outcome.kOptimal
    point = solution(highs) if info.primal_solution_status == 2 else None
    if model.binary.any():
        return Solved(finished, info.mip_dual_bound, point, nodes)
    return Solved(finished, info.objective_function_value if finished else np.inf, point, nodes)
