"""Solve a scenario over a range of one figure, or several scenarios at once, and chart them."""

import math
from collections.abc import Callable
from functools import partial

import streamlit as st

from blendcore.dashboard import (
    activity,
    address,
    comparison,
    methods,
    navigation,
    services,
    shell,
    text,
    widgets,
)
from blendcore.instance.plant import Instance
from blendcore.runs import sweeps
from blendcore.runs.records import Sweep
from blendcore.runs.side_by_side import Shown
from blendcore.views import figures
from blendcore.views.charts.comparison import sweep_chart
from blendcore.views.figures import Style
from blendcore.views.stored_runs import entry_of
from blendcore.views.tables.comparison import run_table

Planner = Callable[[], sweeps.Plan]
USUAL_STEPS = 5
MOST_STEPS = 200
MOST_COMPARED = 50


def show() -> None:
    earlier = {sweep.id: sweep for sweep in services.store().sweeps.all()}
    if earlier:
        st.session_state["sweep"] = address.one("sweep") if address.one("sweep") in earlier else 0
        names = {0: "New sweep"} | {key: f"{each.title} · #{key}" for key, each in earlier.items()}
        chosen = st.selectbox(
            "Sweep",
            list(names),
            format_func=names.__getitem__,
            key="sweep",
            width=560,
            on_change=lambda: address.put("sweep", st.session_state["sweep"] or None),
        )
        if chosen:
            outcome(earlier[chosen])
            return
    if widgets.has_plant():
        compose()


def compose() -> None:
    left, right = st.columns([3, 2], gap="medium", border=True)
    with left:
        text.heading("What to vary")
        kinds = {"One figure over a range": vary, "A grid of scenarios": grid}
        kind = st.radio("Kind of sweep", list(kinds), horizontal=True, label_visibility="collapsed")
        plan, points = kinds[kind]()
    with right:
        text.heading("Methods")
        choice, queue = methods.choose(), services.queue()
        chosen = choice.runs()
        on_cluster = bool(queue.scheduler) and st.checkbox("Solve on the Dask cluster")
        total = points * len(chosen)
        label = f"Start {figures.counted(total, 'run')}"
        icon = ":material/play_arrow:"
        if st.button(label, type="primary", icon=icon, width="stretch", disabled=not total):
            with shell.guarded("This sweep cannot be started."):
                sweep = queue.submit_sweep(plan(), chosen, on_cluster, choice.cold)
                address.put("sweep", sweep.id)
                st.rerun()


def grid() -> tuple[Planner, int]:
    names = {scenario.id: scenario.name for scenario in services.store().scenarios.all()}
    chosen = st.multiselect("Scenarios", list(names), format_func=names.__getitem__, wrap=True)
    text.muted("Each scenario is solved with each method.")
    return partial(sweeps.grid, services.store(), chosen), len(chosen)


def vary() -> tuple[Planner, int]:
    scenario = widgets.choose_scenario()
    plant = services.store().scenarios.instance(scenario.id)
    with widgets.row():
        kind = st.selectbox("Figure", sweeps.kinds_in(plant), format_func=sweeps.KINDS.__getitem__)
        places = {each.label or "The whole plan": each for each in sweeps.parameters(plant, kind)}
        parameter = places[st.selectbox("Where", list(places))]
    text.muted(parameter.declared.note)
    periods = []
    if parameter.timed:
        periods = st.multiselect("In periods", plant.periods, placeholder="All")
    start, stop, count, percent = choose_range(scenario.id, plant, parameter)

    def plan() -> sweeps.Plan:
        values = sweeps.steps(start, stop, count)
        return sweeps.vary(services.store(), scenario.id, parameter, values, percent, periods)

    return plan, count


def choose_range(
    scenario_id: int, plant: Instance, parameter: sweeps.Parameter
) -> tuple[float, float, int, bool]:
    low, high = parameter.current(plant)
    now = [figures.amount(v, parameter.unit(plant)) for v in (low, high) if math.isfinite(v)]
    unset = "not set" if math.isnan(low) else "no limit"
    text.muted(f"In the scenario: {' to '.join(dict.fromkeys(now)) or unset}.")
    key = f"{scenario_id}-{parameter.kind}-{parameter.index}"
    percent = st.toggle("As a percentage of the scenario's value", low < high, key=f"share-{key}")
    middle = 100.0 if percent else high if math.isfinite(high) else 0.0
    reach = abs(middle) * (0.02 if parameter.declared.unit == "quality" else 0.2)
    first, last = (float(f"{end:.4g}") for end in (middle - reach, middle + (reach or 1)))
    if parameter.declared.unit == "count" and not percent:
        first, last = middle, middle + USUAL_STEPS - 1
    elif parameter.declared.unit == "share" and not percent:
        last = min(last, 1.0)
    unit, key = " (%)" * percent, f"{key}-{percent}"
    with widgets.row():
        start = st.number_input(f"From{unit}", value=first, format="%.10g", key=f"from-{key}")
        stop = st.number_input(f"To{unit}", value=last, format="%.10g", key=f"to-{key}")
        count = st.number_input("Steps", 2, MOST_STEPS, USUAL_STEPS)
    return start, stop, count, percent


def outcome(sweep: Sweep) -> None:
    points = services.store().sweeps.points(sweep.id)
    runs = [run for _, run in points]
    active = [run for run in runs if run.state.active]
    with st.container(horizontal=True, vertical_alignment="center"):
        text.heading("Profit and bound", f"{len(runs) - len(active)} of {len(runs)} runs ended.")
        if active:
            activity.cancel_button(active, "Cancel the rest", "sweep")
        if len(runs) <= MOST_COMPARED and st.button("Compare", icon=":material/compare_arrows:"):
            navigation.go("compare", runs=address.joined(run.id for run in runs))
        consequence = f"Its {figures.counted(len(runs), 'run')} will be deleted too."
        doomed = widgets.confirmed(
            "Delete", consequence, f"sweep-{sweep.id}", disabled=bool(active)
        )
    if doomed:
        with shell.guarded("The sweep cannot be deleted."):
            services.store().sweeps.delete(sweep.id)
            address.put("sweep", None)
            st.rerun()
    with st.container():
        activity.await_ends(runs)
    values = {run.id: value for value, run in points}
    shown = services.shown(runs)
    found = [(values[each.run.id], entry_of(each)) for each in shown]
    widgets.chart(sweep_chart(found, sweep.axis), "No run has a profit or a bound.")
    if entries := [entry for _, entry in found]:
        dropped = ("Relative error", "Relaxation objective", "MIP gap")
        widgets.table(run_table(entries, *dropped), name="Runs")
        origins(shown)
        with widgets.row():
            comparison.downloads(lambda: entries, sweep.title)


def origins(shown: list[Shown]) -> None:
    """Unlike a report, this page may name runs that are outside the sweep."""
    rows = []
    for each in shown:
        own = each.run.source if each.result.profit == each.run.profit else None
        if said := own.text() if own else each.origin:
            rows.append((each.run.scenario, entry_of(each).label, said))
    if rows:
        with st.expander("Where the schedules came from"):
            columns = dict.fromkeys(("Scenario", "Run", "Schedule"), Style.TEXT)
            widgets.table(figures.table(rows, columns), name="Where the schedules came from")


shell.page("sweeps", "See how the profit changes with a price, a limit or any other figure.", show)
