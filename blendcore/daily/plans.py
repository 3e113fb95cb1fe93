"""Each day's plan in the store: a scenario whose parent is the plan that it was made from."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from blendcore.daily import stability
from blendcore.daily.edits import Edits
from blendcore.daily.roll import Morning
from blendcore.instance.plant import Instance
from blendcore.runs.queue import Queue
from blendcore.runs.records import LONGEST_NAME, LONGEST_NOTES, Run, Scenario
from blendcore.runs.store import Store
from blendcore.schedule.decisions import Schedule
from blendcore.solve.settings import Method, Settings

_ADJUSTED, _AFRESH = ", adjusted", ", planned afresh"
_MOST_SEARCHED = 20


class Origin(NamedTuple):
    """The scenario that a day is rolled from, and what its schedule is called."""

    scenario_id: int | None
    name: str
    schedule: str


def settings_like(run: Run) -> Settings:
    """The global method, within the limits that the run had."""
    old = run.settings
    return replace(old, method=Method.GLOBAL, as_published=False, threads=None)


def origin_of(run: Run) -> Origin:
    return Origin(run.scenario_id, run.scenario, f"run #{run.id}")


def scenario_with(store: Store, plant: Instance, name: str) -> Scenario:
    """The latest plan of exactly this input, so that days rolled from files form a chain too."""
    known = (s for s in store.scenarios.all()[:_MOST_SEARCHED] if _holds(store, s, plant))
    return next(known, None) or store.scenarios.add(name, plant)


def _holds(store: Store, scenario: Scenario, plant: Instance) -> bool:
    return store.scenarios.instance(scenario.id).data.equals(plant.data)


def _named(stem: str, ending: str) -> str:
    return stem[: LONGEST_NAME - len(ending)] + ending


def keep_day(
    store: Store, origin: Origin, morning: Morning, plant: Instance, notes: Sequence[str]
) -> Scenario:
    """Keep `plant` as today's plan."""
    stem = origin.name
    for ending in (f", from {morning.past.plant.periods[0]}", _ADJUSTED, _AFRESH):
        stem = stem.partition(ending)[0] or stem
    story = "\n".join([f"Rolled forward from {origin.schedule}.", *notes])[:LONGEST_NOTES]
    name = _named(stem, f", from {plant.periods[0]}")
    return store.scenarios.add(name, plant, origin.scenario_id, story)


def solve_day(queue: Queue, today: Scenario, start: Schedule, settings: Settings) -> list[Run]:
    """Queue the day's run. If that is held near the old schedule, a second one plans the same
    periods afresh, to show what that costs."""
    runs = queue.submit(today.id, [settings], starts=[start])
    if stability.is_steadied(queue.store.scenarios.instance(today.id)):
        runs.append(solve_afresh(queue, runs[0], start, settings))
    return runs


def solve_afresh(queue: Queue, run: Run, start: Schedule, settings: Settings) -> Run:
    plant = stability.afresh(queue.store.runs.instance(run.id))
    why = "The same periods without a freeze and without a cost on changes."
    free = queue.store.scenarios.add(_named(run.scenario, _AFRESH), plant, run.scenario_id, why)
    return queue.submit(free.id, [settings], starts=[start])[0]


def afresh_run(store: Store, run: Run) -> Run | None:
    """The latest run of the same day without its freeze and its cost on changes."""
    free = stability.afresh(store.runs.instance(run.id))

    def fits(child: Scenario) -> bool:
        own = _AFRESH in child.name and child.parent_id == run.scenario_id
        return own and _holds(store, child, free)

    twin = next(filter(fits, store.scenarios.all()), None)
    runs = store.runs.find(instance_id=twin.instance_id, limit=1) if twin else []
    return next(iter(runs), None)


def repair(queue: Queue, source: Run, edits: Edits, settings: Settings, cost: float = 0.0) -> Run:
    """Queue a run that keeps the changes, and solves the rest at a `cost` per unit changed."""
    name = _named(source.scenario.partition(_ADJUSTED)[0] or source.scenario, _ADJUSTED)
    notes = f"Keeps the changes made by hand to run #{source.id} as fixed flows."
    pinned = queue.store.scenarios.add(name, edits.pinned_plant(cost), source.scenario_id, notes)
    return queue.submit(pinned.id, [settings], starts=[edits.schedule()])[0]


def save_by_hand(store: Store, source: Run, schedule: Schedule, name: str) -> Run:
    """Keep a schedule that holds as a run of the source's input."""
    own = source.scenario_id is not None and store.scenarios.get(source.scenario_id)
    if not own or own.instance_id != source.instance_id:  # deleted, or varied by a sweep
        plant = store.runs.instance(source.id)
        own = store.scenarios.add(source.scenario[:LONGEST_NAME], plant, source.scenario_id)
    return store.runs.add_by_hand(own.id, schedule, name, f"Adjusted from run #{source.id}.")


def is_yardstick(run: Run) -> bool:
    """Whether the run was made only to show what staying near the old schedule costs."""
    return _AFRESH in run.scenario and _ADJUSTED not in run.scenario.partition(_AFRESH)[2]
