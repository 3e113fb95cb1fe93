"""Improve a plan by small trees over its neighbourhoods, each kind chosen by what it earns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from blendcore.solve import tuning
from blendcore.solve.branching.splits import Focus
from blendcore.solve.branching.tree import Tree
from blendcore.solve.heuristics import neighbourhoods as near
from blendcore.solve.heuristics.goals import Draft, Incumbent
from blendcore.solve.heuristics.lenient import Lenient
from blendcore.solve.linear.presolve import fix
from blendcore.solve.linear.repair import Plan
from blendcore.solve.search_state import SearchState


@dataclass
class _Move:
    """A kind of neighbourhood, with the size that suits it and what it has lately earned."""

    rank: near.Neighbourhood
    branches_on_splits: bool
    size: float = tuning.NEAR_SIZES[1]
    reward: float = 1.0
    work: float = 0.3

    def learn(self, reward: float, finished: bool, work: float, most: int) -> None:
        size = self.size * tuning.NEAR_GROWTH ** (1 if finished else -1)
        self.size = min(max(size, tuning.NEAR_SIZES[0]), most)
        self.reward, self.work = 0.9 * self.reward + reward + 0.02, 0.9 * self.work + work


class NearSearch:
    """`model` may be replaced by a tighter one. Some searches lead towards one of the `others`, or
    towards a relaxed point: the prover's, or until there is one, `guide`."""

    def __init__(self, state: SearchState, random: np.random.Generator) -> None:
        self._state, self._random = state, random
        self.model, self.guide = state.model, state.model.low
        self.others: list[np.ndarray] = []
        self.idle = 0  # searches since the best schedule last improved
        self._stuck = 0  # searches since the plan being worked on did
        self._open = (state.model.high > state.model.low)[state.model.columns["in_use"]]
        self._firm = [_Move(rank, exact) for rank in near.ALL for exact in (False, True)]
        self._lenient = [_Move(rank, False) for rank in near.ALL]
        self._lenient += [_Move(rank, True) for rank in (near.along_the_flow, near.some_tanks)]
        self._usual_gain = 0.0

    def improve(self, goal: Draft | Incumbent, patience: float = tuning.PATIENCE) -> Iterator[None]:
        """Pause after each search, and end after so many in a row have gained nothing."""
        self._stuck = 0
        while goal.plan and self._open.any() and self._stuck < patience:
            self._move(goal, goal.plan)
            yield

    def _move(self, goal: Draft | Incumbent, plan: Plan) -> None:
        faults, lenient = goal.faults(plan.point), isinstance(goal, Lenient)
        moves = self._lenient if lenient else self._firm
        odds = np.array([move.reward / move.work for move in moves])
        if faults.any() and not lenient:  # the linearisation sees what removes a fault
            odds *= [8 if move.rank is near.towards_linearisation else 1 for move in moves]
        move = moves[self._random.choice(len(odds), p=odds / odds.sum())]
        start = self._state.work.spent
        finished = self._search(move, goal, plan, faults)
        gain = goal.profit - plan.profit
        won = gain > tuning.WORTHWHILE * abs(plan.profit)
        if won:
            self._usual_gain = (gain * (self._usual_gain or gain) ** 2) ** (1 / 3)
        reward = min(gain / self._usual_gain, 4) ** 0.5 if won else 0
        move.learn(reward, finished, self._state.work.spent - start, int(self._open.sum()))
        self._stuck = 0 if won else self._stuck + 1
        self.idle += 1

    def _search(self, move: _Move, goal: Draft | Incumbent, plan: Plan, faults: np.ndarray) -> bool:
        state, random, lenient = self._state, self._random, isinstance(goal, Lenient)
        away = np.abs(np.arange(state.plant.periods) - self._focus(faults))
        guides = [point for point in self.others if point is not plan.point]
        hint = state.channel.hint
        guides += [hint.point if hint else self.guide] * max(len(guides), 1)
        whole = goal.model if lenient or faults.any() else state.model
        toll = 20.0 if faults.any() else 1.5
        site = near.Site(
            state, whole, plan, guides[random.integers(len(guides))], away, toll, random
        )
        rank = np.where(self._open, move.rank(site), np.inf)
        free = self._open & (rank <= np.sort(rank, axis=None)[: int(move.size)][-1])
        held = state.model.columns["in_use"][~free]
        model = fix(self.model if whole is state.model else whole, held, plan.point[held])
        always = state.model.low[state.model.columns["in_use"]] > 0
        always &= free.any(axis=0)
        moves = state.plant.moves(state.model, plan.point)
        inside = (state.plant.leaves @ (free | always) > 0)[state.plant.pools]
        if not move.branches_on_splits:  # an empty tank has no mix at which to linearise
            inside &= state.is_empty(moves)
        nodes, depth, trials = tuning.LENIENT_SEARCH if lenient else tuning.FIRM_SEARCH
        focus = Focus(inside, tuning.NEAR_TOLERANCE, depth, trials, rounds=True)
        tree = Tree(state, state.splits.pin(model, moves, ~inside), goal, focus)
        waited = 0 if lenient else self.idle if isinstance(goal, Incumbent) else self._stuck
        tree.search(nodes * (1 + min(waited / tuning.PATIENCE, tuning.MOST_WIDENING)))
        return tree.finished

    def _focus(self, faults: np.ndarray) -> float:
        """Any period; or, where there are faults, one shortly before a fault."""
        if not faults.any():
            return self._random.uniform(-0.5, len(faults) - 0.5)
        fault = self._random.choice(len(faults), p=faults / faults.sum())
        return max(fault - self._random.exponential(1 + self._stuck / 4), 0)
