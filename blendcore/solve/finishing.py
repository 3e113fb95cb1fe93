"""What is done to the best schedule once the search has ended."""

from blendcore.schedule.replay import replay
from blendcore.solve import closing, dust
from blendcore.solve.processes.messages import Task
from blendcore.solve.record import Record

SECONDS_PER_ROW = 2e-4  # what finishing takes, by the plant's linear rules


def time_to_finish(task: Task) -> float:
    """What the search must leave of the time limit."""
    return min(SECONDS_PER_ROW * len(task.model.network_rows), task.time_limit / 20)


def remove_dust(record: Record, deadline: float) -> None:
    """A gap that was closed stays closed. A start is left as it was given."""
    result, task, plan = record.result(), record.task, record.plan
    if task is None or plan is None or result.profit is None or result.from_start is not None:
        return
    instance, model = result.instance, task.model
    least = result.profit - dust.NO_REAL_LOSS * model.money * closing.turnover(model, plan.point)
    if record.verdict() and result.bound is not None:
        open_by = max(result.settings.gap * abs(result.bound), result.allowance or 0.0)
        least = min(max(least, result.bound - 0.99 * open_by), result.profit)
    for tidier, schedule, outcome in dust.tidier(instance, task, plan, least, deadline):
        record.plan = tidier
        record.show(schedule, outcome)
    if shown := record.result().schedule:
        outcome = replay(instance, schedule := dust.without_hairs(shown))
        if outcome.holds and outcome.profit >= least:
            record.show(schedule, outcome)
