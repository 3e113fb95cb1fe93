"""The search for schedules: attempts of several kinds, one after the other."""

import itertools
from collections.abc import Iterator

import numpy as np

from blendcore.solve import tuning
from blendcore.solve.heuristics.goals import Draft, Incumbent
from blendcore.solve.heuristics.near_search import NearSearch
from blendcore.solve.heuristics.plans import Plans
from blendcore.solve.heuristics.seeds import lawful_seeds
from blendcore.solve.heuristics.tracked import Tracked
from blendcore.solve.processes.messages import Role
from blendcore.solve.search_state import SearchState


class Finder:
    def __init__(self, state: SearchState, incumbent: Incumbent) -> None:
        self.state, self.incumbent, self.draft = state, incumbent, Draft(state)
        random = np.random.default_rng(state.channel.task.seed)
        self.near, self.plans = NearSearch(state, random), Plans(state, random)
        self.tracked = Tracked(state, incumbent, self.near, random)
        self._steps = self._attempts()

    def step(self) -> None:
        before = self.incumbent.profit
        next(self._steps)
        if (
            self.incumbent.profit > before + tuning.WORTHWHILE * abs(before)
            or before == -np.inf < self.incumbent.profit
        ):
            self.near.idle = 0

    def _attempts(self) -> Iterator[None]:
        """Make a draft and improve it; improve a good schedule; begin again with a new draft."""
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
            if not (state.is_large and plans.by_grade):
                yield from self.tracked.afresh(first + attempt)
                yield from self.tracked.from_prover()
                yield from self.tracked.rework()
                yield from self.tracked.from_prover()
                if attempt % 2:
                    yield from self.near.improve(self.incumbent)
            elif state.channel.best and (attempt + 1) % tuning.PLANS_PER_TRACK == 0:
                yield from self.near.improve(self.incumbent)
            elif not state.channel.best and attempt % 2:
                yield from self.tracked.afresh(first + attempt - 1)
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
            self.near.guide = starts[0]
            yield from self._mend(self.draft) if plans.by_grade else self.near.improve(self.draft)

    def _from_rules(self, attempt: int) -> Iterator[None]:
        state = self.state
        for point in lawful_seeds(state, attempt):
            self.draft.adopt(point)
            yield
            if state.channel.best:
                yield from self.near.improve(self.incumbent)
                return

    def _mend(self, draft: Draft) -> Iterator[None]:
        """A small model's faults are worth a search among all its mixes."""
        for _ in () if self.state.is_large else self.near.improve(draft):
            yield
            if draft.plan and not draft.faults(draft.plan.point).any():
                return
