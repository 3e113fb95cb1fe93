"""Doing jobs on Dask distributed. Each task starts the same worker process as a local run."""

import json
import threading
import time
import uuid
from contextlib import suppress
from typing import Any

from blendcore.errors import InputError, Problem
from blendcore.runs.job import GRACE_SECONDS, POLL_SECONDS, Cancelled, Report, run_here
from blendcore.runs.versions import release
from blendcore.runs.worker import OTHER_RELEASE

CONNECT_SECONDS = 10


class Cluster:
    """A scheduler's address, and the connection to it, which is made when first needed."""

    def __init__(self, address: str) -> None:
        self.address = address
        self._client: Any = None
        self._connecting = threading.Lock()

    def check(self) -> None:
        """Refuse a cluster that could not take a job now."""
        if not self.slots():
            raise self._refusal("it has no workers. Start some with: dask worker ADDRESS")
        try:
            releases = self._connected().run(_installed)
        except Exception as error:
            what = f"a worker cannot run blendcore ({error}). Install it on every worker."
            raise self._refusal(what) from error
        if others := sorted(worker for worker, its in releases.items() if its != release()):
            more = f" (and {len(others) - 1} more)" if others[1:] else ""
            raise self._refusal(
                f"the worker {others[0]}{more} has another release of blendcore. Install the same "
                "one on every machine, and start the workers again."
            )

    def slots(self) -> int:
        """How many jobs can run at once, each on one thread."""
        return sum(self._connected().nthreads().values())

    def run(self, job: str, report: Report, cancelled: Cancelled) -> None:
        """As `run_here`. If its Dask worker dies, the scheduler starts the job on another."""
        client = self._connected()
        name = f"blendcore-{uuid.uuid4().hex}"
        events, stop = _channels(name, client)
        future = client.submit(_task, job, name, key=name, pure=False)
        deadline = None
        try:
            while deadline is None or time.monotonic() < deadline:
                done = future.done()
                for line in events.get(batch=True):
                    report(line)
                if done:
                    return future.result()
                if deadline is None and cancelled():
                    stop.set()  # cancelling the future would leave the task running
                    deadline = time.monotonic() + GRACE_SECONDS
                time.sleep(POLL_SECONDS)
        except OSError as error:
            raise ConnectionError("the connection to the Dask scheduler was lost") from error
        finally:
            with suppress(Exception):  # the scheduler may be gone
                future.release()
                events.close()
                stop.clear()

    def close(self) -> None:
        if self._client is not None:
            with suppress(Exception):
                self._client.close(timeout=CONNECT_SECONDS)

    def _connected(self) -> Any:
        try:
            from distributed import Client
        except ImportError as error:
            what = 'Dask is not installed. In blendcore\'s folder, run: pip install ".[dask]"'
            raise self._refusal(what) from error
        with self._connecting:
            if self._client is None or self._client.status != "running":
                self.close()
                try:
                    self._client = Client(
                        self.address, timeout=CONNECT_SECONDS, set_as_default=False
                    )
                except (OSError, ValueError, RuntimeError, TypeError) as error:
                    what = "it does not answer. Check that it runs, and that its address is right."
                    raise self._refusal(what) from error
            return self._client

    def _refusal(self, what: str) -> InputError:
        return InputError(Problem(f'Dask scheduler "{self.address}"', what))


def _installed() -> str:
    """A worker runs its own copy of this, which in the first release gives nothing."""
    return release()


def _channels(name: str, client: Any) -> tuple[Any, Any]:
    from distributed import Event, Queue

    return Queue(name, client), Event(name, client)


def _task(job: str, name: str) -> None:
    """What a Dask worker runs."""
    from distributed import get_client, get_worker

    events, stop = _channels(name, get_client())
    tasks = get_worker().state.tasks

    def cancelled() -> bool:
        abandoned = name not in tasks or tasks[name].state == "cancelled"  # its client has gone
        return abandoned or stop.is_set()

    try:
        if json.loads(job).get("release") == release():
            run_here(job, events.put, cancelled)
        else:  # it has joined the cluster since the check
            events.put(json.dumps({"failure": OTHER_RELEASE}))
    finally:
        events.close()
