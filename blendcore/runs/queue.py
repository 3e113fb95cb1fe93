"""The queue: a thread that starts waiting runs as cores come free.

All its state is in the store, so several processes may each run a queue on one store.
"""

import atexit
import logging
import os
import threading
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Self

from blendcore.errors import InputError, Problem
from blendcore.runs import instances
from blendcore.runs.cluster import Cluster
from blendcore.runs.job import POLL_SECONDS, Spare, job_text, run_here
from blendcore.runs.neighbours import exchange
from blendcore.runs.owners import OWNER_STOPPED, discard, lock_of, recover
from blendcore.runs.records import Run, Start, State, Sweep, checked_name
from blendcore.runs.starts import continuing, given, offers
from blendcore.runs.store import Store
from blendcore.runs.sweeps import MOST_RUNS, Plan, Variant, unchanged
from blendcore.runs.transitions import Transitions
from blendcore.schedule.decisions import Schedule
from blendcore.solve.cores import MOST_PROCESSES, available_cores
from blendcore.solve.preparing import check_size
from blendcore.solve.settings import Settings

_WORKER_STOPPED = "Its worker process stopped without an answer, perhaps killed or out of memory."
_RETRY_SECONDS = 5.0
_log = logging.getLogger(__name__)


class _Unwanted(Exception):
    """The queue is being closed, or the run has ended without needing more from its worker."""


class Queue:
    """Solves the store's waiting runs, or with `own_only` just those submitted through it."""

    def __init__(
        self, store: Store, *, scheduler: str = "", own_only: bool = False, cores: int | None = None
    ) -> None:
        self.store = store
        self.scheduler = scheduler
        self.cores = cores or available_cores()
        self._cluster = Cluster(scheduler) if scheduler else None
        self._only: frozenset[int] | None = frozenset() if own_only else None
        self._transitions = Transitions(store)
        self._name = uuid.uuid4().hex
        self._lock = lock_of(store, self._name)
        self._lock.acquire()
        self._closing = threading.Event()
        self._news = threading.Event()  # wakes this machine's dispatcher before its next poll
        self._spare = Spare()
        recover(store)
        self._dispatchers = [
            threading.Thread(target=self._dispatch, args=(cluster,), daemon=True)
            for cluster in dict.fromkeys([None, self._cluster])
        ]
        for thread in self._dispatchers:
            thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Interrupt the runs being solved. Waiting runs stay in the store."""
        self._closing.set()
        self._news.set()
        for thread in self._dispatchers:
            thread.join()
        self._spare.retire()
        if self._cluster:
            self._cluster.close()
        discard(self._lock)

    def warm_up(self) -> None:
        """Have a worker ready for the next run, unless the cores are busy with others."""
        if not self._closing.is_set() and not self.store.runs.find(active=True, limit=1):
            self._spare.prepare(min(self.cores, MOST_PROCESSES))

    def submit(
        self,
        scenario_id: int,
        settings: Sequence[Settings],
        *,
        starts: Sequence[Schedule] = (),
        name: str = "",
        cold: bool = False,
    ) -> list[Run]:
        """Queue a run for each of the settings. `starts` need not hold.

        A run also starts from the best schedules in the store, unless it is to be `cold`. Several
        at once are a comparison of methods, and always are.
        """
        variant = unchanged(self.store, scenario_id)
        _check([variant], settings)
        name = checked_name(name, "Run name", required=False)
        offered = [given(schedule, variant.instance) for schedule in starts]
        return self._add([variant], settings, _start(settings, cold), offered=offered, name=name)

    def run_longer(self, run_id: int, seconds: float) -> Run:
        """Queue a new run of the same input and method, from that run's schedule and bound."""
        runs = self.store.runs
        with self.store.database.transaction():
            run = runs.get(run_id)
            if run.state.active:
                raise InputError(Problem(f"Run {run.id} ({run.label})", "it has not ended yet."))
            settings = replace(run.settings, time_limit=seconds, threads=None)
            added = runs.create(
                settings,
                scenario_id=run.scenario_id,
                scenario=run.scenario,
                instance_id=run.instance_id,
                state=State.QUEUED,
                start=Start.CONTINUED,
                threads=self.cores,
            )
            runs.record(added, starts=continuing(self.store, run))
        return self._announce([added])[0]

    def submit_sweep(
        self, plan: Plan, settings: Sequence[Settings], on_cluster: bool = False, cold: bool = False
    ) -> Sweep:
        """Queue every variant under each of the settings: all of them, or none."""
        _check(plan.variants, settings)
        if on_cluster:
            if self._cluster is None:
                what = "no scheduler is set. Put its address in BLENDCORE_SCHEDULER."
                raise InputError(Problem("Cluster", what))
            self._cluster.check()
        scheduler = self.scheduler if on_cluster else ""
        first, *_ = self._add(plan.variants, settings, _start(settings, cold), plan, scheduler)
        return self.store.sweeps.get(first.sweep_id or 0)

    def _add(
        self,
        variants: Sequence[Variant],
        settings: Sequence[Settings],
        start: Start,
        plan: Plan | None = None,
        scheduler: str = "",
        offered: Sequence[Any] = (),
        name: str = "",
    ) -> list[Run]:
        """The runs of a batch get equal shares of the cores, so that their times compare."""
        share = max(1, self.cores // (len(variants) * len(settings)))
        added: list[int] = []
        rows = [instances.as_row(variant.instance) for variant in variants]
        database = self.store.database
        with database.transaction():
            sweep_id = database.create("sweeps", title=plan.title, axis=plan.axis) if plan else None
            for variant, row in zip(variants, rows, strict=True):
                scenario = self.store.scenarios.get(variant.scenario_id)
                shared = {
                    "name": name,
                    "start": start,
                    "scenario_id": scenario.id,
                    "scenario": variant.name,
                    "instance_id": instances.keep_for(database, row, scenario.instance_id),
                    "sweep_id": sweep_id,
                    "point": variant.point if sweep_id else None,
                    "state": State.QUEUED,
                    "scheduler": scheduler,
                }
                for chosen in settings:
                    threads = 1 if scheduler else min(chosen.threads or share, self.cores)
                    added.append(self.store.runs.create(chosen, threads=threads, **shared))
                    if offered:
                        self.store.runs.record(added[-1], starts=offered)
        return self._announce(added)

    def _announce(self, added: list[int]) -> list[Run]:
        runs = self.store.runs.many(added)
        if self._only is not None:
            self._only = self._only.union(added)
        self._news.set()
        return runs

    def _dispatch(self, cluster: Cluster | None) -> None:
        """One thread for this machine and one for the cluster, which may be slow to answer."""
        scheduler = cluster.address if cluster else ""
        minders: dict[int, threading.Thread] = {}
        pause = 0.0
        while self._goes_on(pause, eager=cluster is None):
            pause = POLL_SECONDS
            try:
                for run_id in [i for i, minder in minders.items() if not minder.is_alive()]:
                    self._transitions.break_off(run_id, State.INTERRUPTED, _WORKER_STOPPED)
                    del minders[run_id]
                recover(self.store, but=self._name)
                self._spare.retire(only_unwanted=True)
                if not self._transitions.waiting(scheduler, self._only):
                    continue
                cores = cluster.slots() if cluster else self.cores
                while run := self._transitions.claim(self._name, scheduler, cores, self._only):
                    minder = threading.Thread(target=self._mind, args=(run, cluster), daemon=True)
                    minders[run.id] = minder
                    minder.start()
            except Exception as error:  # a full disk, say: the queue must outlast it
                _log.warning("The queue will try again: %s", error)
                pause = _RETRY_SECONDS
        for run_id, minder in minders.items():
            minder.join()
            with suppress(Exception):  # the next queue on this store does it otherwise
                self._transitions.break_off(run_id, State.INTERRUPTED, OWNER_STOPPED)

    def _goes_on(self, pause: float, *, eager: bool) -> bool:
        if not eager:
            return not self._closing.wait(pause)
        self._news.wait(pause)
        self._news.clear()
        return not self._closing.is_set()

    def _mind(self, run: Run, cluster: Cluster | None) -> None:
        """See one run through."""

        def cancelled() -> bool:
            active = [now for now in self.store.runs.many([run.id]) if now.state.active]
            if self._closing.is_set() or not active:
                raise _Unwanted
            return active[0].cancelling

        try:
            starts = offers(self.store, run)
            sources = [offer["source"] for offer in starts]
            content = instances.content_of(self.store.database, run.instance_id)
            execute = cluster.run if cluster else partial(run_here, spare=self._spare)
            report = partial(self._transitions.note, run.id, sources=sources)
            execute(job_text(content, run.settings, starts), report, cancelled)
            if any(now.state != State.FINISHED for now in self.store.runs.many([run.id])):
                exchange(self.store, run.id)  # its worker may have died before its last word
        except _Unwanted:
            pass
        except Exception as error:
            cause = str(error).strip().rstrip(".") or type(error).__name__
            self._transitions.break_off(run.id, State.INTERRUPTED, f"It could not go on: {cause}.")
        self._news.set()


def _start(settings: Sequence[Settings], cold: bool) -> Start:
    return Start.COLD if cold or len(settings) > 1 else Start.WARM


def _check(variants: Sequence[Variant], settings: Sequence[Settings]) -> None:
    total = len(variants) * len(settings)
    if not total:
        raise InputError(Problem("", "There is nothing to solve. Choose at least one method."))
    if total > MOST_RUNS:
        what = f"{total:,} runs are too many at once. Split them into at most {MOST_RUNS:,}."
        raise InputError(Problem("Sweep", what))
    for variant in variants:
        for chosen in settings:
            check_size(variant.instance, chosen)


_shared: dict[Path, Queue] = {}
_sharing = threading.Lock()


def shared_queue(store: Store) -> Queue:
    """This process's queue on the store, which outlives any page or browser."""
    with _sharing:
        queue = _shared.get(store.folder)
        if queue is None or queue._closing.is_set():
            queue = Queue(store, scheduler=os.environ.get("BLENDCORE_SCHEDULER", ""))
            _shared[store.folder] = queue
            atexit.register(queue.close)
        return queue
