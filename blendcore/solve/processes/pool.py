"""The solver processes of one run. They are processes so that they can always be stopped."""

import contextlib
import pickle
import queue
import threading
from typing import IO, Any

from blendcore.solve.processes.messages import Done
from blendcore.solve.processes.spawning import take

Inbox = queue.SimpleQueue[tuple["SolverProcess | None", Any]]


class SolverProcess:
    """One process. What it says goes to `inbox`; sending to it never blocks."""

    def __init__(self, inbox: Inbox) -> None:
        self._process = take()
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
