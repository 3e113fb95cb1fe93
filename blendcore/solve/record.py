"""The state of a run. Nothing enters it unchecked: this is where both promises are kept."""

import time
from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import Replay, replay
from blendcore.solve import cautions, closing
from blendcore.solve.linear.repair import Plan
from blendcore.solve.points import point_of, schedule_at
from blendcore.solve.preparing import size_of
from blendcore.solve.processes.messages import Report, Task
from blendcore.solve.proofs import MARGIN, Proofs
from blendcore.solve.reasons import Reason
from blendcore.solve.result import STATUS_OF, Point, Result, Status
from blendcore.solve.settings import Settings
from blendcore.solve.starts import Start


class Record:
    """A run may build several models, one after the other. `plan` is the best schedule in the
    last. `doubted` says that a schedule has beaten a bound of that model's search, and
    `below_floor` that the search has found its ranges to leave out the best schedule. A
    schedule outside the caps that the model only assumes may earn up to `beyond`."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self._start = time.monotonic()
        self._result = Result(instance=instance, settings=settings, status=Status.RUNNING)
        self._relaxation_seconds: float | None = None
        self._starts: list[tuple[Schedule, Replay]] = []
        self._earlier_nodes = 0
        self.proofs = Proofs()
        self.task: Task | None = None
        self.plan: Plan | None = None
        self.doubted = self.below_floor = False
        self.beyond = -np.inf

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._start

    def result(self, reason: Reason = Reason.RUNNING) -> Result:
        now, built = self.seconds, self._result.size is not None
        building = self._result.build_seconds if built else now
        solving = now - building if self._relaxation_seconds is None else self._relaxation_seconds
        return replace(
            self._result,
            status=STATUS_OF[reason],
            reason=reason,
            seconds=now,
            build_seconds=building,
            solve_seconds=solving,
        )

    def verdict(self) -> Reason | None:
        """What the figures so far prove, if they settle the run."""
        result = self._result
        if self.proofs.least == -np.inf:
            return Reason.INFEASIBLE
        if result.bound is None or result.profit is None:
            return None
        if result.gap is not None and result.gap <= result.settings.gap:
            return Reason.GAP_REACHED
        negligible = result.bound - result.profit <= (result.allowance or 0.0)
        return Reason.NEGLIGIBLE_GAP if negligible else None

    @property
    def on_target(self) -> bool:
        """Whether the bound is as low as the search itself would take it."""
        task, plan, bound = self.task, self.plan, self._result.bound
        if task is None or plan is None or bound is None or self.verdict() is None:
            return False
        target = closing.target(task.model, plan.point, plan.profit, task.gap / 0.95)
        return bound <= _money(task.model, target)

    def warn(self, sentence: str | None) -> None:
        if sentence and sentence not in self._result.warnings:
            self._result = replace(self._result, warnings=(*self._result.warnings, sentence))

    def begin_from(self, start: Start) -> None:
        """Keep a start that holds, as it is or with purchases and withdrawals chosen anew."""
        if start.bound is not None:
            self.proofs.earlier = min(self.proofs.earlier, start.bound)
        if (schedule := start.schedule) is not None:
            outcome = replay(self._result.instance, schedule)
            if not outcome.holds:
                schedule = Schedule(schedule.flow)
                outcome = replay(self._result.instance, schedule)
            self._starts.append((schedule, outcome))
            if self._is_better(outcome):
                self._keep(_completed(schedule, outcome), outcome, start.position)
        self._settle()

    def built(self, task: Task) -> Task:
        """Take note of a model. The task comes back with all that is known, in its units."""
        result, model, known = self._result, task.model, list(self._starts)
        if result.schedule and result.from_start is None:
            known.append((result.schedule, replay(result.instance, result.schedule)))
        known.sort(key=lambda start: (not start[1].holds, -start[1].profit))
        points = tuple(point_of(model, *start) for start in known)
        if result.profit is not None:
            profit = (result.profit - model.constant) / model.money
            self.plan = Plan(profit, model.amounts(points[0], "flow"), points[0])
        size = size_of(task.relaxation or model, result.settings)
        building = self.seconds if result.size is None else result.build_seconds
        self._result = replace(result, size=size, build_seconds=building)
        self.task = replace(task, starts=points, best=self.plan)
        self.doubted, self.below_floor, self._earlier_nodes = False, False, result.nodes
        self._settle()
        return self.task

    def admit(self, plan: Plan) -> bool:
        """Keep a schedule if it passes the replay and earns more than the last."""
        assert self.task
        schedule = schedule_at(self.task.model, plan.point)
        outcome = replay(self._result.instance, schedule)
        if not self._is_better(outcome):
            return False
        self.plan = plan
        self._keep(schedule, outcome, None)
        return True

    def show(self, schedule: Schedule, outcome: Replay) -> None:
        """End with a tidier schedule, which holds but may earn a little less."""
        assert outcome.holds
        self._keep(schedule, outcome, None)

    def _is_better(self, outcome: Replay) -> bool:
        best = self._result.profit
        return outcome.holds and (best is None or outcome.profit > best)

    def _keep(self, schedule: Schedule, outcome: Replay, start: int | None) -> None:
        profit = float(outcome.profit)
        self._result = replace(self._result, schedule=schedule, profit=profit, from_start=start)
        self._settle()

    def note(self, report: Report) -> None:
        """Schedules outside the model's ranges earn less than its floor, so no bound is lower."""
        assert self.task
        model, nodes = self.task.model, max(self._earlier_nodes + report.nodes, self._result.nodes)
        self._result = replace(self._result, nodes=nodes)
        if report.objective is not None:
            self._result = replace(self._result, objective=_money(model, report.objective))
        if report.seconds is not None:
            self._relaxation_seconds = report.seconds
        self.below_floor |= report.bound < model.floor
        bound = max(report.bound, model.floor, (self.beyond - model.constant) / model.money)
        if np.isfinite(bound):
            bound = round(bound + MARGIN * abs(bound), closing.DIGITS)
        if not self.doubted:
            self.proofs.own = min(self.proofs.own, _money(model, bound))
        self._settle()

    def _settle(self) -> None:
        profit, allowance = self._result.profit, self._allowance()
        if profit is not None:
            own = self.proofs.own
            if (wrong := self.proofs.beaten_by(profit, allowance)) is not None:
                self.doubted |= self.proofs.own > own
                self.warn(cautions.beaten(wrong, profit))
        result, bound = self._result, self.proofs.bound(profit, allowance)
        history, best = result.history, profit
        if history and history[-1].profit is not None and profit is not None:
            best = max(profit, history[-1].profit)
        if (bound, best) != (history[-1][1:] if history else (None, None)):
            history += (Point(self.seconds, bound, best),)
        stated = None if profit is None else allowance
        self._result = replace(result, bound=bound, history=history, allowance=stated)

    def _allowance(self) -> float:
        """In money. It is never finer than the digits of the profit itself."""
        profit = abs(self._result.profit or 0.0)
        if self.task is None or self.plan is None:
            return closing.PRECISION * profit
        own = self.task.model.money * closing.allowance(self.task.model, self.plan.point)
        return max(own, profit / 10**closing.DIGITS)


def _completed(schedule: Schedule, outcome: Replay) -> Schedule:
    """With what the replay chose, where the schedule left it open."""
    served = outcome.served.values if outcome.served.size else None
    flow = np.array(schedule.flow, float)
    return Schedule(flow, outcome.purchase.values, outcome.withdrawal.values, served)


def _money(model: Matrix, profit: float) -> float:
    return float(model.constant + model.money * profit)
