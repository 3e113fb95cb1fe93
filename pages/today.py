"""Roll a plan forward from the morning's gauges and lab results."""

import numpy as np
import streamlit as st

from blendcore.daily import plans, stability
from blendcore.daily.horizon import Fill
from blendcore.daily.past import Past
from blendcore.daily.roll import Morning, roll_forward
from blendcore.dashboard import navigation, plan_choice, services, shell, text, widgets
from blendcore.dashboard.plan_choice import Plan
from blendcore.dashboard.readings_form import enter_readings
from blendcore.views.daily_headlines import added_sentences, old_schedule_headline
from blendcore.views.figures import Style, table, with_unit
from blendcore.views.tables.daily import quality_drift_table, stock_drift_table

FILLS = {
    Fill.PATTERN: "The plan’s own pattern",
    Fill.LAST: "Copies of the last period",
    Fill.IDLE: "No arrivals or demands",
}


def show() -> None:
    top = widgets.row()
    with top:
        run = plan_choice.choose_run("The plan so far")
    if (plan := plan_choice.plan_of(run)) is None:
        return
    periods, key = plan.plant.periods, plan.run.id
    with top:
        today = st.selectbox("Today", periods, min(1, len(periods) - 1), key=f"on-{key}", width=200)
    drop = periods.index(today)
    text.heading(
        "Gauges and lab results",
        "As at the start of today. What you leave blank is taken to be as planned.",
    )
    with shell.guarded("Today’s plan cannot be made yet."):
        readings = enter_readings(Past(plan.plant, plan.schedule, drop), f"{key}-{drop}")
        answer = st.container()
        add, fill, release = horizon(plan, drop)
        morning = roll_forward(plan.plant, plan.schedule, today, readings, add, fill, release)
        with answer:
            drift(morning)
        text.bullets([*added_sentences(morning), *morning.carried])
        start(plan, morning)


def drift(morning: Morning) -> None:
    text.answer(old_schedule_headline(morning))
    if morning.faults[1:]:
        with st.expander("Every broken rule"):
            rows = [(fault.period, fault.message) for fault in morning.faults]
            widgets.table(table(rows, dict.fromkeys(("Period", "Rule"), Style.TEXT)), name="Faults")
    found = {
        "Stocks against the plan": stock_drift_table(morning),
        "Qualities against the plan": quality_drift_table(morning),
    }
    filled = [(title, frame) for title, frame in found.items() if not frame.empty]
    for column, (title, frame) in zip(st.columns(2, gap="medium"), filled, strict=False):
        with column:
            text.heading(title)
            widgets.table(frame, name=title)


def horizon(plan: Plan, drop: int) -> tuple[int, Fill, bool]:
    text.heading("Today’s plan")
    fixed = stability.thawed(plan.plant).fixed_flow.values[:, drop:]
    with widgets.row():
        add = st.number_input("Periods to add", 0, None, drop, width=160)
        fill = st.selectbox("Fill them with", list(FILLS), format_func=FILLS.__getitem__, width=260)
        release = not np.isnan(fixed).all() and st.checkbox("Release fixed and pinned transfers")
    return add, fill, release


def start(plan: Plan, morning: Morning) -> None:
    plant, most = plan.plant, morning.good_periods
    costs = np.unique(plant.replan_cost.values)
    unit = f"{plant.currency}/{plant.amount_unit or 'unit'}" if plant.currency else ""
    services.queue().warm_up()
    with widgets.row():
        before = min(stability.frozen_periods(plant), most)
        freeze = st.number_input("Periods to freeze", 0, None, before, width=160)
        usual = float(costs[0]) if len(costs) == 1 else None
        cost = st.number_input(
            "Cost of a change", 0.0, None, usual, 0.1, "%g", placeholder="As in the plan", width=260
        )
        settings = plan_choice.choose_settings(plan.run)
    text.muted(
        "Frozen periods keep their transfers exactly. "
        f"{with_unit('The cost of a change', unit)} is charged on every unit by which a later "
        "transfer differs from the old schedule."
    )
    with widgets.row():
        solve = st.button("Plan from today", type="primary", icon=":material/play_arrow:")
        edit = st.button("Save, and edit the forecast first", icon=":material/edit_note:")
    if not (solve or edit):
        return
    origin, notes = plans.origin_of(plan.run), [*added_sentences(morning), *morning.carried]
    today = plans.keep_day(services.store(), origin, morning, morning.plan(freeze, cost), notes)
    if edit:
        text.flash(f"Saved “{today.name}”.")
        navigation.go("scenarios", scenario=today.id)
    run, *_ = plans.solve_day(services.queue(), today, morning.start, settings)
    navigation.go("changes", run=run.id)


shell.page("today", "Enter the morning’s readings, and roll the plan forward.", show)
