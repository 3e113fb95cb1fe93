"""Doing one job in a worker process, and passing on what it reports."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

from blendcore.runs.versions import release
from blendcore.runs.worker import JOB_VERSION, kill_family
from blendcore.solve.settings import Settings

POLL_SECONDS = 0.2
GRACE_SECONDS = 10.0  # between asking a worker to stop and killing it
SPARE_SECONDS = 600.0  # after which a spare worker that nobody has asked for frees its memory
_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "POLARS_MAX_THREADS")

Report = Callable[[str], None]
Cancelled = Callable[[], bool]
Worker = subprocess.Popen[str]


def job_text(instance_json: str, settings: Settings, starts: Sequence[Any] = ()) -> str:
    about = {"version": JOB_VERSION, "release": release()}
    work = {"instance": instance_json, "settings": asdict(settings), "starts": starts}
    return json.dumps(about | work)


class Spare:
    """A worker that is started ahead of its job, so that the job need not wait for its imports."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._wanted_until = 0.0
        self._lock = threading.Lock()

    def prepare(self, solvers: int) -> None:
        with self._lock:
            self._wanted_until = time.monotonic() + SPARE_SECONDS
            self._worker = self._worker or _start(solvers)

    def take(self) -> Worker | None:
        with self._lock:
            worker, self._worker = self._worker, None
        if worker and worker.poll() is not None:
            _dismiss(worker)
            return None
        return worker

    def retire(self, *, only_unwanted: bool = False) -> None:
        if only_unwanted and time.monotonic() < self._wanted_until:
            return
        if worker := self.take():
            _dismiss(worker)


def run_here(job: str, report: Report, cancelled: Cancelled, spare: Spare | None = None) -> None:
    """Return when the worker is gone, whether it finished or not. `report` gets each event."""
    worker = (spare and spare.take()) or _start()
    assert worker.stdin and worker.stdout
    try:
        _tell(worker.stdin, job)
        deadline = None
        for line in _lines(worker.stdout):
            if line:
                report(line)
            if deadline is None and cancelled():
                deadline = time.monotonic() + GRACE_SECONDS
                _tell(worker.stdin, "cancel")
            if deadline is not None and time.monotonic() > deadline:
                break
    finally:
        _stop(worker)


def _stop(worker: Worker) -> None:
    if worker.poll() is None:
        kill_family(worker.pid)
    worker.wait()
    assert worker.stdin
    with suppress(OSError):
        worker.stdin.close()


def _dismiss(worker: Worker) -> None:
    """Stop a worker that never had a job, and so has no reader to close its output."""
    _stop(worker)
    assert worker.stdout
    worker.stdout.close()


def _start(solvers: int = 0) -> Worker:
    """The worker imports this very package, and a terminal's Ctrl-C does not reach it."""
    root = Path(__file__).resolve().parents[2]
    checkout = "" if root.name.endswith("-packages") else str(root)
    paths = os.pathsep.join(filter(None, [checkout, os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "blendcore.runs.worker", str(solvers)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        encoding="ascii",
        env=os.environ | dict.fromkeys(_POOLS, "1") | {"PYTHONPATH": paths},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _tell(orders: IO[str], line: str) -> None:
    with suppress(OSError):  # a dead worker shows as the end of its output
        print(line, file=orders, flush=True)


def _lines(events: IO[str]) -> Iterator[str]:
    """Each whole line, and an empty one whenever none has come for a moment."""
    arrived: SimpleQueue[Any] = SimpleQueue()

    def read() -> None:
        with events:
            for line in events:
                if line.endswith("\n"):  # a killed worker may leave half a line
                    arrived.put(line)
        arrived.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            line = arrived.get(timeout=POLL_SECONDS)
        except Empty:
            line = ""
        if line is None:
            return
        yield line
