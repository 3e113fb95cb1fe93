"""Which queues are alive. Each holds a file lock, which the system frees however it ends."""

from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from blendcore.runs.records import State
from blendcore.runs.store import Store
from blendcore.runs.transitions import Transitions

OWNER_STOPPED = "The program that was solving it stopped."


def lock_of(store: Store, owner: str) -> FileLock:
    return FileLock(store.folder / "queues" / f"{owner}.lock", thread_local=False)


def discard(lock: FileLock) -> None:
    lock.release()
    with suppress(OSError):
        Path(lock.lock_file).unlink()


def recover(store: Store, but: str = "") -> None:
    """Mark as interrupted the runs whose queue has died. The queue `but` is known to be alive."""
    transitions = Transitions(store)
    for run_id, owner in transitions.owners().items():
        if owner != but:
            lock = lock_of(store, owner)
            with suppress(Timeout):
                lock.acquire(blocking=False)
                discard(lock)
                transitions.break_off(run_id, State.INTERRUPTED, OWNER_STOPPED)
