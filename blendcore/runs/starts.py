"""What a queued run starts from: what it was given, and the best schedules of related inputs."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf
from typing import Any

from blendcore.errors import InputError
from blendcore.instance.plant import Instance
from blendcore.runs.lending import Loan, loan
from blendcore.runs.neighbours import neighbours
from blendcore.runs.records import GIVEN, Run, Start, State
from blendcore.runs.store import Store
from blendcore.schedule.decisions import Schedule
from blendcore.solve.settings import Method

_PER_INPUT = 2  # its best schedules that are tried
_MOST_INPUTS = 8  # along a line of scenarios, each made from the one before
_MOST_REPAIRED = 3  # each costs the solver time

# `source` is a run's uid. `schedule` is as in `Schedule.to_dict`; `result`, if it is there, is the
# whole result of a run of the same input, and passes on its bound.
Offer = dict[str, Any]


def given(schedule: Schedule, plant: Instance) -> Offer:
    return {"source": GIVEN, "schedule": schedule.to_dict(plant)}


def continuing(store: Store, run: Run) -> list[Offer]:
    """What a longer run of the same input and method gets from this one."""
    if run.trusted and run.bound is not None:
        return [{"source": run.uid, "result": store.runs.recorded(run.id, "result")}]
    if (schedule := store.runs.schedule(run.id)) is None:
        return []
    return [given(schedule, store.runs.instance(run.id)) | {"source": run.uid}]


def offers(store: Store, run: Run) -> list[Offer]:
    """Those given; then the best known schedule that holds, and the nearest that need repair."""
    chosen: list[Offer] = store.runs.recorded(run.id, "starts") or []
    if run.start == Start.COLD:
        return chosen
    plant = store.runs.instance(run.id)
    loans = list(_loans(store, run, plant, {offer["source"] for offer in chosen}))
    holding = [each for each in loans if each.profit is not None]
    best = sorted(holding, key=lambda each: -(each.profit or 0.0))[:1]
    broken = {each.lender.instance_id: each for each in reversed(loans) if each.profit is None}
    nearest = sorted(broken.values(), key=loans.index)[:_MOST_REPAIRED]
    return chosen + [given(e.schedule, plant) | {"source": e.lender.uid} for e in best + nearest]


def _loans(store: Store, run: Run, plant: Instance, seen: set[str]) -> Iterator[Loan]:
    own, *related = _inputs(store, run)
    lenders = _best_of(store, run, own) + neighbours(store, run)
    for lender in lenders + [each for key in related for each in _best_of(store, run, key)]:
        if lender.uid in seen:
            continue
        seen.add(lender.uid)
        with suppress(InputError):  # it has been deleted meanwhile, or its input is no longer valid
            if schedule := store.runs.schedule(lender.id):
                yield loan(lender, store.runs.instance(lender.id), schedule, plant)


def _inputs(store: Store, run: Run) -> list[int]:
    """Its own instance, its scenario's, and those that the scenario came from, nearest first."""
    found, at = [run.instance_id], run.scenario_id
    for _ in range(_MOST_INPUTS):
        query = "SELECT instance_id, origin_id, parent_id FROM scenarios WHERE id = ?"
        for row in store.database.rows(query, at):
            found += filter(None, (row["instance_id"], row["origin_id"]))
            at = row["parent_id"]
    return list(dict.fromkeys(found))


def _best_of(store: Store, run: Run, instance_id: int) -> list[Run]:
    """RMP and RDM are there to be compared, so neither starts from another method's schedule."""
    found = [
        other
        for other in store.runs.find(instance_id=instance_id)
        if other.id != run.id
        and (run.settings.method == Method.GLOBAL or other.method == run.method)
        and (other.profit is not None or other.state == State.WITHDRAWN)
    ]
    found.sort(key=lambda other: (inf if other.profit is None else -other.profit, other.id))
    return found[:_PER_INPUT]
