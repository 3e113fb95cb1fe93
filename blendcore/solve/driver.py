"""Run a method from start to end: build, start the solver processes, and hold the time limit."""

import importlib
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from blendcore.instance.plant import Instance
from blendcore.instance.validation import validate
from blendcore.solve.cores import available_cores
from blendcore.solve.processes.messages import Done, Offer, Report, Role, Task, Verdict
from blendcore.solve.processes.pool import Inbox, SolverProcess
from blendcore.solve.record import Record
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Method, Settings
from blendcore.solve.sizing import check_size, prepare
from blendcore.solve.starts import Starts, gather_starts

MOST_PROCESSES = 8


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
        status = run.supervise(on_progress or (lambda _: None), cancelled or (lambda: False))
    finally:
        for process in run.processes:
            process.stop()
    return run.record.result(status)


def _prepare(instance: Instance, settings: Settings) -> Task:
    plant, limits, model, relaxation = prepare(instance, settings)
    return Task(Role.GLOBAL, plant, limits, model, relaxation, settings.time_limit, settings.gap)


def _roles(settings: Settings) -> list[tuple[Role, int]]:
    """The role and the thread count of each process. The first is the one that proves."""
    cores = min(settings.threads or available_cores(), available_cores())
    if settings.method != Method.GLOBAL:
        return [(Role.RELAXATION, cores)]
    if cores == 1:
        return [(Role.GLOBAL, 1)]
    return [(Role.BOUND, 1)] + [(Role.SCHEDULES, 1)] * (min(cores, MOST_PROCESSES) - 1)


class _Run:
    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.deadline = time.monotonic() + settings.time_limit
        importlib.import_module("linopy")  # it counts against the limit, but is not building
        self.settings, self.record = settings, Record(instance, settings)
        self.inbox: Inbox = queue.SimpleQueue()
        self.roles = _roles(settings)
        self.processes = [SolverProcess(self.inbox) for _ in self.roles]
        threading.Thread(target=self._build, args=(instance,), daemon=True).start()

    def _build(self, instance: Instance) -> None:
        """In a thread, so that the time limit and cancelling hold while building too."""
        try:
            self.inbox.put((None, _prepare(instance, self.settings)))
        except Exception as error:
            self.inbox.put((None, error))

    def supervise(
        self, on_progress: Callable[[Result], None], cancelled: Callable[[], bool]
    ) -> Status:
        due, shown = 0.0, None
        while time.monotonic() < self.deadline:
            if cancelled():
                return Status.CANCELLED
            result = self.record.result()
            if result.seconds >= due or result.profit != shown:
                on_progress(result)
                due, shown = result.seconds + 1, result.profit
            try:
                sender, message = self.inbox.get(timeout=0.1)
            except queue.Empty:
                continue
            if status := self._handle(sender, message):
                return status
        return Status.TIME_LIMIT

    def _handle(self, sender: SolverProcess | None, message: object) -> Status | None:
        match message:
            case Exception():
                raise message
            case Task():
                self._start(message)
            case Offer(plan) if sender:
                accepted = self.record.admit(plan)
                for process in self.processes if accepted else ():
                    process.send(plan)
                sender.send(Verdict(accepted))
            case Report():
                self.record.note(message)
            case Done(error=str(error)):
                raise RuntimeError(f"The solver failed. {error}")
            case Done(solved) if sender is self.processes[0]:
                if self.record.infeasible:
                    return Status.INFEASIBLE
                return Status.OPTIMAL if solved else Status.TIME_LIMIT
        # One process ends the run by itself, at a repeatable step. Several may close it together.
        alone = len(self.processes) == 1 and not self.record.has_earlier_bound
        gap = None if alone else self.record.result().gap
        return Status.OPTIMAL if gap is not None and gap <= self.settings.gap else None

    def _start(self, task: Task) -> None:
        task = self.record.built(task)
        # A moment is kept back, for the solver's last bound to arrive before the limit.
        seconds = max(self.deadline - time.monotonic() - min(0.3, task.time_limit / 20), 0.0)
        for seed, (process, (role, threads)) in enumerate(
            zip(self.processes, self.roles, strict=True)
        ):
            process.send(replace(task, role=role, threads=threads, seconds=seconds, seed=seed))
