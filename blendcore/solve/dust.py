"""The last step on a schedule: take out what exists only through rounding, or does no good."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import Replay, replay
from blendcore.solve import closing
from blendcore.solve.linear.repair import Plan, Repair
from blendcore.solve.linear.work_count import WorkCount
from blendcore.solve.points import schedule_at
from blendcore.solve.processes.messages import Task

NO_REAL_LOSS = 1e-6  # of the plan's turnover
ENTRIES = ("flow", "purchase", "shortfall", "served")
ROUNDS = 5
MOST_CHARGE = 1e3  # per unit of a column, beside a typical margin of 1
ROUND_DIGITS, HAIR = 5, 2e-8  # an amount this close to one with so few digits is meant to be that


class _WorkUntil(WorkCount):
    """Repair counts each of its steps, so this is where it can be stopped."""

    def __init__(self, deadline: float) -> None:
        vars(self)["deadline"] = deadline
        super().__init__()

    def __setattr__(self, name: str, value: float) -> None:
        if time.monotonic() > vars(self)["deadline"]:
            raise TimeoutError
        super().__setattr__(name, value)


def tidier(
    instance: Instance, task: Task, plan: Plan, least: float, deadline: float
) -> Iterator[tuple[Schedule, Replay]]:
    """Ever tidier schedules that hold, and earn at least `least`.

    Each entry is charged a small fee, spread over its amount, and the plan is repaired. The fee
    outweighs what a speck earns, and is nothing to a real transfer.
    """
    model = task.model
    columns = np.concatenate([model.columns[x].ravel() for x in ENTRIES if x in model.columns])
    columns = columns[model.low[columns] == 0]
    fee = NO_REAL_LOSS * max(closing.turnover(model, plan.point), 1.0)
    for _ in range(ROUNDS):
        used = columns[plan.point[columns] > 0]
        if not used.size:
            return
        profit, high = model.profit.copy(), model.high.copy()
        high[columns[plan.point[columns] <= 0]] = 0
        profit[used] -= np.minimum(fee / plan.point[used], MOST_CHARGE)
        charged = replace(model, profit=profit, high=high)
        try:
            found = Repair(task.plant, charged, _WorkUntil(deadline)).repair(plan.point)
        except TimeoutError:
            return
        if found is None or np.count_nonzero(found.point[columns]) >= used.size:
            return
        schedule = schedule_at(model, found.point)
        outcome = replay(instance, schedule)
        if outcome.holds and outcome.profit >= least:
            plan = found
            yield schedule, outcome
        else:
            fee /= 30


def without_hairs(schedule: Schedule) -> Schedule:
    """220 in place of 220.00000001. It must be replayed."""

    def rounded(amounts: np.ndarray | None) -> np.ndarray | None:
        if amounts is None:
            return None
        near = np.array([float(f"{x:.{ROUND_DIGITS}g}") for x in amounts.ravel()])
        near = near.reshape(amounts.shape)
        return np.where(abs(near - amounts) <= HAIR * amounts, near, amounts)

    return Schedule(**{name: rounded(amounts) for name, amounts in vars(schedule).items()})  # type: ignore[arg-type]
