"""Schedules that an earlier release stored. Its replay forgave more, so each is replayed again."""

from contextlib import suppress
from dataclasses import replace

from blendcore.errors import InputError
from blendcore.runs.history import Runs
from blendcore.runs.records import State
from blendcore.schedule.replay import replay
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Status


def recheck(runs: Runs) -> None:
    """One run at a time, so that an upgrade that is broken off goes on where it stopped."""
    for row in runs.database.rows("SELECT id FROM runs WHERE unchecked ORDER BY instance_id"):
        # An instance that is no longer valid says so whenever its run is opened.
        with suppress(InputError), runs.database.transaction():
            _recheck(runs, row["id"])
            runs.database.update("runs", row["id"], unchecked=False)


def _recheck(runs: Runs, run_id: int) -> None:
    """A schedule that fails is set aside whole. It is never shown, but a run can start from it."""
    result = runs.result(run_id)
    if result is None or result.schedule is None:
        return
    outcome = replay(result.instance, result.schedule)
    if outcome.holds:
        return
    left = replace(
        result,
        status=Status.CANCELLED,
        reason=Reason.WITHDRAWN,
        schedule=None,
        profit=None,
        history=tuple(point._replace(profit=None) for point in result.history),
    )
    runs.record(run_id, withdrawn=runs.recorded(run_id, "result"), result=left.to_dict())
    runs.database.update("runs", run_id, state=State.WITHDRAWN, message=outcome.faults[0].message)
