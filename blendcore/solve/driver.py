"""Run a method from start to end: build, start the solver processes, and hold the time limit."""

import math
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.instance.validation import validate
from blendcore.model.limits import Caution
from blendcore.solve import cautions, finishing, tuning
from blendcore.solve.cores import MOST_PROCESSES, cores_for
from blendcore.solve.preparing import Prepared, check_size, prepare
from blendcore.solve.processes.messages import Done, Hint, Loan, Offer, Report, Role, Task, Verdict
from blendcore.solve.processes.pool import Inbox, SolverProcess
from blendcore.solve.reasons import Reason
from blendcore.solve.record import Record
from blendcore.solve.result import Result
from blendcore.solve.settings import Method, Settings
from blendcore.solve.starts import Starts, gather_starts


def solve(
    instance: Instance,
    settings: Settings | None = None,
    *,
    start: Starts = None,
    on_progress: Callable[[Result], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Find a schedule and a bound, by default with the global method.

    `start` is a schedule or a result, or several. One that holds is kept at once, and the others
    are repaired. A result is matched to the instance by names; if its instance is the same, its
    bound is kept too.

    `on_progress` gets the result so far on each better schedule, and about once a second.
    `cancelled` is asked several times a second; the run then ends with the best that it has.
    """
    settings = settings or Settings()
    validate(instance)
    check_size(instance, settings)
    starts = gather_starts(instance, start)
    run = _Run(instance, settings)
    try:
        for each in starts:
            run.record.begin_from(each)
        run.build()
        reason = run.supervise(on_progress or (lambda _: None), cancelled or (lambda: False))
    finally:
        run.stop()
    if run.assumed and run.record.verdict() is None:
        run.record.warn(cautions.assumed_caps(instance, run.assumed))
    left = 0.0 if reason == Reason.CANCELLED else run.deadline - time.monotonic()
    return finishing.finish(run.record, reason, left)


def _roles(settings: Settings, careful: bool) -> list[tuple[Role, int]]:
    """The role and the thread count of each process. The first is the one that proves."""
    cores = cores_for(settings)
    if settings.method != Method.GLOBAL and not careful:
        return [(Role.RELAXATION, cores)]
    if cores == 1:
        return [(Role.GLOBAL, 1)]
    return [(Role.BOUND, 1)] + [(Role.SCHEDULES, 1)] * (min(cores, MOST_PROCESSES) - 1)


class _Run:
    """It builds again with a lower floor when no schedule reaches the first. Once a schedule has
    beaten a bound, it searches again `careful`ly: with bounds that are checked."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.deadline = time.monotonic() + settings.time_limit
        self.instance, self.settings = instance, settings
        self.record, self.caution, self.careful = Record(instance, settings), Caution(), False
        self.processes: list[SolverProcess] = []
        self.assumed: dict[str, np.ndarray] = {}
        self.kept_back = 0.0  # of the time limit, for finishing
        self._launch()

    def _launch(self) -> None:
        """The processes load their libraries while the model is built."""
        self.inbox: Inbox = queue.SimpleQueue()
        self.roles = _roles(self.settings, self.careful)
        self.processes = [SolverProcess(self.inbox) for _ in self.roles]

    def stop(self) -> None:
        for process in self.processes:
            process.stop()

    def build(self) -> None:
        """In a thread, so that the time limit and cancelling hold while building too."""
        inbox, caution = self.inbox, replace(self.caution, reached=self.record.result().profit)

        def in_thread() -> None:
            try:
                inbox.put((None, prepare(self.instance, self.settings, caution)))
            except Exception as error:
                inbox.put((None, error))

        threading.Thread(target=in_thread, daemon=True).start()

    def supervise(
        self, on_progress: Callable[[Result], None], cancelled: Callable[[], bool]
    ) -> Reason:
        due, shown = 0.0, None
        while time.monotonic() < self.deadline - self.kept_back:
            if cancelled():
                return Reason.CANCELLED
            result = self.record.result()
            if result.seconds >= due or result.profit != shown:
                on_progress(result)
                due, shown = result.seconds + 1, result.profit
            try:
                sender, message = self.inbox.get(timeout=0.1)
            except queue.Empty:
                continue
            if reason := self._handle(sender, message):
                return reason
        return self.record.verdict() or Reason.TIME_LIMIT

    def _handle(self, sender: SolverProcess | None, message: object) -> Reason | None:
        record = self.record
        match message:
            case Exception():
                raise message
            case Prepared():
                self._start(message)
            case Offer(plan) if sender:
                accepted = record.admit(plan)
                for process in self.processes if accepted else ():
                    process.send(plan)
                sender.send(Verdict(accepted))
            case Hint():
                for process in self.processes[1:]:
                    process.send(message)
            case Loan():
                self.processes[0].send(message)
            case Report():
                record.note(message)
            case Done(error=str(error)):
                raise RuntimeError(f"The solver failed. {error}")
            case Done() if sender is self.processes[0]:
                return self._reason(message)
        if record.doubted and self.careful:
            return Reason.PRECISION_LIMIT
        if record.doubted or record.below_floor:
            self._again()
            return None
        # One process ends the run by itself, at a repeatable step. Several may close it together.
        together = len(self.processes) > 1 or record.proofs.earlier < math.inf
        return record.verdict() if together and record.on_target else None

    def _reason(self, done: Done) -> Reason:
        if verdict := self.record.verdict():
            return verdict
        if done.solved and self.record.beyond == -np.inf and self.roles[0][0] == Role.RELAXATION:
            return Reason.RELAXATION_SOLVED
        return Reason.TIME_LIMIT if done.out_of_time else Reason.PRECISION_LIMIT

    def _again(self) -> None:
        if self.record.doubted:
            self.careful = True
        else:
            self.caution = self.caution.deeper()
        self.stop()
        self._launch()
        self.build()

    def _start(self, built: Prepared) -> None:
        settings = self.settings
        self.record.beyond, self.assumed = built.beyond, built.assumed
        task = Task(
            *(Role.GLOBAL, built.plant, built.limits, built.model, built.relaxation),
            *(settings.time_limit, settings.gap),
            careful=self.careful,
            lenders=min(len(self.processes) - 1, tuning.MOST_LENDERS),
        )
        task = self.record.built(task)
        self.kept_back = finishing.time_to_finish(self.record)
        # A moment more is kept back, for the solver's last bound to arrive before the limit.
        seconds = self.deadline - time.monotonic() - self.kept_back
        seconds = max(seconds - min(0.3, task.time_limit / 20), 0.0)
        for seed, (process, (role, threads)) in enumerate(
            zip(self.processes, self.roles, strict=True)
        ):
            process.send(replace(task, role=role, threads=threads, seconds=seconds, seed=seed))
