"""A draft with a good overall shape, from HiGHS's own heuristics at the root of the relaxation."""

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve.linear import highs
from blendcore.solve.linear.presolve import fix
from blendcore.solve.search_state import SearchState


def relaxed_seed(
    state: SearchState, model: Matrix, guide: np.ndarray, seed: int
) -> np.ndarray | None:
    """A point with whole binaries, on the connections that `guide` uses in some period."""
    in_use = model.columns["in_use"]
    unused = in_use[~(guide[in_use] > 0.01).any(axis=1)]
    solver = highs.load(
        fix(model, unused, model.low[unused]),
        mip_max_nodes=1,
        mip_allow_restart=False,
        mip_pscost_minreliable=0,
        mip_lp_solver=highs.cold_solver(model),
        random_seed=seed,
        time_limit=state.channel.remaining,
    )
    solver.run()
    state.work.spent += state.root_work + 0.5
    return highs.solution(solver) if solver.getInfo().primal_solution_status == 2 else None
