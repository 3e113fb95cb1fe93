"""The process that does one job: `python -m blendcore.runs.worker`.

It knows nothing of the store, so that it serves on a cluster too. The first line of its input is
the job, any further line cancels it, and the end of the input means that its parent is gone.
Each line of its output is an event: an object with one of the keys `versions`, `progress`,
`result`, `remedies` and `failure`.

It loads its libraries before the job comes. Given a number, it starts that many solver processes
ahead too.
"""

import importlib
import json
import os
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, TYPE_CHECKING, Any

import psutil

from blendcore.errors import InputError
from blendcore.quick_start import collect_seldom, hide_dask
from blendcore.runs.versions import library_versions
from blendcore.solve.processes.spawning import start_ahead
from blendcore.solve.settings import Settings

if TYPE_CHECKING:
    from blendcore.instance.plant import Instance

JOB_VERSION = 2
OTHER_RELEASE = "Its machine has another release of blendcore. Install the same one."
REMEDY_SECONDS = 60.0
_NICENESS = 5


def main() -> None:
    orders, events = _private_streams()
    jobs: SimpleQueue[bytes] = SimpleQueue()
    cancel = threading.Event()
    threading.Thread(target=_listen, args=(orders, jobs, cancel), daemon=True).start()
    _give_way()

    def send(**event: Any) -> None:
        print(json.dumps(event), file=events, flush=True)

    try:
        _get_ready(int(sys.argv[1]) if sys.argv[1:] else 0)
        _work(json.loads(jobs.get()), send, cancel.is_set)
    except Exception as error:
        traceback.print_exc()
        send(failure=failure_text(error))


def failure_text(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The solver ran out of memory. Try a coarser precision or a shorter horizon."
    last_line = (str(error).strip() or type(error).__name__).splitlines()[-1]
    return f"The solver failed. {last_line.removeprefix('The solver failed. ')}"


def _get_ready(solvers: int) -> None:
    """The imports are here and below, so that the parent is being watched while they load."""
    hide_dask()
    collect_seldom()
    start_ahead(solvers)
    for module in ("blendcore.files.json.instances", "blendcore.solve.driver"):
        importlib.import_module(module)
    library_versions()


def _work(job: dict[str, Any], send: Callable[..., None], cancelled: Callable[[], bool]) -> None:
    from blendcore.files.json.instances import from_json
    from blendcore.schedule.decisions import Schedule
    from blendcore.solve.driver import solve
    from blendcore.solve.result import Result, Status

    if job["version"] != JOB_VERSION:
        raise RuntimeError(OTHER_RELEASE)
    send(versions=library_versions())
    instance, settings = from_json(job["instance"]), Settings(**job["settings"])
    starts = [
        Result.from_dict(instance, offer["result"])
        if "result" in offer
        else Schedule.from_dict(instance, offer["schedule"])
        for offer in job["starts"]
    ]
    result = solve(
        instance,
        settings,
        start=starts,
        on_progress=lambda so_far: send(progress=so_far.to_dict()),
        cancelled=cancelled,
    )
    send(result=result.to_dict())
    if result.status == Status.INFEASIBLE:
        send(remedies=_remedies(instance, settings, cancelled))


def _remedies(
    instance: "Instance", settings: Settings, cancelled: Callable[[], bool]
) -> dict[str, Any]:
    from blendcore.explain.remedies import describe, find_remedies
    from blendcore.files.json.instances import to_json

    found = find_remedies(
        instance, time_limit=REMEDY_SECONDS, threads=settings.threads or 1, cancelled=cancelled
    )
    options = [
        {
            "summary": remedy.summary,
            "changes": remedy.changes,
            "instance": to_json(remedy.instance),
            "profit": remedy.result.profit,
        }
        for remedy in found
    ]
    stopped = cancelled() and not found
    text = "The search for remedies was cancelled." if stopped else describe(found)
    return {"text": text, "options": options}


def _private_streams() -> tuple[IO[bytes], IO[str]]:
    """Move the pipes off the standard descriptors, where libraries and children would use them."""
    orders = os.fdopen(os.dup(0), "rb")
    events = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return orders, events


def _listen(orders: IO[bytes], jobs: SimpleQueue[bytes], cancel: threading.Event) -> None:
    with suppress(OSError):
        if job := orders.readline():
            jobs.put(job)
        for _ in orders:
            cancel.set()
    kill_family(os.getpid())


def kill_family(pid: int) -> None:
    """Kill a process after all that it has started."""
    with suppress(psutil.Error):
        head = psutil.Process(pid)
        for member in [*head.children(recursive=True), head]:
            with suppress(psutil.Error):
                member.kill()


def _give_way() -> None:
    """Pages must answer while every core is solving."""
    with suppress(psutil.Error):
        me = psutil.Process()
        if sys.platform == "win32":
            me.nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            me.nice(max(me.nice(), _NICENESS))


if __name__ == "__main__":
    main()
