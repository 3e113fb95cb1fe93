"""One run: its answer first, then its schedule or the reasons why it has none."""

from functools import partial

import streamlit as st

from blendcore.dashboard import (
    activity,
    address,
    causes,
    comparison,
    navigation,
    run_actions,
    services,
    shell,
    text,
    widgets,
)
from blendcore.dashboard.schedule_tabs import ScheduleTabs
from blendcore.files.workbook.schedules import schedule_workbook
from blendcore.instance.plant import Instance
from blendcore.runs.records import LONGEST_NAME, LONGEST_NOTES, Run, State
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replan import keep_before
from blendcore.solve.result import Result, Status
from blendcore.views import figures
from blendcore.views.briefing.cautions import cautions
from blendcore.views.charts.progress import progress_chart
from blendcore.views.figures import Style
from blendcore.views.headline import headline, run_facts


def show() -> None:
    runs = {run.id: run for run in services.store().runs.find()}
    if not runs:
        widgets.no_runs()
        return
    with widgets.row():
        with st.container(width=560):
            run = runs[address.choose("Run", "run", widgets.run_names(list(runs.values())))]
        result = services.result(run)
        if result and not run.state.active:
            downloads(run, result)
        run_actions.run_longer(run)
    if run.scenario_id:
        address.remember("scenario", run.scenario_id)
    if run.state.active:
        shell.live(partial(watch, run))
        return
    if run.state in (State.INTERRUPTED, State.FAILED):
        lead = "This run failed." if run.state == State.FAILED else "This run was interrupted."
        kept = " Its best schedule was kept." if run.profit is not None else ""
        text.notice(lead, run.message + kept, "open")
    if result is None:
        text.empty("This run ended before it found anything.", "Solve the scenario again.")
    else:
        explain(run, result)


def downloads(run: Run, result: Result) -> None:
    with st.popover("Download", icon=":material/download:"):
        if result.schedule:
            make = partial(schedule_workbook, result.instance, result.schedule)
            name = f"{run.scenario} schedule"
            widgets.download("Schedule to edit", make, name, "xlsx", widgets.XLSX)
        comparison.downloads(partial(services.entries, [run]), run.scenario)


def watch(run: Run) -> bool:
    now = services.store().runs.get(run.id)
    if now.state == State.EXPLAINING and (result := services.result(now)):
        text.answer(headline(result))
        text.bullets(causes.plain_causes(result.instance))
    activity.card(now)
    return now.state.active


def explain(run: Run, result: Result) -> None:
    text.answer(headline(result))
    text.cautions(cautions(result))
    run_actions.provenance(run)
    text.paragraph(run.notes)
    if result.schedule:
        with widgets.row():
            for page in ("tickets", "adjust", "today"):
                navigation.link(page, run=run.id)
    parts = {}
    if result.status == Status.INFEASIBLE:
        parts["Causes and remedies"] = lambda: remedies(run, result.instance)
    elif schedule := result.schedule:
        views = ScheduleTabs(result.instance, schedule)
        parts = views.all()
        parts["Binding limits"] = views.limits
        if result.instance.spec_margin.any():
            parts["Safety margins"] = lambda: margins(run, views)
        parts["Replan"] = lambda: replan(run, result.instance, schedule)
    widgets.tabs(parts | {"Solver detail": lambda: detail(run, result)})


def remedies(run: Run, plant: Instance) -> None:
    if found := causes.plain_causes(plant):
        text.heading("Why")
        text.bullets(found)
    offered = services.store().runs.remedies(run.id)
    text.heading("What would make it feasible")
    if offered is None:
        text.muted("The search for remedies did not finish. Solve the scenario again to repeat it.")
        return
    text.paragraph(offered.text)
    for number, option in enumerate(offered.options, 1):
        with st.container(border=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                profit = figures.money(option.profit, plant.currency)
                text.item(option.summary, f"Checked: a schedule with this change earns {profit}.")
                if st.button("Save as a scenario", icon=":material/save:", key=f"remedy-{number}"):
                    branch(run, f"remedy {number}", option.instance, option.summary, "solve")
            if len(option.changes) > 1:
                text.bullets(option.changes)


def margins(run: Run, views: ScheduleTabs) -> None:
    views.margins()
    if st.button("Make a scenario without the margins", icon=":material/alt_route:"):
        notes = f"To compare with run #{run.id}, for the exact cost of its safety margins."
        branch(run, "without safety margins", views.plant.replace(spec_margin=0.0), notes, "solve")


def replan(run: Run, plant: Instance, schedule: Schedule) -> None:
    text.heading(
        "Plan again from a later period",
        "This makes a scenario in which the earlier periods stay exactly as in this schedule. "
        "Enter what has changed since, such as an outage or a new order, and solve it.",
    )
    if len(plant.periods) < 2:
        text.muted("This plan has only one period.")
        return
    with widgets.row():
        period = st.selectbox("First period to plan again", plant.periods[1:], width=260)
        asked = st.button("Make the scenario", type="primary")
    if asked:
        notes = f"Keeps the schedule of run #{run.id} before {plant.period_name} {period}."
        kept = keep_before(plant, schedule, period)
        branch(run, f"replanned from {plant.period_name} {period}", kept, notes, "scenarios")


def branch(run: Run, ending: str, plant: Instance, notes: str, next_page: str) -> None:
    name = f"{run.scenario[: LONGEST_NAME // 2]}, {ending}"[:LONGEST_NAME]
    saved = services.store().scenarios.add(name, plant, run.scenario_id, notes[:LONGEST_NOTES])
    text.flash(f"Saved “{saved.name}”.")
    navigation.go(next_page, scenario=saved.id)


def detail(run: Run, result: Result) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        text.heading("Bound and profit over time")
        widgets.chart(progress_chart(result), "The run reported no bound and no profit.")
        text.heading("Solved with")
        versions = services.store().runs.versions(run.id).items()
        columns = {"Software": Style.TEXT, "Version": Style.TEXT}
        widgets.table(figures.table(versions, columns), "No versions were recorded.")
    with right:
        text.paragraph(result.why)
        widgets.table(run_facts(result), name="Solver detail")


shell.page(
    "results", "What a run found. Every schedule here has been checked against the plant.", show
)
