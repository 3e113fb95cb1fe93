"""The search for schedules: a rolling horizon first, then searches near the best so far."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.branching.splits import Focus
from blendcore.solve.branching.tree import Tree
from blendcore.solve.heuristics import neighbourhoods as near
from blendcore.solve.heuristics.goals import Draft, Incumbent
from blendcore.solve.heuristics.plans import Plans
from blendcore.solve.heuristics.rolling import roll
from blendcore.solve.heuristics.seeds import lawful_seeds, relaxed_seed
from blendcore.solve.linear import highs
from blendcore.solve.linear.presolve import fix
from blendcore.solve.linear.repair import Plan
from blendcore.solve.processes.messages import Role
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


class Finder:
    """`model` and `guide` may be replaced by a tighter model and a better relaxed point."""

    def __init__(self, state: SearchState, incumbent: Incumbent) -> None:
        self.state, self.incumbent, self.draft = state, incumbent, Draft(state)
        self.model, self.guide = state.model, state.model.low
        self.idle = 0  # searches since the best schedule last improved
        self.root_bound = np.inf
        self._stuck = 0  # searches since the one being worked on did
        self._random = np.random.default_rng(state.channel.task.seed)
        self._open = (state.model.high > state.model.low)[state.model.columns["in_use"]]
        self._moves = [_Move(rank, exact) for rank in near.ALL for exact in (False, True)]
        self._usual_gain = 0.0
        self.plans = Plans(state, self._random)
        self._steps = self._attempts()

    def step(self) -> None:
        before = self.incumbent.profit
        next(self._steps)
        if (
            self.incumbent.profit > before + tuning.WORTHWHILE * abs(before)
            or before == -np.inf < self.incumbent.profit
        ):
            self.idle = 0

    def _attempts(self) -> Iterator[None]:
        """Make a draft and improve it; improve the best schedule; begin again with a new draft."""
        state, plans = self.state, self.plans
        self.incumbent.consider(state.model.low, -np.inf, exact=True)  # idling may be allowed
        yield from self._from_starts(plans)
        plans_suit = plans.by_grade or plans.by_rules
        task = state.channel.task  # each process begins with another kind of attempt
        first = 1 if task.role == Role.BOUND else 3 * max(task.seed - 1, 0)
        for attempt in itertools.count():
            state.work.spent += 0.01
            if plans_suit:
                self.draft = Draft(state)
                yield from plans.make(self.draft, first + attempt)
                yield from self._mend(self.draft)
            if plans.by_rules and not state.channel.best:
                yield from self._from_rules(first + attempt)
            by_plans = state.is_large and plans.by_grade
            every = tuning.PLANS_PER_TRACK if state.channel.best else 2
            if not by_plans or (attempt + 1) % every == 0:
                yield from self._track(attempt, drafts=not (state.is_large and state.channel.best))
            yield

    def _from_starts(self, plans: Plans) -> Iterator[None]:
        """Repair each start, and search around the best of them."""
        state, best = self.state, self.state.channel.best
        starts = [*([best.point] if best else []), *state.channel.task.starts]
        for start in starts[: tuning.MOST_STARTS]:
            self.draft.adopt(start)
            yield
        if starts and plans.by_grade:
            nearest = self.draft.plan.point if self.draft.plan else starts[0]
            yield from plans.make(self.draft, 1, nearest)
        if starts:
            self.guide = starts[0]
            yield from self._mend(self.draft) if plans.by_grade else self._improve(self.draft)

    def _from_rules(self, attempt: int) -> Iterator[None]:
        state = self.state
        for point in lawful_seeds(state, attempt):
            self.draft.adopt(point)
            yield
            if state.channel.best:
                yield from self._improve(self.incumbent)
                return

    def _mend(self, draft: Draft) -> Iterator[None]:
        """A small model's faults are worth a search among all its mixes."""
        for _ in () if self.state.is_large else self._improve(draft):
            yield
            if draft.plan and not draft.faults(draft.plan.point).any():
                return

    def _track(self, attempt: int, drafts: bool) -> Iterator[None]:
        """An attempt on the model that tracks sources through every tank."""
        state = self.state
        if not drafts:
            yield from self._improve(self.incumbent)
            return
        prices = self._prices
        yield
        self.draft = Draft(state)
        self.draft.adopt(state.model.low)
        if prices is not None and attempt % 2 and state.affords_root:
            self.draft.adopt(relaxed_seed(state, self._varied(attempt), self.guide, attempt))
        elif prices is not None:
            yield from roll(state, self.draft, self._varied(attempt), prices, 1 + attempt % 3)
        # The first draft is quick but rough: once it holds, it soon makes way for the second.
        end = state.work.spent + state.root_work / 2
        for _ in self._improve(self.draft):
            yield
            if not attempt and state.affords_root and state.channel.best and state.work.spent > end:
                break
        if attempt:
            yield from self._improve(self.incumbent)

    @cached_property
    def _prices(self) -> np.ndarray | None:
        """Solve the drafts' relaxation, which is also a first bound, and return its prices."""
        state, model = self.state, self.draft.model
        lp = highs.load(model, integer=False, solver="ipm", time_limit=state.channel.remaining)
        lp.run()
        state.work.add(model.rows.shape[0], model.rows.shape[0] // 4)
        if lp.getModelStatus() != highs.Outcome.kOptimal:
            return None
        self.guide, self.root_bound = highs.solution(lp), lp.getObjectiveValue()
        return np.array(lp.getSolution().row_dual)

    def _varied(self, attempt: int) -> Matrix:
        """After the first two attempts, random fixed costs lead each draft another way."""
        model = self.draft.model
        in_use, profit = model.columns["in_use"], model.profit.copy()
        if attempt > 1 or self.state.channel.task.seed > 1:
            profit[in_use] *= self._random.lognormal(0, 0.5, in_use.shape)
        return replace(model, profit=profit)

    def _improve(self, goal: Draft | Incumbent) -> Iterator[None]:
        self._stuck = 0
        while goal.plan and self._open.any() and self._stuck < tuning.PATIENCE:
            self._move(goal, goal.plan)
            yield

    def _move(self, goal: Draft | Incumbent, plan: Plan) -> None:
        faults = self.draft.faults(plan.point)
        odds = np.array([move.reward / move.work for move in self._moves])
        odds[:2] *= 8 if faults.any() else 1  # the linearisation sees what removes a fault
        move = self._moves[self._random.choice(len(odds), p=odds / odds.sum())]
        start = self.state.work.spent
        finished = self._search(move, goal, plan, faults)
        gain = goal.profit - plan.profit
        won = gain > tuning.WORTHWHILE * abs(plan.profit)
        if won:
            self._usual_gain = (gain * (self._usual_gain or gain) ** 2) ** (1 / 3)
        reward = min(gain / self._usual_gain, 4) ** 0.5 if won else 0
        move.learn(reward, finished, self.state.work.spent - start, int(self._open.sum()))
        self._stuck = 0 if won else self._stuck + 1
        self.idle += 1

    def _search(self, move: _Move, goal: Draft | Incumbent, plan: Plan, faults: np.ndarray) -> bool:
        state = self.state
        away = np.abs(np.arange(state.plant.periods) - self._focus(faults))
        toll = 20.0 if faults.any() else 1.5
        site = near.Site(
            state,
            goal.model if faults.any() else state.model,
            plan,
            self.guide,
            away,
            toll,
            self._random,
        )
        rank = np.where(self._open, move.rank(site), np.inf)
        free = self._open & (rank <= np.sort(rank, axis=None)[: int(move.size)][-1])
        held = state.model.columns["in_use"][~free]
        model = fix(goal.model if faults.any() else self.model, held, plan.point[held])
        always = state.model.low[state.model.columns["in_use"]] > 0
        always &= free.any(axis=0)
        moves = state.plant.moves(state.model, plan.point)
        inside = (state.plant.leaves @ (free | always) > 0)[state.plant.pools]
        if not move.branches_on_splits:  # an empty tank has no mix at which to linearise
            inside &= state.is_empty(moves)
        model = state.splits.pin(model, moves, ~inside, exact=False)
        tree = Tree(
            state,
            model,
            goal,
            Focus(
                splits=inside,
                tolerance=tuning.NEAR_TOLERANCE,
                depth=tuning.SPLIT_DEPTH,
                rounds=True,
            ),
        )
        tree.search(
            tuning.NEAR_NODES
            * (1 + (self.idle if goal is self.incumbent else self._stuck) / tuning.PATIENCE)
        )
        return tree.finished

    def _focus(self, faults: np.ndarray) -> float:
        """Any period; or, where there are faults, one shortly before a fault."""
        if not faults.any():
            return self._random.uniform(-0.5, len(faults) - 0.5)
        fault = self._random.choice(len(faults), p=faults / faults.sum())
        return max(fault - self._random.exponential(1 + self._stuck / 4), 0)
