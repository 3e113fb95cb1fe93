"""Every run in the store: search, name, annotate, delete, export and import."""

from functools import partial

import pandas as pd
import streamlit as st

from blendcore.dashboard import (
    activity,
    address,
    navigation,
    run_actions,
    services,
    shell,
    text,
    widgets,
)
from blendcore.runs.archive import export_runs, import_runs
from blendcore.runs.records import LONGEST_NAME, LONGEST_NOTES, Run
from blendcore.views import figures


def show() -> None:
    store = services.store()
    with widgets.row():
        search = st.text_input(
            "Search",
            key="search",
            bind="query-params",
            icon=":material/search:",
            placeholder="Name, notes, scenario, method or state",
        )
        runs = store.runs.find(search)
        export("Export these" if search else "Export all", runs, everything=not search)
        imports = st.session_state.get("imports", 0)
        with st.popover("Import", icon=":material/upload:", key=f"import-{imports}"):
            offer_import(imports)
    if runs:
        actions(select(runs))
    elif search:
        text.empty("No run matches.", "Try fewer or other words.")
    else:
        widgets.no_runs()


def export(label: str, runs: list[Run], *, everything: bool = False) -> None:
    """Runs that have not ended cannot be exported, and are left out."""
    store, ended = services.store(), [run.id for run in runs if not run.state.active]
    if not ended:
        return
    if len(ended) < len(runs):
        label = f"Export {figures.counted(len(ended), 'ended run')}"
    scenarios = [scenario.id for scenario in store.scenarios.all()] if everything else []
    make = partial(export_runs, store, ended, scenarios)
    widgets.download(label, make, "blendcore-runs", "json", "application/json")


def offer_import(imports: int) -> None:
    file = st.file_uploader("A file of runs exported by blendcore", key=f"archive-{imports}")
    if file is None:
        return
    with shell.guarded("This file cannot be imported, and nothing has been changed."):
        done = import_runs(services.store(), file.getvalue())
        known = f"Already here: {figures.counted(done.known, 'run')}." if done.known else ""
        text.flash(f"Imported {figures.counted(len(done.added), 'run')}.", known)
        st.session_state["imports"] = imports + 1
        st.rerun()


def listing(runs: list[Run]) -> pd.DataFrame:
    def raised(value: float | None) -> float | None:
        return None if value is None else float(figures.rounded(value, 2, up=True))

    return pd.DataFrame(
        {
            "#": run.id,
            "Run": run.label,
            "Scenario": run.scenario,
            "State": run.state_text,
            "Profit": run.profit,
            "Bound": raised(run.bound),
            "Currency": run.currency,
            "Gap (%)": raised(figures.in_percent(run.gap)),
            "Time (s)": run.seconds,
            "Started": f"{run.started or run.created:%Y-%m-%d %H:%M}",
            "Notes": run.notes[:200],
        }
        for run in runs
    )


def select(runs: list[Run]) -> list[Run]:
    """The URL holds the ids. A row's number would point at another run once the list changes."""
    ids, wanted = tuple(run.id for run in runs), set(address.ids("runs"))
    key = f"listing-{hash(ids)}"

    def changed() -> None:
        rows = st.session_state[key]["selection"]["rows"]
        address.put("runs", address.joined(sorted(ids[row] for row in rows)) or None)

    chosen = [run for run in reversed(runs) if run.id in wanted]
    advice = f"{len(chosen):,} ticked." if chosen else "Tick some to open, name or delete them."
    text.muted(f"{figures.counted(len(runs), 'run')}. {advice}")
    number = st.column_config.NumberColumn(format="%,.2f")
    st.dataframe(
        listing(runs),
        column_config=dict.fromkeys(("Profit", "Bound", "Gap (%)", "Time (s)"), number)
        | {"Run": st.column_config.TextColumn(width=150)},
        hide_index=True,
        placeholder="–",
        key=key,
        on_select=changed,
        selection_default={"selection": {"rows": [i for i, r in enumerate(ids) if r in wanted]}},
    )
    return chosen


def actions(chosen: list[Run]) -> None:
    if not chosen:
        return
    ids = [run.id for run in chosen]
    with widgets.row():
        if len(chosen) == 1 and st.button("Open", type="primary", icon=":material/view_timeline:"):
            navigation.go("results", run=ids[0])
        if st.button("Compare", icon=":material/compare_arrows:"):
            navigation.go("compare", runs=address.joined(ids))
        if len(chosen) == 1:
            run_actions.run_longer(chosen[0])
        export("Export", chosen)
        if active := [run for run in chosen if run.state.active]:
            activity.cancel_button(active)
        count = figures.counted(len(ids), "run")
        doomed = widgets.confirmed("Delete", f"Delete {count}?", f"runs-{hash(tuple(ids))}")
    if doomed:
        with shell.guarded("Nothing has been deleted."):
            services.store().runs.delete(ids)
            address.put("runs", None)
            text.flash(f"Deleted {count}.")
            st.rerun()
    if len(chosen) == 1:
        annotate(chosen[0])


def annotate(run: Run) -> None:
    with st.form(f"annotate-{run.id}", width=640):
        name = st.text_input("Name", run.name, LONGEST_NAME, placeholder=run.method)
        notes = st.text_area("Notes", run.notes, max_chars=LONGEST_NOTES)
        if st.form_submit_button("Save", type="primary"):
            services.store().runs.update(run.id, name, notes)
            text.flash("The name and notes are saved.")
            st.rerun()


shell.page("runs", "Every run is kept here, with its exact input and settings.", show)
