"""An RMP or RDM run: HiGHS solves the relaxation, and its points are repaired into schedules."""

import time

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve.global_method import Turns
from blendcore.solve.linear import highs
from blendcore.solve.processes.channel import Channel
from blendcore.solve.processes.messages import Report
from blendcore.solve.search_state import SearchState

EFFORT = 3.0  # spent on improving a schedule, once there is one


def run_relaxation(channel: Channel) -> bool:
    """The relaxation may take all the time left, so a first schedule is sought before it.

    Only the relaxation gives the bound, which keeps the methods comparable.
    """
    relaxation, turns = channel.task.relaxation, Turns(SearchState(channel))
    assert relaxation is not None
    _seek(turns, effort=0.5, reserve=0.7 * channel.remaining)
    if turns.bound > -np.inf:
        found = _solve(relaxation, turns)
        if found.bound == -np.inf:
            return channel.best is None
        _seek(turns, effort=EFFORT, reserve=0.0)
    if turns.bound == -np.inf:
        channel.prove(-np.inf, turns.prover.nodes)
        return True
    return found.finished


def _seek(turns: Turns, effort: float, reserve: float) -> None:
    """Search until there is a schedule and then for `effort` more, but leave `reserve` seconds."""
    state, channel = turns.state, turns.state.channel
    end = state.work.spent + effort
    while channel.remaining > reserve and not turns.prover.finished and not channel.closed:
        if channel.best is None:
            end = state.work.spent + effort
        elif state.work.spent > end:
            return
        turns.take()


def _solve(relaxation: Matrix, turns: Turns) -> highs.Solved:
    """The relaxation has units of its own, and all that is reported is in the model's."""
    channel, model = turns.state.channel, turns.state.model
    start, repairing = time.monotonic(), 0.0

    def converted(profit: float) -> float:
        return (relaxation.constant - model.constant + relaxation.money * profit) / model.money

    def repair(relaxed: np.ndarray) -> None:
        nonlocal repairing
        began, point = time.monotonic(), np.zeros(len(model.low))
        for name, columns in model.columns.items():
            if name in relaxation.columns and relaxation.columns[name].shape == columns.shape:
                shifted = relaxation.amounts(relaxed, name) - model.origin[columns]
                point[columns] = shifted / model.unit[columns]
        channel.send(Report(channel.bound, 0, converted(relaxation.profit @ relaxed)))
        turns.incumbent.consider(point, np.inf, exact=False)
        turns.finder.near.guide = point
        repairing += time.monotonic() - began

    # Presolve has been known to call a feasible model infeasible, so it never has the last word.
    for presolve in ("choose", "off"):
        found = highs.solve_milp(
            relaxation,
            on_point=repair,
            on_bound=lambda bound, nodes: channel.prove_on_the_way(converted(bound), nodes),
            presolve=presolve,
            time_limit=channel.remaining,
            mip_rel_gap=channel.task.gap,
        )
        if converted(found.bound) > channel.profit - 1e-5 * (1 + abs(channel.profit)):
            break
    objective = None if found.point is None else converted(relaxation.profit @ found.point)
    channel.bound = min(channel.bound, converted(found.bound))
    channel.send(
        Report(channel.bound, found.nodes, objective, time.monotonic() - start - repairing)
    )
    if found.point is not None:
        repair(found.point)
    return found
