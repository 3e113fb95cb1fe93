"""Replay a hand-made schedule, and set it beside the optimised one."""

from functools import partial

import streamlit as st

from blendcore.dashboard import navigation, services, shell, text, widgets
from blendcore.dashboard.schedule_tabs import ScheduleTabs
from blendcore.files.workbook.schedules import read_schedule, schedule_workbook
from blendcore.instance.plant import Instance
from blendcore.runs.records import Scenario
from blendcore.schedule.decisions import Schedule
from blendcore.solve.result import Result
from blendcore.views.charts.comparison import check_chart
from blendcore.views.headline import check_headline
from blendcore.views.tables.schedule import check_table, faults_table


def show() -> None:
    if not widgets.has_plant():
        return
    scenario = widgets.choose_scenario()
    plant = services.store().scenarios.instance(scenario.id)
    run = services.best_run(scenario, services.store().runs.find(instance_id=scenario.instance_id))
    best = services.result(run) if run else None
    with widgets.row():
        file = widgets.upload("Your schedule: a workbook or a CSV table of transfers", "schedule")
        blank = partial(schedule_workbook, plant)
        widgets.download("Blank schedule", blank, "schedule", "xlsx", widgets.XLSX)
        if best:
            filled = partial(schedule_workbook, plant, best.schedule)
            name = f"{scenario.name} schedule"
            widgets.download("Optimised schedule", filled, name, "xlsx", widgets.XLSX)
    if file is None:
        advice = "Fill in a blank schedule, a row for each transfer, or change the optimised one."
        text.empty("Upload a schedule to check it.", advice)
        return
    with shell.guarded("This file cannot be used."):
        notices: list[str] = []
        schedule = read_schedule(file.getvalue(), file.name, plant, notices)
        if notices:
            text.notice("Some rows were added up.", items=notices)
        report(scenario, plant, schedule, best)


def report(scenario: Scenario, plant: Instance, schedule: Schedule, best: Result | None) -> None:
    text.answer(check_headline(plant, schedule, best))
    faults = faults_table(plant, schedule)
    if faults.empty and st.button("Save as a run", icon=":material/save:"):
        saved = services.store().runs.add_by_hand(scenario.id, schedule)
        text.flash("Saved your schedule as a run.")
        navigation.go("results", run=saved.id)

    def against() -> None:
        if best is None or best.schedule is None:
            text.muted("This scenario has no optimised schedule yet.")
            navigation.link("solve", "Solve it", scenario=scenario.id)
            return
        widgets.table(check_table(plant, schedule, best.schedule), name="Profit")
        widgets.chart(check_chart(plant, schedule, best.schedule), fixed=True)

    broken = {} if faults.empty else {"Broken rules": lambda: widgets.table(faults, name="Faults")}
    widgets.tabs({**broken, "Against the optimised": against} | ScheduleTabs(plant, schedule).all())


shell.page("check", "See whether a schedule of your own can be run, and what it earns.", show)
