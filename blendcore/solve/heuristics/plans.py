"""Run the planner on a model that suits the plant, and hand its points on as schedules."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from blendcore.solve import tuning
from blendcore.solve.finishing_tanks import is_finishing
from blendcore.solve.heuristics.dive import EAGER, THRIFTY
from blendcore.solve.heuristics.goals import Draft
from blendcore.solve.heuristics.graded import Graded
from blendcore.solve.heuristics.planner import Planner
from blendcore.solve.linear.repair import NOTHING, Plan
from blendcore.solve.search_state import SearchState


class Plans:
    """`by_grade` says that grades suit the plant: every tank that stores a blend finishes it, and
    each stream must meet its specs by itself. `by_rules` says that the rules add binaries."""

    def __init__(self, state: SearchState, random: np.random.Generator) -> None:
        plant, model = state.plant, state.model
        self._state, self._random = state, random
        finishing, checks = is_finishing(plant), plant.checks
        self.by_grade = bool(
            finishing.any()
            and (finishing == plant.is_blend & ~plant.is_header).all()
            and plant.periods >= tuning.FEWEST_PERIODS
        )
        self._mixtures = (finishing[plant.origin[checks.arc]] & ~checks.single[checks.check]).any()
        others = model.binary & (model.high > model.low)
        for name in ("in_use", "filling"):
            others[model.columns.get(name, [])] = False
        self.by_rules = bool(others.any())
        self._small = model.rows.shape[0] < tuning.SMALL_MODEL

    @cached_property
    def _graded(self) -> Graded:
        return Graded(self._state.plant, Draft(self._state).model)

    def make(self, draft: Draft, attempt: int, start: np.ndarray | None = None) -> Iterator[None]:
        """One attempt, which leaves its outcome in `draft`. Each takes another way."""
        state, random = self._state, self._random
        at_once = self._small and (self.by_rules or not self.by_grade)
        graded = self.by_grade and not ((self._mixtures or at_once) and attempt % 2 == 0)
        if not graded:
            model = draft.model
        elif attempt % 4 == 3 and self._small:
            model = self._graded.in_any_service()
        else:
            model = self._graded.in_fixed_service(random if attempt > 1 else None)
        planner = Planner(state, model, draft.faults, random, graded and attempt % 5 != 4)
        style = THRIFTY if attempt % 3 == 2 else EAGER
        if start is not None:
            planner.follow(start)
        if planner.point is None and at_once:
            planner.dive_at_once(style)
        elif planner.point is None:
            yield from planner.construct(style, foresight=tuning.FORESIGHT * (attempt % 2))
        if planner.point is not None:
            yield from self._improve(planner, draft, graded)

    def _improve(self, planner: Planner, draft: Draft, graded: bool) -> Iterator[None]:
        """Handing a point on takes work too, so it is done only now and then."""
        work, due, handed = self._state.work, 0.0, -np.inf
        patience = tuning.IDLE_PASSES if graded else tuning.IDLE_PASSES / 2
        while planner.idle < patience:
            if planner.value > handed and work.spent >= due and not planner.has_faults:
                before, handed = work.spent, planner.value
                point = planner.completed()
                if point is not None and not (graded and self._offer(draft, point)):
                    draft.adopt(point[: len(draft.model.low)])
                due = work.spent + tuning.SEARCH_PER_OFFER * (work.spent - before)
            yield
            planner.improve()
        if (point := planner.completed()) is not None:
            draft.adopt(point[: len(draft.model.low)])

    def _offer(self, draft: Draft, point: np.ndarray) -> bool:
        """A point of the restriction is mostly a schedule as it stands. False asks for a repair."""
        model, channel = self._state.model, self._state.channel
        if self._state.plant.source_price.any() or draft.faults(point).any():
            return False
        point, flow = point[: len(model.low)].clip(model.low, model.high), model.columns["flow"]
        point[flow] *= (point[flow] > NOTHING) & (point[model.columns["in_use"]] > 0.5)
        plan = Plan(float(model.profit @ point), model.amounts(point, "flow"), point)
        return plan.profit <= channel.profit or channel.offer(plan)
