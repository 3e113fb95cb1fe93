"""What is done to the best schedule once the search has ended."""

import time
from dataclasses import replace

import numpy as np

from blendcore.schedule.replay import replay
from blendcore.solve import cautions, closing, dust
from blendcore.solve.reasons import Reason
from blendcore.solve.record import Record
from blendcore.solve.result import STATUS_OF, Result, Status
from blendcore.solve.rounding import round_schedule

SECONDS_PER_ROW = 2e-4  # what removing dust takes, by the plant's linear rules
LEAST_SECONDS = 1.0  # for each step, even where the time limit has passed
MOST_SECONDS = 15.0


def step_of(result: Result) -> float:
    """What transfers are rounded to; 0 for no rounding."""
    return result.settings.round_to or float(result.instance.round_to)


def time_to_finish(record: Record) -> float:
    """What the search must leave of the time limit."""
    assert record.task
    limit = record.task.time_limit
    rounding = min(limit / 5, MOST_SECONDS) if step_of(record.result()) else 0.0
    return rounding + min(SECONDS_PER_ROW * len(record.task.model.network_rows), limit / 20)


def finish(record: Record, reason: Reason, seconds: float) -> Result:
    """The run's result, for which it has about so many `seconds`."""
    deadline = time.monotonic() + max(seconds, LEAST_SECONDS)
    _remove_dust(record, min(deadline, time.monotonic() + MOST_SECONDS))
    if reason != Reason.CANCELLED:
        reason = record.verdict() or _unsettled(record, reason)
    if reason == Reason.PRECISION_LIMIT:
        record.warn(cautions.wide_figures(record.result().instance))
    cost = _round(record, max(deadline - time.monotonic(), LEAST_SECONDS))
    if reason in (Reason.GAP_REACHED, Reason.NEGLIGIBLE_GAP) and cost:
        reason = record.verdict() or Reason.ROUNDED
    return replace(record.result(reason), rounding_cost=cost)


def _unsettled(record: Record, reason: Reason) -> Reason:
    """The tidier schedule may have beaten the bound on which the run had ended."""
    given_up = record.doubted and STATUS_OF[reason] == Status.OPTIMAL
    return Reason.PRECISION_LIMIT if given_up else reason


def _remove_dust(record: Record, deadline: float) -> None:
    """A gap that was closed stays closed. A start is left as it was given."""
    result, task, plan = record.result(), record.task, record.plan
    if task is None or plan is None or result.profit is None or result.from_start is not None:
        return
    instance, model = result.instance, task.model
    least = result.profit - dust.NO_REAL_LOSS * model.money * closing.turnover(model, plan.point)
    if record.verdict() and result.bound is not None:
        open_by = max(result.settings.gap * abs(result.bound), result.allowance or 0.0)
        least = min(max(least, result.bound - 0.99 * open_by), result.profit)
    for schedule, outcome in dust.tidier(instance, task, plan, least, deadline):
        record.show(schedule, outcome)
    if shown := record.result().schedule:
        outcome = replay(instance, schedule := dust.without_hairs(shown))
        if outcome.holds and outcome.profit >= least:
            record.show(schedule, outcome)


def _round(record: Record, seconds: float) -> float | None:
    """Returns the profit given up."""
    result, task = record.result(), record.task
    if not (step := step_of(result)) or result.schedule is None or result.profit is None:
        return None
    if task is None:
        record.warn("The run ended before its schedule could be rounded.")
        return None
    instance, seconds = result.instance, min(seconds, MOST_SECONDS)
    found = round_schedule(instance, task.plant, task.model, result.schedule, step, seconds)
    if found.schedule is not result.schedule:
        record.show(found.schedule, replay(instance, found.schedule))
    if found.off_step.any():
        record.warn(cautions.off_step(instance, np.argwhere(found.off_step), step))
    return max(result.profit - (record.result().profit or 0.0), 0.0)
