"""How a rolled or repaired schedule differs from the one before it, and what stability cost."""

import numpy as np
import streamlit as st

from blendcore.daily import plans, stability
from blendcore.dashboard import address, navigation, plan_choice, services, shell, text, widgets
from blendcore.dashboard.plan_choice import Plan
from blendcore.runs.records import Run
from blendcore.solve.result import Result
from blendcore.solve.starts import carried
from blendcore.views import figures
from blendcore.views.daily_headlines import change_sentence, earned, stability_sentence
from blendcore.views.headline import headline
from blendcore.views.tables.daily import changes_table


def show() -> None:
    if (plan := plan_choice.plan_of(plan_choice.choose_run("Plan"))) is None:
        return
    text.answer(headline(plan.result))
    source = repaired_run(plan.run)
    with widgets.row():
        navigation.link("adjust", run=plan.run.id)
        navigation.link("tickets", run=plan.run.id)
        navigation.link("results", run=plan.run.id)
        runs = [source.id, plan.run.id] if source else [plan.run.id]
        navigation.link("compare", "Share", runs=address.joined(runs), tab="Save and share")
    old = services.result(source) if source else None
    if old and old.schedule:
        before = carried(old.schedule, old.instance, plan.plant).flow
        against_original(plan, old)
    elif np.isnan(before := plan.plant.planned_flow.values).all():
        text.empty("This plan has no earlier schedule.", "Roll a plan forward to see its changes.")
        navigation.link("today", run=plan.run.id)
        return
    elif stability.is_steadied(plan.plant):
        cost_of_stability(plan)
    text.heading("Changes", change_sentence(plan.plant, before, plan.schedule))
    if not (changes := changes_table(plan.plant, before, plan.schedule)).empty:
        widgets.table(changes, name="Changes")


def repaired_run(run: Run) -> Run | None:
    """The run that was adjusted by hand, which the address gives beside the repair's own."""
    ids = address.ids("repair")
    found = services.store().runs.many(ids[1:2]) if ids[:1] == [run.id] else []
    return next(iter(found), None)


def against_original(plan: Plan, old: Result) -> None:
    gain = figures.shown_change(earned(old) or 0.0, earned(plan.result) or 0.0)
    amount = figures.money(abs(gain), plan.plant.currency, old.profit)
    side = f"{amount} {'more' if gain > 0 else 'less'} than" if gain else "the same as"
    aside = ", leaving out the cost on changes" * stability.is_charged(plan.plant)
    detail = f"The repaired schedule earns {side} the one you began with{aside}."
    text.notice("Your changes are kept.", detail)


def cost_of_stability(plan: Plan) -> None:
    text.heading("What stability cost")
    twin = plans.afresh_run(services.store(), plan.run)
    if twin and twin.state.active:

        def waiting() -> bool:
            text.muted("The same periods are being planned afresh, to set against this schedule…")
            return services.store().runs.get(twin.id).state.active

        shell.live(waiting)
        return
    free = services.result(twin) if twin else None
    text.paragraph(stability_sentence(plan.result, free))
    if twin and free:
        both = address.joined([twin.id, plan.run.id])
        navigation.link("compare", "Compare with the plan made afresh", runs=both)
    elif st.button("Plan the same periods afresh, to see the cost"):
        plans.solve_afresh(services.queue(), plan.run, plan.schedule, plans.settings_like(plan.run))
        st.rerun()


shell.page("changes", "The new schedule against the one before it.", show)
