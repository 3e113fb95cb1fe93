"""Small changes that make an infeasible plan feasible, each checked by a true schedule."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from blendcore.errors import InputError
from blendcore.explain.approaches import ALTERNATIVES, EASE_SPECS, LAST_RESORTS, Approach, movable
from blendcore.explain.causes import deliverable
from blendcore.explain.changes import Change, action, applied, finding, waivers
from blendcore.explain.figures import during, figure, joined
from blendcore.explain.least_change import LeastChange
from blendcore.explain.remedy_search import Budget, Candidate, Search, with_fewest_waivers
from blendcore.explain.stated import Stated
from blendcore.instance.difference import differences
from blendcore.instance.phrases import capitalised, quoted
from blendcore.instance.plant import Instance
from blendcore.instance.validation import validate
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Settings

MOST_REMEDIES = 3
_DIGITS = (3, 4, 6, 10)  # of a change; more are shown only where fewer give no schedule
_SEARCH_SHARE = 0.85  # of the time; the rest goes to better schedules for what was found


@dataclass(frozen=True, eq=False)
class Remedy:
    """`instance` is the changed plan, and `result` has a schedule for it that passed the replay.

    `action` is the summary's subject, and `finding` says what is wrong, where the change shows it.
    """

    summary: str
    changes: tuple[str, ...]
    instance: Instance
    result: Result
    action: str = ""
    finding: str = ""


def find_remedies(
    instance: Instance,
    *,
    time_limit: float = 60,
    threads: int = 1,
    cancelled: Callable[[], bool] | None = None,
) -> list[Remedy]:
    """Up to three alternatives of different kinds, each enough by itself; the simplest first.

    At the time limit, or once cancelled, those found so far are returned. A plan that turns out
    to be feasible gets none.
    """
    settings = Settings(time_limit=time_limit, threads=threads)
    budget = Budget(time.monotonic() + time_limit, threads, cancelled or (lambda: False))
    validate(instance)
    found: list[Remedy] = []
    try:
        for candidate in _candidates(instance, budget.part(_SEARCH_SHARE), found):
            if not candidate.changes:
                return []
            if remedy := _checked(instance, candidate, settings):
                found.append(remedy)
    except RuntimeError:
        if not found:  # a solver that fails on an alternative takes nothing from those checked
            raise
    found.sort(key=lambda remedy: _places_changed(instance, remedy))
    return [_improved(remedy, budget.part(1 / (len(found) - i))) for i, remedy in enumerate(found)]


def describe(remedies: Sequence[Remedy]) -> str:
    """One paragraph: what is wrong, and the alternatives."""
    if not remedies:
        return (
            "No change that makes the plan feasible was found in the time allowed. "
            "Allow more time, or let demand fall short at a penalty to see where it does."
        )
    first, *others = remedies
    sentences = [next((remedy.finding for remedy in remedies if remedy.finding), ""), first.summary]
    if others:
        sentences.append(f"So does {', or '.join(remedy.action for remedy in others)}.")
    return " ".join(filter(None, sentences))


def _candidates(plant: Instance, budget: Budget, found: list[Remedy]) -> Iterator[Candidate]:
    """Try each approach in turn. `found` grows meanwhile, by the candidates that pass."""
    short: set[int] = set()
    for approaches, wanted in ((ALTERNATIVES, MOST_REMEDIES), (LAST_RESORTS, 1)):
        for approach in approaches:
            if budget.spent() or len(found) >= wanted:
                break
            known = [remedy.result.schedule for remedy in found if remedy.result.schedule]
            share = 0.5 if len(found) < MOST_REMEDIES - 1 else 0.7
            part, waived = budget.part(share), waivers(plant, approach.waived)
            if not (approach.shifts or waived):
                continue
            for search in _searches(applied(plant, waived), approach, short):
                if candidate := search.run(part, approach.priced, known):
                    short |= {c.place[0] for c in candidate.changes if c.field == "min_demand"}
                    yield with_fewest_waivers(plant, candidate, waived, part)
                    break


def _searches(plant: Instance, approach: Approach, short: set[int]) -> Iterator[Search]:
    """Where some tanks are known to run short, their specs are tried before all others."""
    options = [movable(plant, approach)]
    if approach is EASE_SPECS and short:
        theirs = np.isin(np.arange(len(plant.tanks)), list(short))[:, None]
        if any((mask & ~theirs).any() for mask in options[0].values()):
            options.insert(0, {shift: mask & theirs for shift, mask in options[0].items()})
    for cells in options:
        if (cells or approach.waived) and np.isfinite((search := Search(plant, cells)).least):
            yield search


def _checked(plant: Instance, candidate: Candidate, settings: Settings) -> Remedy | None:
    """The candidate with the roundest figures for which a schedule passes the replay."""
    for digits in _DIGITS:
        changes = [change.rounded(digits) for change in candidate.changes]
        changed = applied(plant, changes)
        try:
            validate(changed)
        except InputError:
            continue  # rounding took a spec out of its blending rule's domain
        if schedule := _fitted(changed, candidate.schedule):
            result = Result(
                instance=changed,
                settings=settings,
                status=Status.TIME_LIMIT,
                schedule=schedule,
                profit=float(replay(changed, schedule).profit),
            )
            return _remedy(plant, changes, result)
    return None


def _fitted(plant: Instance, near: Schedule) -> Schedule | None:
    eased = LeastChange(Stated(plant), {}).near(near)
    options = [eased.schedule, near] if eased else [near]
    return next((schedule for schedule in options if replay(plant, schedule).holds), None)


def _remedy(plant: Instance, changes: list[Change], result: Result) -> Remedy:
    what = action(plant, changes)
    return Remedy(
        summary=f"{capitalised(what)} makes the plan feasible.",
        changes=tuple(map(str, differences(plant, result.instance))),
        instance=result.instance,
        result=result,
        action=what,
        finding=" ".join([finding(plant, changes), *_refills(plant, changes, result)]),
    )


def _refills(plant: Instance, changes: list[Change], result: Result) -> Iterator[str]:
    """Say why a demand is lowered further than its cause seems to ask for."""
    assert result.schedule is not None
    running = [[plant.arcs[a] for a in np.flatnonzero(flows)] for flows in result.schedule.flow.T]
    lowered = [change for change in changes if change.field == "min_demand"]
    for change in lowered:
        name, t = plant.tanks[change.place[0]], change.periods[0]
        filled = [a for a, b in plant.arcs if b == name and any(a == end for _, end in running[t])]
        if (
            filled
            and change.new
            < 0.99 * (most := deliverable(plant, change.place[0], t))
            < 0.99 * change.old
        ):
            yield (
                f"Up to {figure(most, plant.amount_unit)} could reach {quoted(name)}"
                f"{during(plant, [t])}, but {joined([quoted(tank) for tank in filled])} is best "
                "filled then, for the demand that follows, and cannot be drawn at the same time."
            )
            return


def _places_changed(plant: Instance, remedy: Remedy) -> int:
    return len({(change.place, change.field) for change in differences(plant, remedy.instance)})


def _improved(remedy: Remedy, budget: Budget) -> Remedy:
    """The schedule so far ignored prices. Planners weigh remedies by profit, so solve for it."""
    least = remedy.result.profit or 0.0
    with suppress(RuntimeError):
        result = budget.solve(remedy.instance, patience=0.3)
        if result and result.profit is not None and result.profit >= least - 1e-6 * abs(least):
            return replace(remedy, result=result)
    return remedy
