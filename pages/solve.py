"""Choose methods, start runs, and watch them."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial

import streamlit as st

from blendcore.dashboard import (
    activity,
    address,
    causes,
    methods,
    navigation,
    run_actions,
    services,
    shell,
    text,
    widgets,
)
from blendcore.runs.records import Run, Scenario
from blendcore.runs.study import paper_study
from blendcore.solve.preparing import check_size, model_size
from blendcore.solve.settings import Settings
from blendcore.views import figures
from blendcore.views.figures import Style

MOST_RECENT = 8


def show() -> None:
    if not widgets.has_plant():
        return
    scenario = widgets.choose_scenario()
    with st.container():
        causes.show_causes(services.store().scenarios.instance(scenario.id))
    left, right = st.columns([2, 3], gap="large")
    with left, st.container(border=True), shell.guarded("These settings cannot be used."):
        start(scenario)
    with right:
        active = services.store().runs.find(active=True)
        pace = pace_of(active)
        shell.live(partial(watch, scenario, pace), pace)


def pace_of(active: list[Run]) -> float:
    """Seconds between looks at the store. A small plant is solved within moments of its start."""
    if not active:
        return 5.0
    age = datetime.now(UTC) - active[0].created
    return 0.15 if age < timedelta(seconds=2) else 1.0


def start(scenario: Scenario) -> None:
    text.heading("Methods")
    choice = methods.choose()
    chosen = choice.runs()
    label = f"Solve {len(chosen)} runs" if len(chosen) > 1 else "Solve"
    icon = ":material/play_arrow:"
    if st.button(label, type="primary", icon=icon, width="stretch", disabled=not chosen):
        submit(scenario, chosen, choice.cold)
    if st.button("Run the paper's study", icon=":material/science:", width="stretch"):
        submit(scenario, paper_study(choice.limits))
    text.muted("The study is RMP with N = 1 to 5 and RDM with p = −1 and −2, with these settings.")
    if chosen:
        sizes(scenario, chosen)
    else:
        text.muted("Choose at least one method.")


def submit(scenario: Scenario, chosen: list[Settings], cold: bool = False) -> None:
    runs = services.queue().submit(scenario.id, chosen, cold=cold)
    address.remember("run", runs[0].id)


def sizes(scenario: Scenario, chosen: list[Settings]) -> None:
    plant, jobs = services.store().scenarios.instance(scenario.id), {}
    for settings in chosen:
        check_size(plant, settings)
        model = replace(settings, time_limit=1.0, gap=0.0, threads=None, round_to=None)
        key = ("size", scenario.instance_id, model)
        jobs[settings.label] = services.later(key, partial(model_size, plant, model))
    if not all(shell.ready(job, "Working out the model size…") for job in jobs.values()):
        return
    found = {label: job.result() for label, job in jobs.items()}
    rows = [(label, size.rows, size.continuous, size.binaries) for label, size in found.items()]
    counts = dict.fromkeys(("Rows", "Continuous", "Binaries"), Style.COUNT)
    widgets.table(figures.table(rows, {"Model size": Style.TEXT} | counts), name="Model size")


def watch(scenario: Scenario, pace: float) -> bool:
    runs = services.store().runs
    active = runs.find(active=True)
    # A sweep's runs belong to the scenario too, but their figures are those of another input.
    recent = runs.find(
        scenario_id=scenario.id, instance_id=scenario.instance_id, active=False, limit=MOST_RECENT
    )
    with st.container(key="board"):
        activity.board(active)
    if recent:
        with st.container(horizontal=True, vertical_alignment="center"):
            text.heading("Latest runs of this scenario")
            navigation.link("compare", "Compare", scenario=scenario.id)
        with st.container(gap="xsmall", key="recent"):
            for run in recent:
                summary(run)
    elif not active:
        advice = "Press Solve. A run goes on even if you close the browser."
        text.empty("This scenario has not been solved yet.", advice)
    if pace_of(active) != pace:
        return False
    services.queue().warm_up()
    return True


def summary(run: Run) -> None:
    facts = [run.state_text] + [figures.duration(run.seconds)] * (not run.by_hand)
    if run.bound is not None:
        facts.append(f"bound {figures.bound(run.bound, run.currency)}")
    if run.gap is not None:
        facts.append(f"gap {figures.percent(run.gap)}")
    profit = f"profit {figures.money(run.profit, run.currency)}"
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        outcome = "no schedule" if run.profit is None else profit
        with st.container(gap=None):
            text.item(f"{run.label}: {outcome}", " · ".join(facts))
            text.muted(run_actions.story(run))
        navigation.link("results", "Results", run=run.id)


shell.page("solve", "Find the most profitable schedule, and a proof of how good it is.", show)
