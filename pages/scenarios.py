"""Edit a scenario's tables, and save the outcome under a name."""

import streamlit as st

from blendcore.dashboard import address, causes, editor, navigation, services, shell, text, widgets
from blendcore.files.workbook.frames import from_tables
from blendcore.instance.plant import Instance
from blendcore.runs.records import LONGEST_NAME, LONGEST_NOTES, Scenario
from blendcore.views.tables.comparison import changes_table

HOW_TO_EDIT = (
    "Double-click a cell to change it, or click the empty last row to add one. "
    "You save your edits as a new scenario, so this one stays as it is."
)


def show() -> None:
    if not widgets.has_plant():
        return
    with widgets.row():
        scenario = widgets.choose_scenario()
        solve = st.container(width="content")
        widgets.download_scenario(scenario)
        with st.popover("Name and notes", icon=":material/edit:", key=f"about-{scenario.id}"):
            rename(scenario)
        delete(scenario)
    text.paragraph(scenario.notes)
    plant = services.store().scenarios.instance(scenario.id)
    draft = editor.edit(scenario.id, plant)
    hint = "Save or discard your edits first." if draft else None
    if solve.button(
        "Solve", type="primary", icon=":material/play_arrow:", disabled=bool(draft), help=hint
    ):
        navigation.go("solve", scenario=scenario.id)
    if draft:
        with st.container(border=True):
            review(scenario, plant, draft)
    else:
        text.muted(HOW_TO_EDIT)
    ancestry(scenario, plant)


def review(scenario: Scenario, plant: Instance, draft: editor.Tables) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text.heading("Unsaved edits", f"In {', '.join(draft)}.")
        st.button("Discard", icon=":material/undo:", on_click=editor.discard, args=(scenario.id,))
    with shell.guarded("These edits cannot be saved yet."):
        edited = from_tables(editor.saved_tables(plant) | draft)
        widgets.table(changes_table(plant, edited), "No figure differs.", "Unsaved edits")
        causes.show_causes(edited)
        save(scenario, edited)


def save(parent: Scenario, edited: Instance) -> None:
    with st.form("save", border=False), widgets.row():
        name = st.text_input("Name of the new scenario", max_chars=LONGEST_NAME)
        notes = st.text_input("Notes (optional)", max_chars=LONGEST_NOTES)
        asked = st.form_submit_button("Save scenario", type="primary", icon=":material/save:")
    if asked:
        saved = services.store().scenarios.add(name, edited, parent.id, notes)
        editor.discard(parent.id)
        address.put("scenario", saved.id)
        text.flash(f"Saved “{saved.name}”.", "Solve it, then compare it with the original.")
        st.rerun()


def ancestry(scenario: Scenario, plant: Instance) -> None:
    origin = services.store().scenarios.origin(scenario.id)
    if origin is not None:
        text.heading(f"What differs from “{scenario.parent_name}”")
        widgets.table(changes_table(origin, plant), "No figure differs.", "Differences")


def rename(scenario: Scenario) -> None:
    with st.form(f"rename-{scenario.id}", border=False, width=380):
        name = st.text_input("Name", scenario.name, LONGEST_NAME)
        notes = st.text_area("Notes", scenario.notes, max_chars=LONGEST_NOTES)
        if st.form_submit_button("Save", type="primary"):
            with shell.guarded():
                services.store().scenarios.update(scenario.id, name, notes)
                st.rerun()


def delete(scenario: Scenario) -> None:
    consequence = f"Delete “{scenario.name}”? Its runs and the scenarios made from it stay."
    if widgets.confirmed("Delete", consequence, f"scenario-{scenario.id}"):
        services.store().scenarios.delete(scenario.id)
        address.put("scenario", None)
        text.flash(f"Deleted “{scenario.name}”.")
        st.rerun()


shell.page("scenarios", "Ask “what if?”: change any table, and save it under a new name.", show)
