"""What every session shares: the store, the queue, and a thread for slow figures."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, lru_cache
from math import inf
from pathlib import Path
from typing import Any, TypeVar

from blendcore.runs.database import default_folder
from blendcore.runs.queue import Queue, shared_queue
from blendcore.runs.records import Run, Scenario
from blendcore.runs.side_by_side import Shown, side_by_side
from blendcore.runs.store import Store
from blendcore.runs.sweeps import MOST_RUNS
from blendcore.solve.result import Result
from blendcore.views.compared_runs import NamedRun
from blendcore.views.stored_runs import entry_of

T = TypeVar("T")

_MOST_KEPT = 128
_worker = ThreadPoolExecutor(1, "blendcore-figures")
_futures: OrderedDict[Hashable, Future[Any]] = OrderedDict()
_lock = threading.Lock()


@cache
def _store_in(folder: Path) -> Store:
    return Store(folder)


def store() -> Store:
    return _store_in(default_folder())


def queue() -> Queue:
    return shared_queue(store())


def result(run: Run) -> Result | None:
    if run.state.active:
        return store().runs.result(run.id)
    return _final_result(store(), run.id, run.profit)


@lru_cache(maxsize=MOST_RUNS)
def _final_result(kept: Store, run_id: int, profit: float | None) -> Result | None:
    """The profit is in the key because a sweep's run may get a better schedule after its end."""
    return kept.runs.result(run_id)


def shown(runs: Iterable[Run]) -> list[Shown]:
    """The runs that have reported something, each scenario with the best schedule of them all."""
    return side_by_side([(run, outcome) for run in runs if (outcome := result(run))])


def entries(runs: Iterable[Run]) -> list[NamedRun]:
    return list(map(entry_of, shown(runs)))


def best_run(scenario: Scenario, runs: Iterable[Run]) -> Run | None:
    """The most profitable run of exactly this input; of equals, the one with the least gap."""
    found = [r for r in runs if r.instance_id == scenario.instance_id and r.profit is not None]
    return max(found, key=lambda r: (r.profit, -(inf if r.gap is None else r.gap)), default=None)


def later(key: Hashable, work: Callable[[], T]) -> Future[T]:
    """Work that builds a model: done once for each key, one at a time, and never by a page."""
    key = (store().folder, key)
    with _lock:
        if key not in _futures:
            _futures[key] = _worker.submit(work)
        _futures.move_to_end(key)
        if len(_futures) > _MOST_KEPT:
            _futures.popitem(last=False)
        return _futures[key]


def in_turn(work: Callable[[], T]) -> T:
    """Wait for work on the same thread: linopy's options and HiGHS's threads are process-wide."""
    return _worker.submit(work).result()
