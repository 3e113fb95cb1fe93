"""The queue's decisions, without processes."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from blendcore.runs.records import State
from blendcore.runs.starts import continuing
from blendcore.runs.store import Store
from blendcore.runs.transitions import Transitions
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Result, Status
from blendcore.solve.starts import gather_starts
from tests.runs.plants import QUICK, tiny, tiny_result

NOTHING = {"schedule": None, "profit": None}


@pytest.fixture
def add(store, base):
    common = {"scenario": "Base", "instance_id": base.instance_id, "state": State.QUEUED}
    return lambda threads=1, **more: store.runs.create(QUICK, threads=threads, **common, **more)


@pytest.fixture
def transitions(store):
    return Transitions(store)


def tell(transitions, run, kind, **changes):
    transitions.note(run.id, json.dumps({kind: tiny_result(**changes).to_dict()}))
    return transitions.store.runs.get(run.id)


def test_racing_queues_never_take_more_than_the_cores_nor_a_run_twice(store, add):
    ids = [add() for _ in range(12)]
    with ThreadPoolExecutor(8) as pool:
        runs = pool.map(lambda n: Transitions(Store()).claim(str(n), "", 5, None), range(16))
    assert sorted(run.id for run in runs if run) == ids[:5]


def test_a_wide_run_waits_its_turn_and_is_not_overtaken(transitions, add):
    add(1), add(64), add(1)
    first = transitions.claim("a", "", 4, None)
    assert transitions.claim("b", "", 4, None) is None
    tell(transitions, first, "result")
    assert transitions.claim("b", "", 4, None).settings.threads == 4
    assert transitions.claim("a", "", 4, None) is None


def test_a_queue_takes_only_runs_that_are_meant_for_it(transitions, add):
    remote, _, mine = add(scheduler="cluster"), add(), add()
    assert transitions.claim("a", "", 1, {mine}).id == mine
    assert transitions.claim("a", "another cluster", 1, None) is None
    assert transitions.claim("a", "cluster", 1, None).id == remote


def test_a_job_that_starts_afresh_does_not_lose_its_schedule(store, transitions, add):
    add()
    run = transitions.claim("a", "", 1, None)
    tell(transitions, run, "progress", status=Status.RUNNING, bound=80)
    end = tell(transitions, run, "result", status=Status.TIME_LIMIT, bound=60, **NOTHING)
    assert (end.profit, end.bound, end.state_text) == (50, 60, "Time limit reached")
    assert store.runs.result(run.id).schedule.flow.sum() == 20


def test_a_failure_keeps_the_schedule_and_an_ended_run_never_changes(store, transitions, add):
    add()
    run = transitions.claim("a", "", 1, None)
    tell(transitions, run, "progress", status=Status.RUNNING)
    transitions.note(run.id, json.dumps({"failure": "No luck."}))
    failed = store.runs.get(run.id)
    assert (failed.state, failed.message) == (State.FAILED, "No luck. Its best schedule is kept.")
    transitions.break_off(run.id, State.INTERRUPTED, "Late.")
    assert tell(transitions, run, "result", price=20) == failed


def test_an_interrupted_run_can_go_on_from_its_bound(store, transitions, add):
    add()
    run = transitions.claim("a", "", 1, None)
    tell(transitions, run, "progress", status=Status.RUNNING, reason=Reason.RUNNING, bound=80)
    transitions.break_off(run.id, State.INTERRUPTED, "Killed.")
    (offer,) = continuing(store, store.runs.get(run.id))
    (start,) = gather_starts(tiny(), Result.from_dict(tiny(), offer["result"]))
    assert (start.bound, start.schedule.flow.sum()) == (80, 20)


def test_a_proof_of_infeasibility_survives_an_interrupted_search_for_remedies(
    store, transitions, add
):
    add(), add()
    run = transitions.claim("a", "", 1, None)
    looking = tell(transitions, run, "result", status=Status.INFEASIBLE, bound=None, **NOTHING)
    assert looking.state_text == "Looking for remedies"
    assert transitions.claim("a", "", 1, None) is None
    transitions.break_off(run.id, State.INTERRUPTED, "Killed.")
    assert store.runs.get(run.id).state_text == "Infeasible (proved)"
    assert store.runs.remedies(run.id).text == "The search for remedies did not finish. Killed."
