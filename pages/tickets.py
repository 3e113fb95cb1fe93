"""One day's movements, and the tickets to print for chosen days."""

from functools import partial

import streamlit as st

from blendcore.dashboard import plan_choice, shell, text, widgets
from blendcore.dashboard.plan_choice import Plan
from blendcore.views.as_shown import digits_note
from blendcore.views.reports.tickets import NOTHING, tickets
from blendcore.views.tables.tickets import Slip, days_of

MOST_SHOWN = 30


def show() -> None:
    top = widgets.row()
    with top:
        run = plan_choice.choose_run("Plan")
    if (plan := plan_choice.plan_of(run)) is None:
        return
    periods = plan.plant.periods
    with top:
        first = periods.index(st.selectbox("Day", periods, key=f"day-{plan.run.id}", width=200))
    printing(plan, first)
    [day], footnote = days_of(plan.plant, plan.schedule, [first])
    text.muted(f"{footnote} {digits_note(plan.plant, plan.schedule)}")
    left, right = st.columns([3, 2], gap="medium")
    with left:
        text.heading(f"Movements: {day.title}")
        widgets.table(day.movements, NOTHING, "Movements")
    with right:
        text.heading("Stocks")
        widgets.table(day.stocks, "Every tank is empty.", "Stocks")
    for slip in day.slips[:MOST_SHOWN]:
        card(slip)
    if day.slips[MOST_SHOWN:]:
        text.muted("The day’s other tickets are in the files to print.")


def printing(plan: Plan, first: int) -> None:
    periods = plan.plant.periods
    with widgets.row():
        key = f"days-{plan.run.id}-{first}"
        days = st.multiselect(
            "Days to print", periods, [periods[first]], placeholder="All", key=key, width=560
        )
        chosen = [t for t, label in enumerate(periods) if label in days or not days]
        name = f"tickets {periods[chosen[0]]}"
        source = f"{plan.run.scenario}, run #{plan.run.id}"
        for label, kind, mime in (
            ("PDF", "pdf", "application/pdf"),
            ("Excel", "xlsx", widgets.XLSX),
        ):
            make = partial(tickets, plan.plant, plan.schedule, chosen, kind, source)
            widgets.download(f"{label} tickets", make, name, kind, mime)


def card(slip: Slip) -> None:
    with st.container(border=True):
        text.heading(f"{slip.number} · {slip.title}: {slip.amount}", " ".join(slip.notes))
        for warning in slip.warnings:
            text.notice(warning, tone="bad")
        (title, lines), *others = slip.tables.items()
        widgets.table(lines, name=title)
        widths = [len(frame.columns) + 1 for _, frame in others]
        for column, (title, frame) in zip(st.columns(widths or 1), others, strict=False):
            with column:
                widgets.table(frame, name=title)


shell.page("tickets", "A day’s blends and deliveries, and a ticket to print for each.", show)
