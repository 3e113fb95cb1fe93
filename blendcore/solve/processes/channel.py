"""A solver process's line to the driver, and what it knows of the run so far."""

import os
import pickle
import queue
import threading
import time
from typing import BinaryIO

import numpy as np

from blendcore.solve.linear.repair import Plan
from blendcore.solve.processes.messages import Offer, Report, Task, Verdict

PRECISION = 1e-6  # differences in profit below this are the solver's rounding


class Channel:
    """`best` is the best schedule that passed the replay, whichever process found it."""

    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._outgoing = outgoing
        self._verdicts: queue.SimpleQueue[Verdict] = queue.SimpleQueue()
        self._sending = threading.Lock()
        self.task: Task = pickle.load(incoming)
        self._deadline = time.monotonic() + self.task.seconds
        self._reported = 0.0
        self.best = self.task.best
        self.bound = np.inf
        threading.Thread(target=self._listen, args=(incoming,), daemon=True).start()

    def _listen(self, incoming: BinaryIO) -> None:
        """The pipe closes when the driver dies, however it dies, and this process goes with it."""
        try:
            while True:
                message = pickle.load(incoming)
                if isinstance(message, Verdict):
                    self._verdicts.put(message)
                else:
                    self.best = message
        finally:
            os._exit(0)

    def send(self, message: object) -> None:
        with self._sending:
            pickle.dump(message, self._outgoing)
            self._outgoing.flush()

    @property
    def remaining(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    @property
    def profit(self) -> float:
        return self.best.profit if self.best else -np.inf

    @property
    def target(self) -> float:
        """A bound at or below this proves the best schedule to be within the gap."""
        if not self.best:
            return -np.inf
        share = 0.95 * self.task.gap
        return self.profit + max(share / (1 + share) * abs(self.profit), PRECISION)

    @property
    def closed(self) -> bool:
        return self.bound <= self.target

    def offer(self, plan: Plan | None) -> bool:
        """Whether the plan passed the replay and is now the best."""
        if plan is None or plan.profit <= self.profit + 1e-9:
            return False
        self.send(Offer(plan))
        return self._verdicts.get().accepted

    def prove(self, bound: float, nodes: int) -> None:
        self.bound, self._reported = min(self.bound, bound), time.monotonic()
        self.send(Report(self.bound, nodes))

    def prove_on_the_way(self, bound: float, nodes: int) -> None:
        """As `prove`, for the many small steps of a search. Only a finished one says −inf."""
        if -np.inf < bound < self.bound and time.monotonic() > self._reported + 0.2:
            self.prove(bound, nodes)
