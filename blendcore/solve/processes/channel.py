"""A solver process's line to the driver, and what it knows of the run so far."""

import queue
import time
from collections.abc import Callable

import numpy as np

from blendcore.solve import closing
from blendcore.solve.closing import PRECISION
from blendcore.solve.linear.repair import Plan
from blendcore.solve.processes.messages import Hint, Loan, Offer, Report, Role, Task, Verdict

__all__ = ["PRECISION", "Channel"]


class Channel:
    """`best` is the best schedule that passed the replay, whichever process found it, and
    `target` a bound that would prove it to be within the gap."""

    def __init__(self, task: Task, send: Callable[[object], None]) -> None:
        self.task, self.send = task, send
        self._verdicts: queue.SimpleQueue[Verdict] = queue.SimpleQueue()
        self._deadline = time.monotonic() + task.seconds
        self._reported = self._hinted = 0.0
        self._loans: list[float] = []  # when each ends
        self.hint: Hint | None = None
        self.best: Plan | None = None
        self.bound, self.target = np.inf, -np.inf
        if task.best:
            self.receive(task.best)

    def receive(self, message: Plan | Hint | Loan | Verdict) -> None:
        """Called from another thread, with what the driver says."""
        if isinstance(message, Verdict):
            self._verdicts.put(message)
        elif isinstance(message, Hint):
            self.hint = message
        elif isinstance(message, Loan):
            now = time.monotonic()
            self._loans = [*(end for end in self._loans if end > now), now + message.seconds]
        else:
            self.best, task = message, self.task
            self.target = closing.target(task.model, message.point, message.profit, task.gap)

    @property
    def remaining(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    @property
    def cores_lent(self) -> int:
        """By finders, at this moment. A loan that is renewed may arrive before it has ended."""
        now = time.monotonic()
        return min(sum(end > now for end in self._loans), self.task.lenders)

    @property
    def profit(self) -> float:
        return self.best.profit if self.best else -np.inf

    @property
    def closed(self) -> bool:
        return self.bound <= self.target

    def offer(self, plan: Plan | None) -> bool:
        """Whether the plan passed the replay and is now the best."""
        if plan is None or plan.profit <= self.profit + 1e-9:
            return False
        self.send(Offer(plan))
        return self._verdicts.get().accepted

    def suggest(self, hint: Hint) -> None:
        """To this process's finder, and now and then to those beside it."""
        self.hint = hint
        if self.task.role == Role.BOUND and time.monotonic() > self._hinted + 0.5:
            self._hinted = time.monotonic()
            self.send(hint)

    def lend(self, seconds: float) -> None:
        """Rest, and let the prover have this process's core."""
        self.send(Loan(seconds))
        time.sleep(min(seconds, self.remaining))

    def prove(self, bound: float, nodes: int) -> None:
        self.bound, self._reported = min(self.bound, bound), time.monotonic()
        self.send(Report(self.bound, nodes))

    def prove_on_the_way(self, bound: float, nodes: int) -> None:
        """As `prove`, for the many small steps of a search. Only a finished one says −inf."""
        if -np.inf < bound < self.bound and time.monotonic() > self._reported + 0.2:
            self.prove(bound, nodes)
