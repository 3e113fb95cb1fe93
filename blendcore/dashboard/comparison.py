"""A comparison of runs, as the Compare page and a share link both show it."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from blendcore.dashboard import services, text, widgets
from blendcore.views.briefing.page import Briefing
from blendcore.views.charts import comparison as compare_charts
from blendcore.views.charts.progress import binaries_chart, bounds_chart
from blendcore.views.charts.schedule import split_chart
from blendcore.views.compared_runs import NamedRun, Scenario, by_scenario, distinct, named_runs
from blendcore.views.headline import sentences
from blendcore.views.profit_split import SPLIT
from blendcore.views.tables import comparison as compare_tables
from blendcore.views.tables.assumptions import assumptions, features, plant_summary
from blendcore.views.verdict import verdict

FORMATS = {"xlsx": "Excel", "pdf": "PDF", "html": "HTML"}
_MOST_SCHEDULES = 4
_MOST_BOUND_CHARTS = 4


def downloads(
    entries: Callable[[], Sequence[NamedRun]],
    title: str = "",
    notes: str = "",
    *,
    appendix: bool | None = None,
    kinds: Sequence[str] = tuple(FORMATS),
    noun: str = "report",
) -> None:
    """`entries` is called when a button is pressed. Without `appendix`, the reader chooses."""
    if appendix is None:
        appendix = st.checkbox("With the appendix", True)
    whole = appendix

    def make(kind: str) -> bytes:
        from blendcore.views.reports.report import report

        made = partial(report, entries(), kind, title=title, notes=notes, appendix=whole)
        return services.in_turn(made)

    types = {"xlsx": widgets.XLSX, "pdf": "application/pdf", "html": "text/html"}
    for kind in kinds:
        label = f"{FORMATS[kind]} {noun}"
        widgets.download(label, partial(make, kind), title or "report", kind, types[kind])


def brief(found: Briefing) -> None:
    """The manager's page, below its answer."""
    if found.tiles:
        names = distinct(name for name, _ in found.tiles)
        text.figures({name: value for name, (_, value) in zip(names, found.tiles, strict=True)})
    if found.table is not None:
        widgets.table(found.table, name="Summary")
    for title, lines in found.parts.items():
        text.part(title, lines)
    widgets.chart(found.chart)
    text.cautions(found.cautions)


def tabs(
    entries: Sequence[NamedRun], found: Briefing | None = None
) -> dict[str, Callable[[], None]]:
    """The overview starts with `found`, on a page that does not show it elsewhere."""
    scenarios = by_scenario(entries)
    parts: dict[str, Callable[[], None]] = {
        "Overview": partial(_overview, entries, scenarios, found)
    }
    if len(scenarios) > 1:
        parts["What changed"] = partial(_changes, scenarios)
    return parts | {
        "Schedules": partial(_schedules, entries),
        "Methods": partial(_methods, entries, scenarios),
        "Assumptions": partial(_assumptions, scenarios),
    }


def _overview(
    entries: Sequence[NamedRun], scenarios: Sequence[Scenario], found: Briefing | None
) -> None:
    if found:
        brief(found)
    if len(scenarios) > 1:
        text.heading("Scenarios", "The first is the baseline.")
        widgets.table(compare_tables.scenario_table(entries), name="Scenarios")
    text.heading("Runs", verdict(entries).detail if len(scenarios) == 1 < len(entries) else "")
    widgets.table(compare_tables.run_table(entries, "Relaxation objective", "MIP gap"), name="Runs")
    text.muted(" ".join(compare_tables.reference_notes(entries)[:5]))
    text.heading("Profit and bound", "The best possible profit lies between the dot and the mark.")
    widgets.chart(compare_charts.range_chart(entries), "No run has a profit or a bound.")
    said = ((name, sentences(entry.origin, entry.notes)) for name, entry, _ in named_runs(entries))
    if notes := [f"{name}: {words}" for name, words in said if words]:
        text.heading("Notes on the runs")
        text.bullets(notes)


def _changes(scenarios: Sequence[Scenario]) -> None:
    base, other = scenarios[:2]
    if len(scenarios) > 2:
        others = {scenario.name: scenario for scenario in scenarios[1:]}
        other = others[st.selectbox("Set against the baseline", list(others), width=560)]
    text.heading("In the inputs", f"From “{base.name}” to “{other.name}”.")
    changes = compare_tables.changes_table(base.instance, other.instance)
    widgets.table(changes, "Only the order of the rows differs.", "Changes")
    text.heading("In the profit", SPLIT)
    if base.best is None or other.best is None:
        text.muted("This needs a schedule for both scenarios.")
        return
    pair = [NamedRun(side.name, side.leading.result, side.name) for side in (base, other)]
    drawn = split_chart(base.leading.result, other.leading.result)
    widgets.chart(drawn, "There is no difference that can be drawn.")
    text.heading("In the transfers")
    widgets.grid(compare_tables.transfer_changes_table(*pair), "The transfers are the same.")


def _schedules(entries: Sequence[NamedRun]) -> None:
    found = {name: entry for name, entry, _ in named_runs(entries) if entry.result.schedule}
    names = list(found)
    if len(names) > 2:
        names = st.multiselect("Schedules shown", names, names[:2], max_selections=_MOST_SCHEDULES)
    shown = [found[name] for name in names]
    drawn = compare_charts.schedules_chart(shown) if shown else None
    widgets.chart(drawn, "There is no schedule to show.", fixed=True)
    if len(shown) == 2:
        text.heading("Transfers that differ", f"From “{names[0]}” to “{names[1]}”.")
        widgets.grid(compare_tables.transfer_changes_table(*shown), "The transfers are the same.")


def _methods(entries: Sequence[NamedRun], scenarios: Sequence[Scenario]) -> None:
    text.heading("Bounds and times", "A relaxation's objective is neither a bound nor a profit.")
    widgets.table(compare_tables.run_table(entries, "Status", "Profit"), name="Bounds and times")
    text.heading("Size of the models", "Before the solver's presolve.")
    widgets.table(compare_tables.size_table(entries), name="Size of the models")
    for scenario in scenarios[:_MOST_BOUND_CHARTS]:
        title = "Bound against time" + f": {scenario.name}" * (len(scenarios) > 1)
        text.heading(title, "Lower and further left is better.")
        widgets.chart(bounds_chart(scenario.entries), "No run has proved a bound.")
    first = scenarios[0]
    detail = f"RMP and RDM as published, for a plant like “{first.name}”."
    text.heading("How binaries grow with the number of blending tanks", detail)
    widgets.chart(binaries_chart(first.instance))
    widgets.table(compare_tables.binaries_table(first.instance), name="Binaries")


def _assumptions(scenarios: Sequence[Scenario]) -> None:
    plant = scenarios[0].instance
    text.heading(scenarios[0].name, plant.description)
    text.paragraph(" ".join([plant_summary(plant), *features(plant)]))
    for title, frame in assumptions(plant).items():
        text.heading(title)
        widgets.table(frame, name=title)
