"""The state of a run. Nothing enters it unchecked: this is where both promises are kept."""

import time
from dataclasses import replace

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.linear.repair import Plan
from blendcore.solve.processes.channel import PRECISION
from blendcore.solve.processes.messages import Report, Task
from blendcore.solve.result import Point, Result, Status
from blendcore.solve.settings import Settings
from blendcore.solve.sizing import size_of

MARGIN = 2e-7  # a bound is raised by this share of itself, to cover the solver's rounding


class Record:
    def __init__(self, instance: Instance, settings: Settings) -> None:
        self._start = time.monotonic()
        self._result = Result(instance=instance, settings=settings, status=Status.RUNNING)
        self._proofs: list[float] = []
        self._relaxation_seconds: float | None = None
        self._task: Task
        self.infeasible = False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._start

    def result(self, status: Status = Status.RUNNING) -> Result:
        now, built = self.seconds, self._result.size is not None
        building = self._result.build_seconds if built else now
        solving = now - building if self._relaxation_seconds is None else self._relaxation_seconds
        times = {"seconds": now, "build_seconds": building, "solve_seconds": solving}
        result = replace(self._result, status=status, **times)  # type: ignore[arg-type]
        return replace(result, bound=None) if status == Status.INFEASIBLE else result

    def built(self, task: Task) -> None:
        self._task = task
        size = size_of(task.relaxation or task.model, self._result.settings)
        self._result = replace(self._result, size=size, build_seconds=self.seconds)

    def admit(self, plan: Plan) -> bool:
        """Keep a schedule if it passes the replay and earns more than the last."""
        plant, columns = self._task.plant, self._task.model.columns
        schedule = Schedule(
            *(
                _tidy(plan.point[columns[name]] * plant.amount_scale, plant.amount_scale)
                for name in ("flow", "purchase", "withdrawal")
            )
        )
        outcome, best = replay(self._result.instance, schedule), self._result.profit
        if not outcome.holds or (best is not None and outcome.profit <= best):
            return False
        self._result = replace(self._result, schedule=schedule, profit=float(outcome.profit))
        self.infeasible = False
        self._settle()
        return True

    def note(self, report: Report) -> None:
        money = self._task.plant.money_scale
        self._result = replace(self._result, nodes=max(report.nodes, self._result.nodes))
        if report.objective is not None:
            self._result = replace(self._result, objective=float(report.objective * money))
        if report.seconds is not None:
            self._relaxation_seconds = report.seconds
        if np.isfinite(report.bound):
            self._proofs.append(float(report.bound * money))
        self.infeasible |= report.bound == -np.inf and self._result.profit is None
        self._settle()

    def _settle(self) -> None:
        """Take the least bound. One that a true schedule beats by more than rounding is wrong,
        and is dropped; one that it beats by less is raised."""
        result, rounding = self._result, PRECISION * self._task.plant.money_scale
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


def _tidy(amounts: np.ndarray, scale: float) -> np.ndarray:
    """Drop the digits that scaling made up, so that 30 does not show as 29.999999999999996."""
    return np.round(amounts, 12 - int(np.ceil(np.log10(scale)))).clip(0) + 0.0
