"""Runs as the views see them, and their grouping by the instance that they solved."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isclose

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Result, Status, relative_gap
from blendcore.views.figures import money

PROVED_GAP = 1e-4  # within this share of its bound, a schedule is called the best possible
_NOISE = 1e-6
_PROVED = PROVED_GAP * (1 + _NOISE)


@dataclass(frozen=True)
class NamedRun:
    """A run under the name that its reader knows, with its scenario's name and its notes.

    `origin` is a sentence on where its schedule came from, if not from its own search alone.
    """

    label: str
    result: Result
    scenario: str = ""
    notes: str = ""
    origin: str = ""


@dataclass(frozen=True)
class Scenario:
    """All that some runs have shown about one instance."""

    name: str
    instance: Instance
    entries: tuple[NamedRun, ...]

    @property
    def best(self) -> NamedRun | None:
        """The run with the most profitable schedule; of equals, the one with the least gap."""
        found = [entry for entry in self.entries if entry.result.profit is not None]
        top = max((entry.result.profit or 0.0 for entry in found), default=0.0)
        equals = [entry for entry in found if top - (entry.result.profit or 0.0) <= 1e-9 * abs(top)]
        return _tightest(equals) or next(iter(equals), None)

    @property
    def tightest(self) -> NamedRun | None:
        return _tightest(self.entries)

    @property
    def leading(self) -> NamedRun:
        """The run that says the most: the best one, or else a proof that there is no schedule."""
        proofs = (entry for entry in self.entries if entry.result.status == Status.INFEASIBLE)
        return self.best or next(proofs, self.tightest or self.entries[0])

    @property
    def profit(self) -> float | None:
        return self.best.result.profit if self.best else None

    @property
    def bound(self) -> float | None:
        return self.tightest.result.bound if self.tightest and not self.infeasible else None

    @property
    def proved(self) -> bool:
        return is_proved(self.bound, self.profit, self.leading.result.allowance)

    @property
    def infeasible(self) -> bool:
        return self.leading.result.status == Status.INFEASIBLE


def _tightest(entries: Iterable[NamedRun]) -> NamedRun | None:
    bounded = (entry for entry in entries if entry.result.bound is not None)
    return min(bounded, key=lambda entry: entry.result.bound or 0.0, default=None)


def is_proved(bound: float | None, profit: float | None, allowance: float | None = None) -> bool:
    """Whether the bound shows that the profit is the best possible, or within `allowance` of it."""
    if bound is None or profit is None:
        return False
    gap = relative_gap(bound, profit)
    return bound - profit <= (allowance or 0) or (gap is not None and gap <= _PROVED)


def solved(result: Result) -> bool:
    """Whether a solver ran. A hand-made or borrowed schedule has no method, model or times."""
    return result.reason not in (Reason.BY_HAND, Reason.BORROWED)


def tied(entries: Iterable[NamedRun], figure: str, value: float | None) -> list[NamedRun]:
    """The runs whose profit or bound is `value`, as far as a solver or a reader can tell."""
    if value is None:
        return []
    return [
        entry
        for entry in entries
        if (own := getattr(entry.result, figure)) is not None
        and (isclose(own, value, rel_tol=_NOISE) or money(own) == money(value))
    ]


def same_instance(a: Instance, b: Instance) -> bool:
    """Whether two instances pose the same problem. Their names and descriptions may differ."""
    if a is b:
        return True
    if (a.currency, a.amount_unit) != (b.currency, b.amount_unit):
        return False
    theirs = b.data.variables
    return all(
        np.array_equal(mine.values, theirs[name].values, equal_nan=mine.dtype.kind == "f")
        for name, mine in a.data.variables.items()
    )


def by_scenario(entries: Sequence[NamedRun]) -> list[Scenario]:
    """One scenario for each distinct instance, in order of appearance, under distinct names."""
    groups: list[list[NamedRun]] = []
    for entry in entries:
        plant = entry.result.instance
        group = next((g for g in groups if same_instance(g[0].result.instance, plant)), None)
        if group is None:
            groups.append([entry])
        else:
            group.append(entry)
    names = distinct(g[0].scenario or g[0].result.instance.name or "Scenario" for g in groups)
    return [
        Scenario(name, group[0].result.instance, tuple(group))
        for name, group in zip(names, groups, strict=True)
    ]


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after each that repeats an earlier one."""
    taken: dict[str, None] = {}
    for name in names:
        unique, repeat = name, 1
        while unique in taken:
            repeat += 1
            unique = f"{name} ({repeat})"
        taken[unique] = None
    return list(taken)


def named_runs(entries: Sequence[NamedRun]) -> list[tuple[str, NamedRun, Scenario]]:
    """Each run, grouped by scenario, under a name that tells it from the others."""
    scenarios = by_scenario(entries)
    runs = [(entry, scenario) for scenario in scenarios for entry in scenario.entries]
    names = distinct(
        entry.label
        if len(scenarios) == 1 or scenario.name in entry.label
        else f"{scenario.name}: {entry.label}"
        for entry, scenario in runs
    )
    return [(name, *run) for name, run in zip(names, runs, strict=True)]


def share_currency(plants: Iterable[Instance]) -> bool:
    return len({plant.currency for plant in plants}) <= 1
