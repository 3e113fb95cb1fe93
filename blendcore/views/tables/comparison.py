"""Tables that set runs and scenarios beside each other, after the paper's Tables 1 to 3."""

from collections.abc import Sequence
from decimal import Decimal
from math import isclose

import numpy as np
import pandas as pd

from blendcore.instance.difference import differences
from blendcore.instance.fields import Kind
from blendcore.instance.phrases import capitalised, value_text
from blendcore.instance.plant import Instance
from blendcore.model.counts import published_binaries
from blendcore.solve.result import Result, relative_gap
from blendcore.solve.settings import Method, Settings
from blendcore.views.as_shown import as_shown
from blendcore.views.compared_runs import (
    NamedRun,
    Scenario,
    by_scenario,
    named_runs,
    share_currency,
    solved,
)
from blendcore.views.figures import (
    Style,
    decimals,
    in_percent,
    money,
    rounded,
    stacked,
    table,
    with_unit,
)
from blendcore.views.headline import status_text
from blendcore.views.verdict import beats

_PAPER = (
    *(Settings(method=Method.RMP, partitions=n) for n in range(1, 6)),
    *(Settings(method=Method.RDM, precision=p) for p in (-1, -2)),
)


def _currency(entries: Sequence[NamedRun]) -> str | None:
    """The currency of every run, or None where they differ."""
    plants = [entry.result.instance for entry in entries]
    return (plants[0].currency if plants else "") if share_currency(plants) else None


def _in_currencies(frame: pd.DataFrame, currency: str | None, each: list[str]) -> pd.DataFrame:
    """Where the headers can name no common currency, a column names each row's."""
    if currency is None:
        frame.insert(1, "Currency", each)
    return frame


def comparison_table(entries: Sequence[NamedRun]) -> pd.DataFrame:
    """A row for each run. Its relative error is against the best profit of its own instance."""
    runs = [(entry, scenario) for _, entry, scenario in named_runs(entries)]
    currency = _currency(entries)
    rows = [
        (
            entry.label,
            scenario.name,
            result.settings.label if solved(result) else "",
            status_text(result),
            result.profit,
            result.bound,
            in_percent(result.gap),
            in_percent(relative_gap(result.bound, scenario.profit)),
            result.objective,
            in_percent(result.mip_gap),
            result.seconds if solved(result) else None,
        )
        for entry, scenario in runs
        for result in [entry.result]
    ]
    columns = dict.fromkeys(("Run", "Scenario", "Method", "Status"), Style.TEXT) | {
        with_unit("Profit", currency or ""): Style.PRECISE,
        with_unit("Bound", currency or ""): Style.BOUND,
        "Gap (%)": Style.GAP,
        "Relative error (%)": Style.GAP,
        with_unit("Relaxation objective", currency or ""): Style.PRECISE,
        "MIP gap (%)": Style.GAP,
        "Time (s)": Style.SECONDS,
    }
    each = [scenario.instance.currency for _, scenario in runs]
    return _in_currencies(table(rows, columns), currency, each)


def run_table(entries: Sequence[NamedRun], *dropped: str) -> pd.DataFrame:
    """The comparison without the columns named, and those that would only repeat themselves."""
    frame = comparison_table(entries)
    idle = [column for column in frame.columns if column.startswith(dropped)]
    idle += ["Scenario"] * (frame["Scenario"].nunique() == 1)
    idle += ["Method"] * frame["Method"].equals(frame["Run"])
    return frame.drop(columns=idle)


def reference_notes(entries: Sequence[NamedRun]) -> list[str]:
    """What the relative error is, then the profit that it rests on for each instance."""
    scenarios = by_scenario(entries)
    notes = ["The relative error is (bound − best profit) / bound, within one scenario."]
    for scenario in scenarios:
        whose = f" of “{scenario.name}”" if len(scenarios) > 1 else ""
        best = f"The best profit{whose}, {money(scenario.profit, scenario.instance.currency)},"
        if scenario.profit is None:
            notes.append(f"No run{whose} has a schedule to measure it against.")
        elif scenario.proved:
            notes.append(f"{best} is proved optimal.")
        else:
            notes.append(f"{best} is not proved optimal, so the true error may be smaller.")
    return notes


def size_table(entries: Sequence[NamedRun]) -> pd.DataFrame:
    """The size of each run's model, and where its time went."""
    rows = []
    for name, entry, _ in named_runs(entries):
        result, size = entry.result, entry.result.size
        counts = (size.rows, size.continuous, size.binaries) if size else (None,) * 3
        times = (result.build_seconds, result.solve_seconds, result.first_schedule_seconds)
        if solved(result):
            rows.append((name, *counts, result.nodes, *times))
    columns = {"Run": Style.TEXT}
    columns |= dict.fromkeys(("Rows", "Continuous", "Binaries", "Nodes"), Style.COUNT)
    columns |= dict.fromkeys(("Build (s)", "Solve (s)", "First schedule (s)"), Style.SECONDS)
    return table(rows, columns)


def binaries_table(instance: Instance, settings: Sequence[Settings] | None = None) -> pd.DataFrame:
    """The binaries of the formulations as published, by the formulas of Table 1."""
    blending = set(instance.tanks_of(Kind.BLEND))
    switches = len(instance.arcs) * len(instance.periods)
    totals = {
        choice.label.removesuffix(", as published"): published_binaries(
            choice.method.value,
            connections=len(instance.arcs),
            blend_outlets=sum(origin in blending for origin, _ in instance.arcs),
            blend_tanks=len(blending),
            qualities=len(instance.qualities),
            periods=len(instance.periods),
            partitions=choice.partitions,
            precision=choice.precision,
            base=choice.base,
        )
        for choice in (_PAPER if settings is None else settings)
        if choice.method != Method.GLOBAL
    }
    titles = ("For the connections", "For the relaxation", "Binaries in all")
    return table(
        ((label, switches, total - switches, total) for label, total in totals.items()),
        {"Method": Style.TEXT} | dict.fromkeys(titles, Style.COUNT),
    )


def _against(scenario: Scenario, first: Scenario, places: int) -> tuple[float | None, str]:
    if scenario is first:
        return None, "Infeasible" if first.infeasible else "Baseline"
    if scenario.instance.currency != first.instance.currency:
        return None, "Another currency"
    if scenario.infeasible:
        return None, "Infeasible"
    difference = None
    if scenario.profit is not None and first.profit is not None:
        was, now = (rounded(side.profit or 0.0, places) for side in (first, scenario))
        difference = float(now - was)
    if beats(scenario, first) or beats(first, scenario):
        return difference, "Proved better" if beats(scenario, first) else "Proved worse"
    return difference, "Practically equal" if scenario.proved and first.proved else "Still open"


def scenario_table(entries: Sequence[NamedRun]) -> pd.DataFrame:
    """A row for each instance, with the best that its runs found, against the first."""
    scenarios, currency = by_scenario(entries), _currency(entries)
    places = decimals(max((abs(s.profit or 0.0) for s in scenarios), default=0.0), Style.PRECISE)
    rows = [
        (
            scenario.name,
            scenario.profit,
            scenario.bound,
            in_percent(relative_gap(scenario.bound, scenario.profit)),
            *_against(scenario, scenarios[0], places),
        )
        for scenario in scenarios
    ]
    columns = {
        "Scenario": Style.TEXT,
        with_unit("Best profit", currency or ""): Style.PRECISE,
        with_unit("Bound", currency or ""): Style.BOUND,
        "Gap (%)": Style.GAP,
        with_unit("Difference", currency or ""): Style.PRECISE,
        "Against the baseline": Style.TEXT,
    }
    each = [scenario.instance.currency for scenario in scenarios]
    return _in_currencies(table(rows, columns), currency, each)


def changes_table(old: Instance, new: Instance) -> pd.DataFrame:
    """What changed in the inputs."""
    rows = [
        (
            found.place,
            capitalised(f"{found.label} {found.when}".strip()),
            *("" if value is None else value_text(value) for value in (found.old, found.new)),
        )
        for found in differences(old, new)
    ]
    styles = {"Where": Style.TEXT, "What": Style.TEXT, "Before": Style.SPAN, "After": Style.SPAN}
    return table(rows, styles)


def all_changes_table(scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """How each scenario's inputs differ from the first one's."""
    first = scenarios[0].instance
    return stacked("Scenario", [(s.name, changes_table(first, s.instance)) for s in scenarios[1:]])


def _transfers(result: Result) -> dict[tuple[str, ...], float]:
    if result.schedule is None:
        return {}
    flow = as_shown(result.instance, result.schedule).flow
    arcs, periods = result.instance.arcs, result.instance.periods
    return {(str(periods[t]), *arcs[i]): float(flow[i, t]) for i, t in np.argwhere(flow > 0)}


def transfer_changes_table(a: NamedRun, b: NamedRun) -> pd.DataFrame:
    """The transfers that differ between two schedules; none unless both runs have one."""
    before, after = _transfers(a.result), _transfers(b.result)
    plants = (a.result.instance, b.result.instance)
    periods = dict.fromkeys(str(period) for plant in plants for period in plant.periods)
    order = {period: t for t, period in enumerate(periods)}
    both = a.result.schedule is not None and b.result.schedule is not None
    same_unit = plants[0].amount_unit == plants[1].amount_unit
    rows = [
        (*key, was, now, float(Decimal(repr(now)) - Decimal(repr(was))) if same_unit else None)
        for key in sorted(before | after, key=lambda key: order[key[0]])
        for was, now in [(before.get(key, 0.0), after.get(key, 0.0))]
        if both and not isclose(was, now, rel_tol=1e-4)
    ]
    titles = map(with_unit, ("Before", "After", "Change"), (p.amount_unit for p in plants * 2))
    columns = dict.fromkeys(("Period", "From", "To"), Style.TEXT)
    return table(rows, columns | dict.fromkeys(titles, Style.EXACT))
