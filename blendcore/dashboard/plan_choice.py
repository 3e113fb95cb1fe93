"""The run whose schedule a page of the daily work starts from."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from blendcore.daily.plans import is_yardstick, settings_like
from blendcore.dashboard import activity, address, navigation, services, shell, text, widgets
from blendcore.instance.plant import Instance
from blendcore.runs.records import Run
from blendcore.schedule.decisions import Schedule
from blendcore.solve.result import Result
from blendcore.solve.settings import Settings
from blendcore.views.headline import headline


class Plan(NamedTuple):
    run: Run
    result: Result
    plant: Instance
    schedule: Schedule


def choose_run(label: str) -> Run | None:
    """By default, the latest run that has a schedule or is looking for one."""
    runs = services.store().runs.find()
    if not runs:
        widgets.no_runs()
        return None
    runs.sort(key=lambda run: is_yardstick(run) or (run.profit is None and not run.state.active))
    with st.container(width=560):
        chosen = address.choose(label, "run", widgets.run_names(runs))
    run = next(run for run in runs if run.id == chosen)
    if run.scenario_id:
        address.remember("scenario", run.scenario_id)
    return run


def plan_of(run: Run | None) -> Plan | None:
    """The run's schedule. Where it has none yet, or none at all, the page says so instead."""
    if run is None:
        return None
    if run.state.active:
        shell.live(lambda: _watch(run.id))
        return None
    result = services.result(run)
    if result and result.schedule:
        return Plan(run, result, result.instance, result.schedule)
    text.empty("This run has no schedule.", str(headline(result)) if result else run.message)
    navigation.link("results", "See why, and what would help", run=run.id)
    return None


def _watch(run_id: int) -> bool:
    now = services.store().runs.get(run_id)
    activity.card(now)
    return now.state.active


def choose_settings(run: Run) -> Settings:
    """Those of the run, with a time limit and a rounding step that can be changed."""
    old = settings_like(run)
    seconds = st.number_input(
        "Time limit (s)", 1.0, None, max(float(old.time_limit), 1.0), 10.0, "%g", width=140
    )
    step = st.number_input(
        "Round to", 0.0, 1e12, old.round_to and float(old.round_to), 1.0, "%g", width=140
    )
    return replace(old, time_limit=seconds, round_to=step or None)
