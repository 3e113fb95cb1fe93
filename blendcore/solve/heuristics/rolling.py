"""A first schedule by a rolling horizon: decide one period, looking a few ahead."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.branching.splits import Focus
from blendcore.solve.branching.tree import Tree
from blendcore.solve.heuristics.goals import Draft
from blendcore.solve.linear.presolve import fix
from blendcore.solve.search_state import SearchState


class _Step:
    """The goal of one step: a point that is right for the periods decided so far."""

    def __init__(self) -> None:
        self.profit = self.target = -np.inf
        self.point: np.ndarray | None = None

    def consider(self, point: np.ndarray, value: float, exact: bool) -> None:
        if exact and value > self.profit:
            self.profit, self.target, self.point = (
                value,
                value + tuning.ROLL_GAP * abs(value),
                point,
            )


def roll(
    state: SearchState, draft: Draft, model: Matrix, prices: np.ndarray, width: int
) -> Iterator[None]:
    """Go through the horizon once, pausing after each step, and give `draft` the outcome.

    A step makes the binaries of `width` periods whole and keeps the first period's. `prices` are
    the duals of the model's rows. A dead end goes back, and looks further ahead from then on.
    """
    periods = state.plant.periods
    before = {0: model.low}
    start = setbacks = 0
    while start < periods:
        part = _cut_short(state, model, prices, start + 1 + tuning.ROLL_LOOKAHEAD * (1 + setbacks))
        until = min(start + width + setbacks, periods)
        point = _decide(state, _keep_before(state, part, before[start], start), until)
        if point is not None:
            start += 1
            before[start] = point
        elif setbacks < tuning.SETBACKS:
            setbacks += 1
            start = max(start - 2**setbacks, 0)
        else:
            return
        yield
    draft.adopt(before[periods])


def _decide(state: SearchState, model: Matrix, until: int) -> np.ndarray | None:
    step = _Step()
    tree = Tree(
        state,
        model,
        step,
        Focus(until, tolerance=tuning.ROLL_TOLERANCE, depth=tuning.SPLIT_DEPTH, rounds=True),
    )
    tree.search(tuning.ROLL_NODES)
    while step.point is None and tree.nodes < 20 * tuning.ROLL_NODES and tree.can_go_on:
        tree.search(1)
    return step.point


def _keep_before(state: SearchState, model: Matrix, point: np.ndarray, start: int) -> Matrix:
    """Earlier periods keep their connections and splits, which makes them linear and exact."""
    earlier = np.arange(state.plant.periods) < start
    in_use = model.columns["in_use"][:, earlier]
    where = np.tile(earlier, (len(state.plant.pools), 1))
    flow = state.plant.moves(model, point)
    old = np.flatnonzero((model.period >= 0) & (model.period < start - tuning.ROLL_MEMORY))
    model, where[:, : max(start - tuning.ROLL_MEMORY, 0)] = fix(model, old, point[old]), False
    return state.splits.pin(fix(model, in_use, point[in_use].round()), flow, where, exact=True)


def _cut_short(state: SearchState, model: Matrix, prices: np.ndarray, end: int) -> Matrix:
    """Drop the periods from `end` on. Their rows' prices say what the stock left then is worth."""
    beyond = model.period >= end
    dropped = abs(model.rows) @ beyond > 0
    return replace(
        model,
        rows=model.rows[~dropped],
        row_low=model.row_low[~dropped],
        row_high=model.row_high[~dropped],
        high=np.where(beyond, model.low, model.high),
        profit=np.where(beyond, 0, model.profit - (prices * dropped) @ model.rows),
    )
