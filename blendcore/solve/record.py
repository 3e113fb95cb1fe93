"""The state of a run. Nothing enters it unchecked: this is where both promises are kept."""

import time
from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import Replay, replay
from blendcore.solve.linear.repair import Plan
from blendcore.solve.points import point_of, schedule_at
from blendcore.solve.processes.channel import PRECISION
from blendcore.solve.processes.messages import Report, Task
from blendcore.solve.result import Point, Result, Status
from blendcore.solve.settings import Settings
from blendcore.solve.sizing import size_of
from blendcore.solve.starts import Start

MARGIN = 2e-7  # a bound is raised by this share of itself, to cover the solver's rounding


class Record:
    def __init__(self, instance: Instance, settings: Settings) -> None:
        self._start = time.monotonic()
        self._result = Result(instance=instance, settings=settings, status=Status.RUNNING)
        self._proofs: list[float] = []
        self._relaxation_seconds: float | None = None
        self._starts: list[tuple[Schedule, Replay]] = []
        self._task: Task
        self._money = 0.0
        self.infeasible = self.has_earlier_bound = False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._start

    def result(self, status: Status = Status.RUNNING) -> Result:
        now, built = self.seconds, self._result.size is not None
        building = self._result.build_seconds if built else now
        solving = now - building if self._relaxation_seconds is None else self._relaxation_seconds
        times = {"seconds": now, "build_seconds": building, "solve_seconds": solving}
        result = replace(self._result, status=status, **times)  # type: ignore[arg-type]
        result = replace(result, reason=result._reason)
        return replace(result, bound=None) if status == Status.INFEASIBLE else result

    def begin_from(self, start: Start) -> None:
        """Keep a start that holds, as it is or with purchases and withdrawals chosen anew."""
        if start.bound is not None:
            self._proofs.append(start.bound)
            self.has_earlier_bound = True
        if (schedule := start.schedule) is not None:
            outcome = replay(self._result.instance, schedule)
            if not outcome.holds:
                schedule = Schedule(schedule.flow)
                outcome = replay(self._result.instance, schedule)
            self._starts.append((schedule, outcome))
            self._keep(_completed(schedule, outcome), outcome, start.position)
        self._settle()

    def built(self, task: Task) -> Task:
        """Take note of the model. The task comes back with the starts in the model's units."""
        self._task, model, self._money = task, task.model, task.model.money
        size = size_of(task.relaxation or model, self._result.settings)
        self._result = replace(self._result, size=size, build_seconds=self.seconds)
        ranked = sorted(self._starts, key=lambda start: (not start[1].holds, -start[1].profit))
        points = tuple(point_of(model, *start, task.plant.amount_scale) for start in ranked)
        best = None
        if points and ranked[0][1].holds:
            profit = (ranked[0][1].profit - model.constant) / model.money
            best = Plan(profit, points[0][model.columns["flow"]], points[0])
        return replace(task, starts=points, best=best)

    def admit(self, plan: Plan) -> bool:
        """Keep a schedule if it passes the replay and earns more than the last."""
        schedule = schedule_at(self._task.model, plan.point, self._task.plant.amount_scale)
        return self._keep(schedule, replay(self._result.instance, schedule), None)

    def _keep(self, schedule: Schedule, outcome: Replay, start: int | None) -> bool:
        best = self._result.profit
        if not outcome.holds or (best is not None and outcome.profit <= best):
            return False
        profit = float(outcome.profit)
        self._result = replace(self._result, schedule=schedule, profit=profit, from_start=start)
        self.infeasible = False
        self._settle()
        return True

    def note(self, report: Report) -> None:
        model = self._task.relaxation or self._task.model
        self._result = replace(self._result, nodes=max(report.nodes, self._result.nodes))
        if report.objective is not None:
            self._result = replace(self._result, objective=_money(model, report.objective))
        if report.seconds is not None:
            self._relaxation_seconds = report.seconds
        if np.isfinite(report.bound):
            self._proofs.append(_money(model, report.bound))
        self.infeasible |= report.bound == -np.inf and self._result.profit is None
        self._settle()

    def _settle(self) -> None:
        """Take the least bound. One that a true schedule beats by more than rounding is wrong,
        and is dropped; one that it beats by less is raised."""
        result, rounding = self._result, PRECISION * self._money
        profit = -np.inf if result.profit is None else result.profit
        floor = profit - 10 * (rounding + PRECISION * abs(profit))
        bound = min((proof for proof in self._proofs if proof >= floor), default=None)
        if bound is not None:
            bound = max(bound, profit)
            if abs(bound) <= 2 * rounding and bound <= profit + 2 * rounding:
                bound = profit  # near 0, rounding would show as a gap of 100 %
            bound += MARGIN * abs(bound)
        if result.history[-1:] == () or result.history[-1][1:] != (bound, result.profit):
            point = Point(self.seconds, bound, result.profit)
            known = bound is not None or result.profit is not None
            self._result = replace(result, bound=bound, history=result.history + (point,) * known)


def _completed(schedule: Schedule, outcome: Replay) -> Schedule:
    """With what the replay chose, where the schedule left it open."""
    served = getattr(outcome, "served", schedule.served)
    return Schedule(
        np.array(schedule.flow, float),
        outcome.purchase.values,
        outcome.withdrawal.values,
        None if served is None else np.asarray(served),
    )


def _money(model: Matrix, profit: float) -> float:
    return float(model.constant + model.money * profit)
