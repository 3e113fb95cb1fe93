"""Attempts on the model that tracks sources through every tank: lenient at first, then firm."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.heuristics.dive import EAGER, THRIFTY
from blendcore.solve.heuristics.goals import Draft, Incumbent
from blendcore.solve.heuristics.lenient import Lenient
from blendcore.solve.heuristics.near_search import NearSearch
from blendcore.solve.heuristics.planner import Planner
from blendcore.solve.heuristics.seeds import relaxed_seed
from blendcore.solve.linear import highs
from blendcore.solve.linear.presolve import fix
from blendcore.solve.linear.repair import Plan
from blendcore.solve.search_state import SearchState


@dataclass
class _Kept:
    """A good schedule, and how often it has been reworked in vain."""

    plan: Plan
    tries: int = 0


class Tracked:
    """`root_bound` is that of the drafts' relaxation, once it has been solved."""

    def __init__(
        self,
        state: SearchState,
        incumbent: Incumbent,
        near: NearSearch,
        random: np.random.Generator,
    ) -> None:
        self._state, self._incumbent, self._near, self._random = state, incumbent, near, random
        self.root_bound = np.inf
        self._kept: list[_Kept] = []
        self._followed = state.model.low

    def afresh(self, attempt: int) -> Iterator[None]:
        """Make the lenient relaxation's binaries whole, and make a schedule of that point."""
        state, relaxed, point = self._state, self._relaxed, None
        yield
        if relaxed is not None:
            lenient = Lenient(state, 1.0)
            hint = state.channel.hint
            model = self._varied(lenient.model, hint.point if hint else relaxed, attempt)
            if attempt % 3 == 1 and state.affords_root:
                point = relaxed_seed(state, model, attempt)
            else:
                planner = Planner(state, model, lenient.faults, self._random, inlets_last=False)
                style = EAGER if attempt % 4 == 3 else THRIFTY
                yield from planner.construct(style, tuning.FORESIGHT * (attempt % 3 == 2))
                point = planner.point
        yield from self._begin_at(state.model.low if point is None else point)

    def from_prover(self) -> Iterator[None]:
        """A point of the tree with whole binaries is among the best that the relaxation has."""
        hint = self._state.channel.hint
        if hint and hint.whole is not None and not np.array_equal(hint.whole, self._followed):
            self._followed = hint.whole
            yield from self._begin_at(hint.whole)

    def _begin_at(self, point: np.ndarray) -> Iterator[None]:
        if found := (yield from self._firm_up(point)):
            self._keep(found)

    def rework(self) -> Iterator[None]:
        """Let a good schedule miss its specs again, which opens ways that firm specs bar."""
        if not self._incumbent.plan:
            return
        self._keep(self._incumbent.plan)
        step = tuning.FRUITLESS * self._room
        kept = max(self._kept, key=lambda x: x.plan.profit - step * x.tries)
        kept.tries += 1
        found = yield from self._firm_up(kept.plan.point)
        if found and found.profit > kept.plan.profit:
            kept.tries *= found.profit < kept.plan.profit + step / 10
            kept.plan = found

    @property
    def _room(self) -> float:
        """How much better than the best schedule another may be."""
        profit = self._incumbent.profit
        return min(self.root_bound - profit, max(abs(profit), 1.0))

    def _keep(self, plan: Plan) -> None:
        if not any(np.isclose(plan.profit, x.plan.profit, rtol=1e-6) for x in self._kept):
            self._kept = sorted([*self._kept, _Kept(plan)], key=lambda x: -x.plan.profit)
            del self._kept[tuning.MOST_KEPT :]
        self._near.others = [x.plan.point for x in self._kept]

    def _firm_up(self, point: np.ndarray) -> Generator[None, None, Plan | None]:
        """Raise the price of a miss step by step. Returns the outcome, if it has no fault."""
        state, incumbent, (least, most) = self._state, self._incumbent, tuning.FIRST_STRICTNESS
        strictness = least * (most / least) ** (self._random.random() if incumbent.plan else 1)
        patience = tuning.LENIENT_PATIENCE
        while strictness < tuning.LAST_STRICTNESS:
            lenient = Lenient(state, strictness)
            lenient.adopt(point)
            yield from self._improve(lenient, patience)
            if not lenient.plan:
                break
            if incumbent.plan and lenient.profit < incumbent.profit - tuning.BEHIND * self._room:
                return None
            point, strictness = lenient.plan.point, strictness * tuning.STRICTER
            patience = tuning.BRIEF_PATIENCE
            if lenient.holds:
                break
        draft = Draft(state)
        draft.adopt(point[: len(state.model.low)])
        yield from self._near.improve(draft, tuning.BRIEF_PATIENCE)
        return draft.plan if draft.plan and not draft.faults(draft.plan.point).any() else None

    def _improve(self, lenient: Lenient, patience: int) -> Iterator[None]:
        """A plan that holds is handed on at once. Until there is one, the price rises early."""
        incumbent, handed = self._incumbent, None
        for count, _ in enumerate(self._near.improve(lenient, patience), 1):
            plan = lenient.plan
            if plan and plan is not handed and plan.profit > incumbent.profit and lenient.holds:
                incumbent.consider((handed := plan).point, plan.profit, exact=True)
            yield
            if not incumbent.plan and count >= tuning.HURRIED_SEARCHES:
                return

    @cached_property
    def _relaxed(self) -> np.ndarray | None:
        """The optimum of the drafts' relaxation, which is also a first bound."""
        state, model = self._state, Draft(self._state).model
        lp = highs.load(model, integer=False, solver="ipm", time_limit=state.channel.remaining)
        lp.run()
        state.work.add(model.rows.shape[0], model.rows.shape[0] // 4)
        if lp.getModelStatus() != highs.Outcome.kOptimal:
            return None
        self._near.guide, self.root_bound = highs.solution(lp), lp.getObjectiveValue()
        return self._near.guide

    def _varied(self, model: Matrix, relaxed: np.ndarray, attempt: int) -> Matrix:
        """An attempt keeps to the connections that the relaxed point uses. Every other one shuts
        some of those, opens others, and has random fixed costs."""
        in_use, profit, random = model.columns["in_use"], model.profit.copy(), self._random
        allowed = (relaxed[in_use] > 0.01).any(axis=1)
        if attempt > 1 and attempt % 2 == 0:
            profit[in_use] *= random.lognormal(0, 0.5, in_use.shape)
            chance = np.where(allowed, 1 - tuning.SHUT, random.random() ** 2 / 2)
            allowed = random.random(len(allowed)) < chance
        shut = in_use[~allowed]
        return fix(replace(model, profit=profit), shut, model.low[shut])
