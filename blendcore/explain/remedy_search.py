"""Find a small change of one kind that gives the plan a schedule.

The solver chooses the connections, on a plan whose limits of that kind are lifted. `LeastChange`
then moves the amounts so that they need the least change.
"""

import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from blendcore.explain.approaches import FIXED, lifted
from blendcore.explain.causes import plain_causes
from blendcore.explain.changes import Change, applied, by_place, needed
from blendcore.explain.least_change import LeastChange, Movable, is_standing
from blendcore.explain.stated import Stated
from blendcore.instance.fields import FIELDS
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.driver import solve
from blendcore.solve.result import Result
from blendcore.solve.settings import Settings

_CLOSE = 0.03  # a change within this share of the least is small enough
_MOST_HALVINGS = 5
_SHORTEST_SOLVE = 0.5  # seconds


@dataclass(frozen=True)
class Budget:
    deadline: float
    threads: int
    cancelled: Callable[[], bool]

    @property
    def seconds(self) -> float:
        return self.deadline - time.monotonic()

    def spent(self) -> bool:
        return self.seconds <= 0 or self.cancelled()

    def part(self, share: float) -> "Budget":
        return replace(self, deadline=time.monotonic() + share * self.seconds)

    def solve(self, plant: Instance, patience: float, gap: float = 1e-3) -> Result | None:
        """Once there is a schedule, stop when `patience`, a share of the time, has gone."""
        if self.spent() or (seconds := self.seconds) < _SHORTEST_SOLVE:
            return None
        enough, latest = self.part(patience), deque[Result](maxlen=1)

        def satisfied() -> bool:
            return any(result.schedule for result in latest) and enough.spent()

        return solve(
            plant,
            Settings(time_limit=seconds, threads=self.threads, gap=gap),
            on_progress=latest.append,
            cancelled=lambda: self.cancelled() or satisfied(),
        )


@dataclass(frozen=True, eq=False)
class Candidate:
    changes: list[Change]
    schedule: Schedule
    cost: float


class Search:
    """`least` is a lower bound on the cost, and infinite where these limits cannot be enough."""

    def __init__(self, plant: Instance, cells: Movable) -> None:
        self.plant, self.cells = plant, cells
        self._stated = Stated(plant)
        self.least = LeastChange(self._stated, cells).least_cost()
        if np.isfinite(self.least) and plain_causes(lifted(plant, cells)):
            self.least = np.inf

    def run(self, budget: Budget, priced: bool, known: Sequence[Schedule]) -> Candidate | None:
        """`known` are schedules of other remedies, which are often a good start."""
        found = [self._trimmed(schedule, self.cells, budget.part(0.15)) for schedule in known]
        best = _cheapest(found)
        if not self._is_small(best) and (priced or not best):
            free = lifted(self.plant, self.cells)
            best = _cheapest([best, self._solved(free, self.cells, budget, 0.6 if priced else 0.1)])
        if best and not priced:
            best = self._narrowed(self._thinned(best, budget), budget)
        return best

    def _is_small(self, found: Candidate | None) -> bool:
        return found is not None and found.cost * (1 - _CLOSE) <= self.least

    def _trimmed(self, start: Schedule, cells: Movable, budget: Budget) -> Candidate | None:
        eased = None if budget.cancelled() else LeastChange(self._stated, cells).near(start)
        return Candidate(needed(self.plant, eased), eased.schedule, eased.cost) if eased else None

    def _solved(
        self, free: Instance, cells: Movable, budget: Budget, patience: float = 0.0
    ) -> Candidate | None:
        if budget.spent() or plain_causes(free):
            return None
        result = budget.part(0.9).solve(free, patience)
        return self._trimmed(result.schedule, cells, budget) if result and result.schedule else None

    def _only(self, changes: Sequence[Change]) -> Movable:
        """The limits, at the places of these changes alone."""
        places = {field: np.zeros_like(mask) for (field, _), mask in self.cells.items()}
        for change in changes:
            places[change.field][change.cells if change.field in FIXED else change.place] = True
        masks = {shift: mask & places[shift[0]] for shift, mask in self.cells.items()}
        return {shift: mask for shift, mask in masks.items() if mask.any()}

    def _thinned(self, best: Candidate, budget: Budget) -> Candidate:
        """Try to do without each place in turn, the smallest change first."""
        for spared in reversed(by_place(best.changes)):
            place = spared[0].field, spared[0].place
            others = [change for change in best.changes if (change.field, change.place) != place]
            if self._is_small(best) or len(others) in (0, len(best.changes)):
                continue
            cells = self._only(others)
            found = self._solved(lifted(self.plant, cells), cells, budget.part(0.4))
            if found and found.cost < 1.5 * best.cost:
                best = found
        return best

    def _narrowed(self, best: Candidate, budget: Budget) -> Candidate:
        """Bisect on the size of the change, but first try just below it: it is often least."""
        too_small = self.least
        for halving in range(_MOST_HALVINGS + 1):
            if best.cost * (1 - _CLOSE) <= too_small or not all(map(_can_shrink, best.changes)):
                break
            target = (too_small + best.cost) / 2 if halving else best.cost * (1 - _CLOSE)
            tighter = applied(
                self.plant, [self._shrunk(c, target / best.cost) for c in best.changes]
            )
            found = self._solved(lifted(tighter, {}), self.cells, budget.part(0.5))
            if found and found.cost < best.cost:
                best = found
            else:
                too_small = target
        return best

    def _shrunk(self, change: Change, share: float) -> Change:
        """A share of the change. A standing limit gets it in every period with the same figure."""
        periods = change.periods
        if is_standing(change.field):
            stated = self.plant.data[change.field].values[change.place]
            periods = tuple(np.flatnonzero(stated == change.old).tolist())
        return replace(change, periods=periods, new=change.old + share * (change.new - change.old))


def with_fewest_waivers(
    plant: Instance, found: Candidate, waived: list[Change], budget: Budget
) -> Candidate:
    """`found` needs all the waivers at most. Take back each in turn, if a schedule still holds."""
    changed, schedule = applied(plant, found.changes), found.schedule
    for waiver in list(waived):
        others = [change for change in waived if change is not waiver]
        stricter, solved = applied(changed, others), None
        holds = replay(stricter, schedule).holds
        if not holds and others and not plain_causes(stricter):
            solved = budget.part(0.3).solve(lifted(stricter, {}), patience=0.0)
        if holds or (solved and solved.schedule):
            waived, schedule = others, solved.schedule if solved and solved.schedule else schedule
    return Candidate([*found.changes, *waived], schedule, found.cost + len(waived))


def _can_shrink(change: Change) -> bool:
    return change.is_sized and FIELDS[change.field].unit != "count"


def _cheapest(found: Sequence[Candidate | None]) -> Candidate | None:
    return min(filter(None, found), key=lambda candidate: candidate.cost, default=None)
