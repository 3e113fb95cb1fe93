"""Runs that start from, and keep, each other's schedules.

With a fill of x, half Sweet and half Sour, `tiny` earns x × (price − 5).
"""

import json
import random
from dataclasses import replace

import numpy as np
import pytest

from blendcore.errors import InputError
from blendcore.instance.plant import Instance
from blendcore.runs import neighbours
from blendcore.runs.archive import export_runs, import_runs
from blendcore.runs.queue import Queue
from blendcore.runs.records import Start, State
from blendcore.runs.side_by_side import side_by_side
from blendcore.runs.starts import offers
from blendcore.runs.store import Store
from blendcore.runs.sweeps import parameter_at, vary
from blendcore.runs.transitions import Transitions
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Result, Status
from tests.runs.plants import QUICK, ended, tiny

RMP = replace(QUICK, method="rmp")


def fill(amount):
    return Schedule(np.array([[amount / 2, 0], [amount / 2, 0], [0, amount]]))


def found(plant, amount, settings=QUICK, bound=100.0):
    outcome = replay(plant, fill(amount))
    assert outcome.holds
    figures = {"profit": outcome.profit, "bound": bound, "schedule": fill(amount)}
    ending = {"status": Status.TIME_LIMIT, "reason": Reason.TIME_LIMIT}
    return Result(instance=plant, settings=settings, **ending, **figures)


def sized(capacity):
    return tiny().replace(max_level=[10, 10, capacity, 0])


@pytest.fixture
def queue(store):
    """It queues, and solves nothing."""
    closed = Queue(store, cores=1)
    closed.close()
    return closed


@pytest.fixture
def solved(store, base):
    def add(name, plant, amount, *more, **options):
        scenario = base if name == "Base" else store.scenarios.add(name, plant, base.id)
        return store.runs.add(scenario.id, found(plant, amount, *more, **options))

    return add


def sources(store, run):
    ids = {each.uid: each.id for each in store.runs.find()}
    return [ids.get(offer["source"]) for offer in offers(store, run)]


def capacities(store, base, queue, values, settings=(QUICK,)):
    plan = vary(store, base.id, parameter_at(tiny(), "capacity", ["Mix"]), values)
    sweep = queue.submit_sweep(plan, settings)
    while Transitions(store).claim("test", "", 10**6, None):
        pass
    return [run for _, run in store.sweeps.points(sweep.id)]


def end(store, run, amount, kind="result"):
    result = found(store.runs.instance(run.id), amount, run.settings)
    Transitions(store).note(run.id, json.dumps({kind: result.to_dict()}))


def shown(store, *runs):
    return side_by_side([(run, store.runs.result(run.id)) for run in runs])


def test_a_run_gets_the_best_that_holds_and_what_may_be_repaired(store, base, queue, solved):
    solved("Base", tiny(), 9), (parents := solved("Base", tiny(), 10))
    solved("Small", sized(6), 2), (own := solved("Small", sized(6), 4))
    (run,) = queue.submit(own.scenario_id, [QUICK], starts=[fill(99)])
    assert sources(store, run) == [None, own.id, parents.id]
    assert all("result" not in offer for offer in offers(store, run))


def test_a_schedule_is_carried_by_names_to_another_plant(store, base, queue, solved):
    solved("Base", tiny(), 10)
    other = Instance.create(
        {"Fuel": "demand", "Spare": "blend", "Mix": "blend", "Sour": "supply", "Sweet": "supply"},
        [("Mix", "Fuel"), ("Sour", "Spare"), ("Sour", "Mix"), ("Sweet", "Mix")],
        [0, 1, 2],
        [],
        opening=[0, 0, 0, 10, 10],
        max_level=[0, 15, 15, 10, 10],
        max_demand=[10, 0, 0, 0, 0],
        max_flow=30,
    )
    (run,) = queue.submit(store.scenarios.add("Other", other, base.id).id, [QUICK])
    flow = Schedule.from_dict(other, offers(store, run)[0]["schedule"]).flow
    assert flow.tolist() == [[0, 0, 10], [0, 0, 0], [0, 5, 0], [0, 5, 0]]


def test_methods_that_are_compared_start_cold(store, base, queue, solved):
    best = solved("Base", tiny(), 10)
    runs = queue.submit(base.id, [QUICK, RMP]) + queue.submit(base.id, [QUICK], cold=True)
    runs += queue.submit(base.id, [RMP]) + queue.submit(base.id, [QUICK])
    assert [sources(store, run) for run in runs] == [[], [], [], [], [best.id]]


@pytest.mark.parametrize("seed", range(3))
def test_a_larger_tank_never_earns_less_however_the_runs_end(store, base, queue, seed, monkeypatch):
    monkeypatch.setattr(neighbours, "REACH", 1)
    chance = random.Random(seed)
    sizes = chance.sample(range(1, 11), 8)
    runs = dict(zip(sizes, capacities(store, base, queue, sizes), strict=True))
    amounts = {size: chance.uniform(0, size) for size in sizes}
    for size in chance.sample(sizes, len(sizes)):
        end(store, runs[size], amounts[size])
    profits = [store.runs.get(runs[size].id).profit for size in sorted(sizes)]
    assert profits == sorted(profits)
    for size in sizes:
        run, result = store.runs.get(runs[size].id), store.runs.result(runs[size].id)
        outcome = replay(result.instance, result.schedule)
        assert outcome.holds and outcome.profit == pytest.approx(run.profit) and run.bound == 100
        assert (run.profit > 5 * amounts[size] + 1e-9) == bool(run.source and run.source.taken)


def test_a_running_neighbour_keeps_what_it_is_lent(store, base, queue):
    small, large = capacities(store, base, queue, [6, 8])
    end(store, large, 1, "progress"), end(store, small, 6), end(store, large, 2)
    large = store.runs.get(large.id)
    assert large.profit == 30 and small.scenario in large.source.text()
    store.runs.delete([small.id])
    assert store.runs.get(large.id).source.text() == "Its schedule comes from an earlier plan."


def test_an_interrupted_run_of_a_sweep_is_shown_with_its_neighbours_schedule(store, base, queue):
    small, large = capacities(store, base, queue, [6, 8])
    end(store, small, 6), end(store, large, 1, "progress")
    Transitions(store).break_off(large.id, State.INTERRUPTED, "Killed.")
    both = shown(store, *store.runs.many([small.id, large.id]))
    assert [each.result.profit for each in both] == [30, 30]


def test_in_a_sweep_no_method_gets_anothers_schedule(store, base, queue):
    runs = capacities(store, base, queue, [6, 8], [QUICK, RMP])
    for run, amount in zip(runs, [6, 3, 1, 2], strict=True):
        end(store, run, amount)
    assert [run.profit for run in store.runs.many(r.id for r in runs)] == [30, 15, 30, 15]
    assert {run.start for run in runs} == {Start.COLD}


def test_a_run_that_rounds_keeps_only_rounded_schedules(store, base, queue):
    small, large = capacities(store, base, queue, [7, 8], [replace(QUICK, round_to=2.0)])
    end(store, large, 1, "progress"), end(store, small, 7, "progress")
    neighbours.exchange(store, small.id)
    assert store.runs.get(large.id).profit == 5
    end(store, small, 4)
    assert [store.runs.get(run.id).profit for run in (small, large)] == [20, 20]


def test_a_comparison_shows_each_scenario_with_the_best_schedule_of_all(store, solved):
    small, large = solved("Small", sized(6), 6), solved("Large", sized(9), 2, bound=44.0)
    first, second = shown(store, small, large)
    assert (first.result.profit, first.origin) == (30, "")
    assert (second.result.profit, second.result.bound) == (30, 44)
    assert second.origin == "Its schedule comes from “Small” (Global)."
    assert store.runs.get(large.id).profit == 10


def test_a_bound_that_a_lent_schedule_beats_is_dropped(store, solved):
    runs = solved("Small", sized(6), 6), solved("Large", sized(9), 2, bound=10.0)
    assert shown(store, *runs)[1].result.bound is None


def test_compared_methods_keep_their_own_schedules(store, solved):
    methods = solved("Base", tiny(), 2), solved("Base", tiny(), 1, RMP)
    *own, extra = shown(store, *methods, solved("Small", sized(6), 6))
    assert [each.result.profit for each in own] == [10, 5, 30]
    assert (extra.extra, extra.run.scenario) == (True, "Base")
    assert (extra.result.profit, extra.result.bound) == (30, None)


def test_a_comparison_names_no_scenario_outside_it(store, base, queue):
    small, large = capacities(store, base, queue, [6, 8])
    end(store, small, 6), end(store, large, 2)
    (alone,) = shown(store, store.runs.get(large.id))
    assert alone.origin == "Its schedule comes from an earlier plan."


def test_a_schedule_made_by_hand_is_a_run_like_any_other(store, base, solved, tmp_path):
    with pytest.raises(InputError, match="Fuel"):
        store.runs.add_by_hand(base.id, fill(12))
    plain, named = (store.runs.add_by_hand(base.id, fill(4), name) for name in ("", "Monday"))
    assert (plain.label, named.label) == ("Made by hand", "Monday (made by hand)")
    assert (plain.profit, plain.bound) == (20, None)
    assert store.runs.find("hand") == [named, plain]
    mine, _, extra = shown(store, plain, solved("Small", sized(6), 6))
    assert (mine.result.profit, extra.result.profit) == (20, 30)
    (copy,) = import_runs(other := Store(tmp_path / "b"), export_runs(store, [named.id])).added
    assert copy.by_hand and other.runs.result(copy.id).reason == Reason.BY_HAND


def test_running_longer_keeps_the_schedule_and_only_a_bound_proved_here(store, solved, tmp_path):
    short = solved("Base", tiny(), 10, bound=50.0)
    (copy,) = import_runs(other := Store(tmp_path / "b"), export_runs(store, [short.id])).added
    starts = []
    for place, run in ((store, short), (other, copy)):
        with Queue(place, cores=1) as queue:
            longer = ended(place, queue.run_longer(run.id, 120))
        assert (longer.status, longer.source.run_id) == (Status.OPTIMAL, run.id)
        starts.append(place.runs.result(longer.id).history)
    assert (starts[0][0].profit, starts[1][0].profit) == (50, 50)
    assert starts[0][0].bound == pytest.approx(50) and starts[1][0].bound is None


def test_a_child_starts_with_its_parents_schedule(store, base, solved):
    parent = solved("Base", tiny(), 10)
    child = store.scenarios.add("Dearer", tiny(12), base.id)
    with Queue(store, cores=1) as queue:
        run = ended(store, queue.submit(child.id, [QUICK], name="What if")[0])
    assert store.runs.result(run.id).history[0][1:] == (None, 70)
    assert (run.name, run.source.run_id) == ("What if", parent.id)
