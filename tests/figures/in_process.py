"""Whole runs whose solver works in a thread, which saves starting a process for each."""

import threading
import time
from unittest.mock import patch

from blendcore.solve import driver
from blendcore.solve.processes.channel import Channel
from blendcore.solve.processes.main import work
from blendcore.solve.processes.messages import Task, Verdict
from blendcore.solve.settings import Settings


class _Stopped(BaseException):
    pass


class SolverThread:
    """Stands in for a `SolverProcess`."""

    def __init__(self, inbox):
        self.inbox, self.channel, self.thread, self.stopped = inbox, None, None, False

    def send(self, message):
        if isinstance(message, Task):
            self.channel = Channel(message, self.say)
            self.thread = threading.Thread(target=self._work, daemon=True)
            self.thread.start()
        else:
            self.channel.receive(message)

    def say(self, message):
        if self.stopped:
            raise _Stopped
        self.inbox.put((self, message))

    def _work(self):
        try:
            work(self.channel)
        except _Stopped:
            return

    def stop(self):
        self.stopped = True
        if self.thread:
            self.channel._deadline = 0.0
            self.channel.receive(Verdict(False))
            self.thread.join()


def solved(plant, solver=SolverThread, start=None, cpu_seconds=60, **settings):
    """A run that needs more of the processor is cancelled, however busy the machine is."""
    end = time.process_time() + cpu_seconds
    with patch.object(driver, "SolverProcess", solver):
        return driver.solve(
            plant,
            Settings(**{"threads": 1, "time_limit": 3600} | settings),
            start=start,
            cancelled=lambda: time.process_time() > end,
        )
