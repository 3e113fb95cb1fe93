"""Change a schedule's transfers by hand, see at once what that does, and repair or save it."""

import numpy as np
import streamlit as st

from blendcore.daily import plans, stability
from blendcore.daily.edits import Edits
from blendcore.dashboard import (
    address,
    filters,
    navigation,
    plan_choice,
    services,
    shell,
    text,
    widgets,
)
from blendcore.dashboard.transfer_form import TransferForm
from blendcore.runs.records import Run
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import Replay, replay
from blendcore.views.charts.gantt import SELECTION, gantt_chart
from blendcore.views.daily_headlines import edit_headline
from blendcore.views.figures import Style, table
from blendcore.views.printed import printed
from blendcore.views.tables.daily import editable_table, edits_table
from blendcore.views.timeline import Window


def show() -> None:
    if (plan := plan_choice.plan_of(plan_choice.choose_run("Plan"))) is None:
        return
    plant, original = plan.plant, printed(plan.plant, plan.schedule)
    form = TransferForm(plan.run.id, Edits(plant, original))
    edits = form.edits
    schedule = edits.schedule() if edits.steps else original
    outcome = replay(plant, schedule)
    text.answer(edit_headline(replay(plant, original), outcome, plant.currency, bool(edits.pins)))
    with st.container():
        actions(plan.run, form, schedule, outcome.holds)
    if plant.arcs:
        form.show()
    window = filters.choose_window(plant, f"adjust-{plan.run.id}")
    chart(form, schedule, outcome, window)
    left, right = st.columns(2, gap="medium")
    with left:
        transfers(form, window)
    with right:
        text.heading("Your changes")
        widgets.table(edits_table(edits), "None yet.", "Your changes")
        if outcome.faults:
            text.heading("Broken rules")
            rows = [(fault.message,) for fault in outcome.faults]
            widgets.table(table(rows, {"Rule": Style.TEXT}), name="Broken rules")


def actions(run: Run, form: TransferForm, schedule: Schedule, holds: bool) -> None:
    edits, untouched = form.edits, not form.edits.pins
    with widgets.row():
        undone = (edits.undo(), form.place)
        icon = ":material/undo:"
        st.button("Undo", icon=icon, disabled=not edits.steps, on_click=form.commit, args=undone)
        with st.popover("Save as a run", icon=":material/save:", disabled=untouched or not holds):
            name = st.text_input("Name of the run", placeholder="Made by hand")
            save = st.button("Save", type="primary")
        label, icon = "Repair around my changes", ":material/build:"
        repair = st.button(label, type="primary", icon=icon, disabled=untouched)
        with st.popover("Repair settings", icon=":material/tune:"):
            settings, cost = plan_choice.choose_settings(run), 0.0
            if not stability.is_charged(edits.plant):
                cost = st.number_input("Cost per unit of other changes", 0.0, None, 0.0, 0.1, "%g")
                text.muted("Above 0, the rest stays near this schedule.")
    if not untouched:
        services.queue().warm_up()
    with shell.guarded("These changes cannot be kept."):
        if save:
            saved = plans.save_by_hand(services.store(), run, schedule, name)
            text.flash("Saved your schedule as a run.")
            address.remember("run", saved.id)
            navigation.go("compare", runs=address.joined([run.id, saved.id]))
        if repair:
            queued = plans.repair(services.queue(), run, edits, settings, cost)
            navigation.go("changes", run=queued.id, repair=address.joined([queued.id, run.id]))


def chart(form: TransferForm, schedule: Schedule, outcome: Replay, window: Window) -> None:
    def clicked() -> None:
        for point in st.session_state["gantt"]["selection"].get(SELECTION, ()):
            if point.get("arc", -1) >= 0:
                form.choose((int(point["arc"]), int(point["t"])))

    plant, pins = form.edits.plant, form.edits.pins
    drawn = gantt_chart(
        plant, schedule, window, faults=outcome.faults, pinned=pins, selectable=True
    )
    if drawn is None:
        text.muted("Nothing is moved here.")
        return
    spec = drawn.to_dict(validate=False)
    st.vega_lite_chart(spec=spec, width="stretch", theme=None, on_select=clicked, key="gantt")


def transfers(form: TransferForm, window: Window) -> None:
    edits = form.edits
    places = np.argwhere(((edits.flow > 0) & window.transfers(edits.plant)).T)[:, ::-1].tolist()
    key = f"rows-{form.run_id}-{hash((edits.steps, window))}"

    def clicked() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            form.choose(tuple(places[row]))

    text.heading("Transfers")
    if places:
        arguments = widgets.grid_arguments(editable_table(edits, places))
        st.dataframe(**arguments, on_select=clicked, selection_mode="single-cell", key=key)


shell.page("adjust", "Change transfers yourself. Each change is checked at once.", show)
