"""A real Dask scheduler and its workers, on loopback."""

import json
import socket
from subprocess import DEVNULL

import pytest

from blendcore.errors import InputError
from blendcore.files.write import write
from blendcore.runs import cluster, job
from blendcore.runs.queue import Queue
from blendcore.runs.records import State
from blendcore.runs.sweeps import grid, parameters, vary
from tests.runs.plants import (
    ENDLESS,
    QUICK,
    all_gone,
    descendants,
    ended,
    hard,
    has_schedule,
    tiny,
    until,
)

distributed = pytest.importorskip("distributed")

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(python, tmp_path):
    """The address, the scheduler's process, and those of two workers."""
    contact = tmp_path / "scheduler.json"

    def start(*words):
        return python("-m", "dask", *words, *LOCAL, "--scheduler-file", contact, stderr=DEVNULL)

    scheduler = start("scheduler", "--port", "0")
    place = ("--local-directory", tmp_path)
    workers = [start("worker", "--nthreads", "1", "--no-nanny", *place) for _ in range(2)]
    until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    return address, scheduler, workers


def submit(queue, plan, settings):
    sweep = queue.submit_sweep(plan, [settings], on_cluster=True)
    return [run for _, run in queue.store.sweeps.points(sweep.id)]


def solving(workers):
    """A Dask worker that has started a solver, and all the processes under it."""
    worker = until(lambda: [w for w in workers if descendants(w.pid, "solve")])[0]
    return worker, descendants(worker.pid)


def test_a_sweep_on_a_cluster_outlasts_a_killed_worker_and_can_be_cancelled(store, base, dask):
    address, _, workers = dask
    prices = vary(store, base.id, parameters(tiny(), "price")[0], [10, 12])
    endless = grid(store, [store.scenarios.add("Hard", hard()).id])
    with Queue(store, scheduler=address, cores=1) as queue:
        (long,) = submit(queue, endless, ENDLESS)
        seen = has_schedule(store, long)
        victim, orphans = solving(workers)
        victim.kill()
        assert all_gone(orphans)
        _, second_try = solving([w for w in workers if w is not victim])
        short = submit(queue, prices, QUICK)
        store.runs.cancel([long.id])
        long = ended(store, long)
        assert long.state == State.CANCELLED and long.profit >= seen.profit
        assert all_gone(second_try)
        profits = [ended(store, run).profit for run in short]
    assert profits == pytest.approx([50, 70], abs=0.01)
    assert store.runs.get(short[1].id).source.run_id == short[0].id


def test_no_solver_outlives_its_client_or_its_scheduler(store, dask, python, tmp_path, monkeypatch):
    address, scheduler, workers = dask
    write(hard(), path := tmp_path / "hard.json")
    command = python("-m", "blendcore", "sweep", path, "--gap", "0", "--scheduler", address)
    _, processes = solving(workers)
    command.kill()
    assert all_gone(processes)
    (abandoned,) = store.runs.find()
    endless = grid(store, [abandoned.scenario_id])
    with Queue(store, scheduler=address) as queue:
        running, *_ = submit(queue, endless, ENDLESS)
        _, processes = solving(workers)
        monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
        scheduler.kill()
        assert ended(store, running).state == ended(store, abandoned).state == State.INTERRUPTED
    assert all_gone(processes)


def test_a_worker_of_another_release_is_refused(store, base, dask, monkeypatch):
    with Queue(store, scheduler=dask[0]) as queue:
        monkeypatch.setattr(job, "release", lambda: "another")
        (late,) = submit(queue, grid(store, [base.id]), QUICK)  # as if it had joined later
        late = ended(store, late)
        assert late.state == State.FAILED and "another release" in late.message
        monkeypatch.setattr(cluster, "release", lambda: "another")
        with pytest.raises(InputError, match=r"127\.0\.0\.1.*1 more\) has another release"):
            submit(queue, grid(store, [base.id]), QUICK)
    assert store.runs.find() == [late]


def test_a_scheduler_that_does_not_answer_is_refused(store, base, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with Queue(store, scheduler=address) as queue, pytest.raises(InputError, match="answer"):
            submit(queue, grid(store, [base.id]), QUICK)
    assert store.runs.find() == []
