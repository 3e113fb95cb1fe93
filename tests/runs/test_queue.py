"""Real workers, real solves and real kills."""

from dataclasses import replace

import pytest

from blendcore.runs.queue import Queue, shared_queue
from blendcore.runs.records import State
from blendcore.runs.store import Store
from blendcore.schedule.replay import replay
from blendcore.solve.result import Status
from tests.runs.plants import (
    ENDLESS,
    QUICK,
    all_gone,
    descendants,
    ended,
    hard,
    has_schedule,
    infeasible,
    tiny_result,
    until,
)

SERVER = """
import time
from blendcore.runs.queue import Queue
from blendcore.runs.store import Store
queue = Queue(Store(), cores=1)
time.sleep(600)
"""


def assert_keeps_its_schedule(store, run, seen):
    result = store.runs.result(run.id)
    outcome = replay(result.instance, result.schedule)
    assert result.status == Status.CANCELLED
    assert outcome.holds and outcome.profit == pytest.approx(run.profit)
    assert run.profit >= seen.profit


def test_cancelling_keeps_the_best_and_never_starts_what_was_waiting(store):
    scenario = store.scenarios.add("Hard", hard())
    with Queue(store, cores=1) as queue:
        running, waiting = queue.submit(scenario.id, [replace(ENDLESS, threads=8), ENDLESS])
        seen = has_schedule(store, running)
        assert (seen.status, seen.settings.threads) == (Status.RUNNING, 1)
        processes = descendants()
        Store().runs.cancel([running.id, waiting.id])
        running, waiting = ended(store, running), ended(store, waiting)
        assert len(processes) >= 2 and all_gone(processes)
    assert running.state == waiting.state == State.CANCELLED
    assert waiting.started is None and store.runs.result(waiting.id) is None
    assert_keeps_its_schedule(store, running, seen)


def test_after_a_worker_is_killed_the_queue_goes_on(store, base):
    scenario = store.scenarios.add("Hard", hard())
    with Queue(store, cores=1) as queue:
        (victim,) = queue.submit(scenario.id, [ENDLESS])
        (following,) = queue.submit(base.id, [QUICK])
        seen = has_schedule(store, victim)
        solvers = descendants(module="solve")
        descendants(module="runs.worker")[-1].kill()
        victim, following = ended(store, victim), ended(store, following)
    assert solvers and all_gone(solvers) and not descendants()
    assert victim.label == "Global (interrupted)" and "worker process stopped" in victim.message
    assert_keeps_its_schedule(store, victim, seen)
    assert (following.status, following.profit) == (Status.OPTIMAL, pytest.approx(50, abs=0.01))
    assert store.runs.versions(following.id)["highspy"][0].isdigit()


def test_two_servers_share_the_cores_and_one_takes_over_when_the_other_is_killed(
    store, base, python
):
    whole = store.runs.add(base.id, tiny_result())
    scenario = store.scenarios.add("Hard", hard())
    closed = Queue(store)
    closed.close()
    (victim,), (following,) = closed.submit(scenario.id, [ENDLESS]), closed.submit(base.id, [QUICK])
    server = python("-c", SERVER)
    until(lambda: store.runs.get(victim.id).started)
    with Queue(store, cores=1):
        seen = has_schedule(store, victim)
        assert store.runs.get(following.id).state == State.QUEUED
        processes = descendants(server.pid)
        server.kill()
        victim, following = ended(store, victim), ended(store, following)
    assert len(processes) >= 2 and all_gone(processes)
    assert victim.state == State.INTERRUPTED and "best schedule is kept" in victim.message
    assert_keeps_its_schedule(store, victim, seen)
    assert following.profit == pytest.approx(50, abs=0.01)
    assert store.runs.get(whole.id) == whole


def test_closing_interrupts_what_runs_and_keeps_what_waits(store):
    queue = shared_queue(store)
    assert shared_queue(Store()) is queue
    wide = replace(ENDLESS, threads=queue.cores)
    running, waiting = queue.submit(store.scenarios.add("Hard", hard()).id, [wide, wide])
    processes = until(descendants)
    queue.close()
    assert all_gone(processes)
    states = [run.state for run in store.runs.many([running.id, waiting.id])]
    assert states == [State.INTERRUPTED, State.QUEUED]


def test_a_spare_worker_takes_the_next_run_and_never_outlives_its_queue(store, base):
    with Queue(store, cores=1) as queue:
        queue.warm_up(), queue.warm_up()
        (solver,) = until(lambda: descendants(module="solve"))
        (spare,) = descendants(module="runs.worker")
        assert ended(store, queue.submit(base.id, [QUICK])[0]).status == Status.OPTIMAL
        assert all_gone([spare, solver])
        queue.warm_up()
        descendants(module="runs.worker")[0].kill()
        until(lambda: not descendants())
        assert ended(store, queue.submit(base.id, [QUICK])[0]).status == Status.OPTIMAL
        queue.warm_up()
        idle = until(descendants)
    assert all_gone(idle)


def test_a_setting_caps_the_queue(store, base, monkeypatch):
    monkeypatch.setenv("BLENDCORE_CORES", "1")
    queue = Queue(store)
    queue.close()
    assert queue.submit(base.id, [replace(QUICK, threads=8)])[0].settings.threads == 1


def test_a_batch_shares_out_the_cores(store, base):
    queue = Queue(store, cores=6)
    queue.close()
    open_ended = replace(QUICK, threads=None)
    for count, each in [(1, 6), (3, 2), (7, 1)]:
        runs = queue.submit(base.id, [open_ended] * count)
        assert {run.settings.threads for run in runs} == {each}


def test_an_infeasible_run_goes_on_to_find_remedies_once(store):
    scenario = store.scenarios.add("Too much", infeasible())
    with Queue(store, cores=1) as queue:
        first, second = queue.submit(scenario.id, [QUICK, replace(QUICK, method="rmp")])
        first, second = ended(store, first), ended(store, second)
        remedies = store.runs.remedies(first.id)
        assert (first.state, first.status) == (State.FINISHED, Status.INFEASIBLE)
        assert "Fuel" in remedies.text and store.runs.remedies(second.id).text == remedies.text
        mended = store.scenarios.add("Mended", remedies.options[0].instance, first.scenario_id)
        assert not store.scenarios.instance(mended.id).data.equals(infeasible().data)
