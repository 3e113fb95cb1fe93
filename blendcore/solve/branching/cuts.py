"""Borrow the cutting planes that HiGHS finds at the root of a relaxation."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.solve.linear import highs
from blendcore.solve.linear.presolve import restrict, widen, with_rows

# Presolve and symmetry keep one optimum of the relaxation, which need not be a true schedule.
_ONLY_CUTS: dict[str, Any] = {
    "presolve": "off",
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
    "mip_max_nodes": 1,
    "mip_rel_gap": 0.0,
}


def add_cuts(whole: Matrix, seconds: float) -> tuple[Matrix, float]:
    """The model with the cuts that bind at the root, and the profit above which they hold.

    HiGHS may cut off what earns no more than a point that it has found, though that point is no
    true schedule. So a bound from the cuts is never less than the second value.
    """
    part = restrict(whole)
    if not part.model.binary.any() or not part.model.rows.nnz:
        return whole, -np.inf
    pools = []

    def keep(event: Any) -> None:
        out = event.data_out
        entries = (out.cutpool_value, out.cutpool_index, out.cutpool_start)
        shape = (out.cutpool_num_cut, out.cutpool_num_col)
        rows = sparse.csr_array(tuple(map(np.array, entries)), shape=shape)
        pools.append((rows, np.array(out.cutpool_lower), np.array(out.cutpool_upper)))
        reached.append((out.mip_primal_bound, out.mip_dual_bound))

    reached: list[tuple[float, float]] = []
    given, unit = _as_highs_scales_it(part.model)
    method = highs.cold_solver(part.model)
    solver = highs.load(given, time_limit=seconds, mip_lp_solver=method, **_ONLY_CUTS)
    solver.cbMipGetCutPool += keep
    solver.cbMipInterrupt += lambda event: event.interrupt(bool(pools))
    solver.run()
    if not pools or pools[0][0].shape[1] != len(part.kept):
        return whole, -np.inf
    (rows, low, high), (floor, ceiling) = pools[0], reached[0]
    rows = sparse.csr_array(rows / unit)
    lp = highs.load(with_rows(part.model, rows, low, high), integer=False, solver=method)
    lp.run()
    if lp.getModelStatus() != highs.Outcome.kOptimal:
        return whole, -np.inf
    if max(lp.getObjectiveValue(), floor) < ceiling - 1e-6 * max(1, abs(ceiling)):
        return whole, -np.inf  # they prove more than HiGHS did, so they were misread
    binds = np.abs(lp.getSolution().row_dual[len(part.model.row_low) :]) > 1e-9
    rows = widen(rows[binds], part.kept, len(whole.low))
    floor += part.fixed_profit + 2e-6  # HiGHS asks for more by its tolerance
    return with_rows(whole, rows, low[binds], high[binds]), floor


def _as_highs_scales_it(model: Matrix) -> tuple[Matrix, np.ndarray]:
    """HiGHS scales a program even without presolve, and gives its cuts in the scaled columns.
    This one it leaves as it is. Also returns what 1 stands for in each of its columns."""

    def factor(rows: sparse.csr_array, axis: int) -> np.ndarray:
        largest = abs(rows).max(axis=axis).toarray().ravel()
        return np.exp2(np.round(-np.log2(np.where(largest > 0, largest, 1))))

    by_row = factor(sparse.csr_array(model.rows * ~model.binary), axis=1)
    rows = sparse.csr_array(model.rows * by_row[:, None])
    unit = np.where(model.binary, 1, factor(rows, axis=0))
    scaled = replace(
        model,
        rows=sparse.csr_array(rows * unit),
        row_low=model.row_low * by_row,
        row_high=model.row_high * by_row,
        low=model.low / unit,
        high=model.high / unit,
        profit=model.profit * unit,
    )
    return scaled, unit
