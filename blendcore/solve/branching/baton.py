"""Threads that take turns, except while one of them is inside HiGHS."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cached_property


class Baton:
    """Only the thread that holds it runs, so what the threads share needs no other lock. At first
    the caller holds it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._lock.acquire()

    @contextmanager
    def put_down(self) -> Iterator[None]:
        self._lock.release()
        try:
            yield
        finally:
            self._lock.acquire()

    def run_together(self, jobs: Sequence[Callable[[], None]]) -> None:
        """The first job runs in the caller's thread. All have ended when this returns or raises."""
        others = [self._threads.submit(self._holding, job) for job in jobs[1:]]
        try:
            jobs[0]()
        finally:
            with self.put_down():
                wait(others)
        for other in others:
            other.result()

    def _holding(self, job: Callable[[], None]) -> None:
        with self._lock:
            job()

    @cached_property
    def _threads(self) -> ThreadPoolExecutor:
        return ThreadPoolExecutor()
