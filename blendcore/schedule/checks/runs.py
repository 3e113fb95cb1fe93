"""A group's runs: how long they last, how many there are, and what starts and changes cost."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Period
from blendcore.schedule.arrays import Arrays, once
from blendcore.schedule.checks import Lines
from blendcore.schedule.checks.groups import at_fault, members
from blendcore.schedule.faults import Faults, told_apart
from blendcore.schedule.tolerances import (
    falls_short,
    too_soon,
)
from blendcore.schedule.trial import Trial


@dataclass(frozen=True)
class Run:
    """An unbroken stretch of one `service` of a group, from period `first` to period `last`.

    The service is a grade, a tank, "origin → destination", or "" for the whole group. `length` is
    a time, and includes any before the plan; such a run has not `started` in it. `changed` says
    that the group last ran another service.
    """

    group: str
    service: str
    arcs: tuple[tuple[str, str], ...]
    first: Period
    last: Period
    amount: float
    length: float
    started: bool
    changed: bool


class _Service(NamedTuple):
    name: str
    arcs: np.ndarray
    running_for: float
    ran_last: bool


class _Stretch(NamedTuple):
    """It runs from `first` up to `stop`, in which it is off."""

    first: int
    stop: int
    service: _Service
    length: float
    started: bool
    changed: bool = False


@once
def _services(p: Arrays) -> list[list[_Service]]:
    """Those of each group."""
    groups, arcs = members(p)
    found: list[dict[tuple[str, ...], list[int]]] = [{} for _ in p.group_name]
    for m, (g, arc) in enumerate(zip(groups, arcs, strict=True)):
        ends = p.arcs[arc]
        keys = {"group": (), "connection": ends, "source": ends[:1], "destination": ends[1:]}
        key = (p.member_grade[m],) if p.run_by[g] == "grade" else keys[p.run_by[g]]
        found[g].setdefault(key, []).append(m)
    return [
        [
            _Service(" → ".join(key), arcs[rows], p.running_for[rows].max(), any(p.ran_last[rows]))
            for key, rows in services.items()
        ]
        for services in found
    ]


def _stretches(trial: Trial, group: int) -> list[_Stretch]:
    """Earliest first. A run from before the plan that does not go on is one of no periods."""
    p, services, found = trial.p, _services(trial.p)[group], []
    for service in services:
        on = np.concatenate([[False], trial.a.runs[service.arcs].any(axis=0), [False]])
        if service.running_for > 0 and not on[1]:
            found.append(_Stretch(0, 0, service, service.running_for, started=False))
        for first, stop in np.flatnonzero(on[1:] != on[:-1]).reshape(-1, 2).tolist():
            before = service.running_for if first == 0 else 0.0
            length = before + p.period_length[first:stop].sum()
            found.append(_Stretch(first, stop, service, length, started=before == 0))
    found.sort(key=lambda stretch: (stretch.first, stretch.started))
    last = [s for s in services if s.running_for > 0 or s.ran_last]
    for i, stretch in enumerate(found):
        if stretch.stop:
            changed = bool(last) and not any(stretch.service is s for s in last)
            found[i], last = stretch._replace(changed=changed), [stretch.service]
    return found


def runs_of(trial: Trial, group: int) -> list[Run]:
    p = trial.p
    return [
        Run(
            group=p.group_name[group],
            service=s.service.name,
            arcs=tuple(p.arcs[arc] for arc in s.service.arcs),
            first=p.periods[s.first],
            last=p.periods[s.stop - 1],
            amount=float(trial.a.flow[s.service.arcs, s.first : s.stop].sum()),
            length=float(s.length),
            started=bool(s.started),
            changed=s.changed,
        )
        for s in _stretches(trial, group)
        if s.stop
    ]


def faults(trial: Trial) -> Faults:
    p = trial.p
    for g in range(len(p.group_name)):
        if p.min_batch[g].any() or p.change_cost[g] > 0:
            yield from _in_each_period(trial, g)
        if p.min_run[g] > 0 or p.max_runs[g] < np.inf:
            yield from _over_time(trial, g)


def _in_each_period(trial: Trial, g: int) -> Faults:
    p, services = trial.p, _services(trial.p)[g]
    flow = np.array([trial.a.flow[s.arcs].sum(axis=0) for s in services]).reshape(
        -1, len(p.periods)
    )
    for i, t in np.argwhere((flow > 0) & falls_short(flow, p.min_batch[g])):
        moved, limit = trial.amounts(flow[i, t], p.min_batch[g, t])
        what = f"moves {moved} in {_run(services[i])}, less than its minimum batch of {limit}"
        yield trial.on_group(g, t, "min batch", what, services[i].arcs)
    if p.change_cost[g] > 0:
        for t in np.flatnonzero((flow > 0).sum(axis=0) > 1).tolist():
            names = " and ".join(quoted(services[i].name) for i in np.flatnonzero(flow[:, t]))
            what = f"runs {names} at once, but it runs one {p.run_by[g]} at a time"
            yield trial.on_group(g, t, "one at a time", what, at_fault(trial, g, t))


def _over_time(trial: Trial, g: int) -> Faults:
    """A short run is a fault of the period in which it should have gone on."""
    p, starts = trial.p, 0
    for s in _stretches(trial, g):
        if s.stop < len(p.periods) and too_soon(s.length, p.min_run[g]):
            lasted, limit = told_apart(s.length, p.min_run[g])
            what = (
                f"has ended {_run(s.service)} of length {lasted}, less than its minimum of {limit}"
            )
            yield trial.on_group(g, s.stop, "min run", what, s.service.arcs)
        starts += s.started
        if s.started and starts > p.max_runs[g]:
            what = f"starts run number {starts}, more than its maximum of {p.max_runs[g]:g}"
            yield trial.on_group(g, s.first, "max runs", what, s.service.arcs)


def _run(service: _Service) -> str:
    return f"a {quoted(service.name)} run" if service.name else "a run"


def profit(trial: Trial) -> Lines:
    p = trial.p
    lines: Lines = {}
    for label, costs, event in (
        ("Start costs", p.start_cost, "started"),
        ("Change costs", p.change_cost, "changed"),
    ):
        for g in np.flatnonzero(costs).tolist():
            count = sum(getattr(stretch, event) for stretch in _stretches(trial, g))
            lines[label] = lines.get(label, 0.0) - costs[g] * count
    return lines
