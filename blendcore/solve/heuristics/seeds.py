"""Points with whole binaries from HiGHS's own search, for the repair to make schedules of."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.linear import highs
from blendcore.solve.linear.presolve import fix
from blendcore.solve.linear.successive import BY_SOURCE
from blendcore.solve.search_state import SearchState


def relaxed_seed(state: SearchState, model: Matrix, seed: int) -> np.ndarray | None:
    """The best point of the heuristics that HiGHS runs at its root."""
    solver = highs.load(
        model,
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


def lawful_seeds(state: SearchState, attempt: int) -> Iterator[np.ndarray | None]:
    """Points without the mixes, each followed by one with them and the same deliveries."""
    plant, model = state.plant, state.model
    deliveries = model.columns["in_use"][plant.is_demand[plant.destination]]
    for seed in range(attempt * tuning.LAWFUL_SEEDS, (attempt + 1) * tuning.LAWFUL_SEEDS):
        yield (point := lawful_seed(state, model, False, seed))
        if point is None:
            break
        yield lawful_seed(state, fix(model, deliveries, point[deliveries].round()), True, seed)
    if not state.is_large:
        yield lawful_seed(state, model, True, attempt)


def lawful_seed(
    state: SearchState, model: Matrix, with_mixes: bool, seed: int
) -> np.ndarray | None:
    """The first point that keeps the rules. Where those leave few ways, as a limit on the number of
    runs does, dives end in dead ends, from which HiGHS's search learns.

    Without the mixes the model is much smaller; with them, the profit is left out instead.
    """
    by_source = np.zeros(len(model.low), bool)
    for name in () if with_mixes else BY_SOURCE:
        by_source[model.columns.get(name, [])] = True
    kept = abs(model.rows) @ by_source == 0
    model = replace(model.with_only(kept), profit=model.profit * ~by_source * (not with_mixes))
    solver = highs.load(
        model,
        mip_max_nodes=tuning.LAWFUL_NODES * (1 + seed),
        mip_max_improving_sols=1,
        mip_pscost_minreliable=0,
        random_seed=seed,
        time_limit=state.channel.remaining,
    )
    solver.run()
    info = solver.getInfo()
    state.work.add(model.rows.shape[0], max(info.simplex_iteration_count, 0))
    return highs.solution(solver) if info.primal_solution_status == 2 else None
