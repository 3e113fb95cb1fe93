"""Borrow the cutting planes that HiGHS finds at the root of a relaxation."""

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
    if not part.model.binary.any():
        return whole, -np.inf
    pools = []

    def keep(event: Any) -> None:
        out = event.data_out
        entries = (out.cutpool_value, out.cutpool_index, out.cutpool_start)
        shape = (out.cutpool_num_cut, out.cutpool_num_col)
        rows = sparse.csr_array(tuple(map(np.array, entries)), shape=shape)
        pools.append((rows, np.array(out.cutpool_lower), np.array(out.cutpool_upper)))
        floors.append(out.mip_primal_bound)

    floors: list[float] = []
    method = highs.cold_solver(part.model)
    solver = highs.load(part.model, time_limit=seconds, mip_lp_solver=method, **_ONLY_CUTS)
    solver.cbMipGetCutPool += keep
    solver.cbMipInterrupt += lambda event: event.interrupt(bool(pools))
    solver.run()
    if not pools or pools[0][0].shape[1] != len(part.kept):
        return whole, -np.inf
    rows, low, high = pools[0]
    lp = highs.load(with_rows(part.model, rows, low, high), integer=False, solver=method)
    lp.run()
    if lp.getModelStatus() != highs.Outcome.kOptimal:
        return whole, -np.inf
    binds = np.abs(lp.getSolution().row_dual[len(part.model.row_low) :]) > 1e-9
    rows = widen(rows[binds], part.kept, len(whole.low))
    floor = floors[0] + part.fixed_profit + 2e-6  # HiGHS asks for more by its tolerance
    return with_rows(whole, rows, low[binds], high[binds]), floor
