"""The solver processes of one run. They are processes so that they can always be stopped."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO, Any

from blendcore.solve.processes.messages import Done

_PACKAGE_FOLDER = str(Path(__file__).resolve().parents[3])
_START = (
    f"import sys; {_PACKAGE_FOLDER!r} in sys.path or sys.path.insert(0, {_PACKAGE_FOLDER!r}); "
    "from blendcore.solve.processes.main import main; main()"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

Inbox = queue.SimpleQueue[tuple["SolverProcess | None", Any]]


_ahead: list[subprocess.Popen[bytes]] = []
_ahead_lock = threading.Lock()


def start_ahead(count: int) -> None:
    """Have so many processes ready for the next run. Those never used end with this process."""
    with _ahead_lock:
        _ahead[:] = [process for process in _ahead if process.poll() is None]
        _ahead.extend(_spawn() for _ in range(count - len(_ahead)))


def _take() -> subprocess.Popen[bytes]:
    with _ahead_lock:
        while _ahead:
            if (process := _ahead.pop(0)).poll() is None:
                return process
    return _spawn()


def _spawn() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | _ONE_THREAD,
    )


class SolverProcess:
    """One process. What it says goes to `inbox`; sending to it never blocks."""

    def __init__(self, inbox: Inbox) -> None:
        self._process = _take()
        self._outbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        threading.Thread(target=self._read, args=(self._process.stdout, inbox), daemon=True).start()
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()

    def send(self, message: object) -> None:
        self._outbox.put(message)

    def stop(self) -> None:
        self._process.kill()
        self._outbox.put(None)
        self._process.wait()

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while (message := self._outbox.get()) is not None:
                pickle.dump(message, pipe)
                pipe.flush()

    def _read(self, pipe: IO[bytes], inbox: Inbox) -> None:
        with pipe:
            message = None
            while not isinstance(message, Done):
                try:
                    message = pickle.load(pipe)
                except (EOFError, pickle.UnpicklingError):
                    message = Done(False, "The solver's process ended; it may be out of memory.")
                inbox.put((self, message))
