"""Runs side by side, with their reports, saved comparisons and share links."""

from ipaddress import ip_address
from urllib.parse import urlsplit

import streamlit as st

from blendcore.dashboard import (
    activity,
    address,
    comparison,
    navigation,
    services,
    shell,
    text,
    widgets,
)
from blendcore.runs.records import LONGEST_NAME, LONGEST_NOTES, Comparison, Run
from blendcore.views.briefing.page import briefing

MOST_SUGGESTED = 8


def show() -> None:
    runs = {run.id: run for run in services.store().runs.find()}
    if not runs:
        widgets.no_runs()
        return
    left, right = st.columns([5, 2])
    with right:
        saved = choose_saved()
    with left:
        chosen = choose_runs(runs, saved)
    with st.container():
        activity.await_ends(chosen)
    entries = services.entries(chosen)
    if not entries:
        text.empty("There is nothing to compare yet.", "Choose runs that have found something.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        title, notes = (saved.title, saved.notes) if saved else ("", "")
        text.heading(title or "Conclusion")
        comparison.downloads(lambda: entries, title, notes)
    found = briefing(entries)
    text.answer(found.answer)
    text.paragraph(notes)
    if silent := [run.label for run in chosen if run.status is None and not run.state.active]:
        text.muted(f"Left out, as they ended before they found anything: {', '.join(silent)}.")
    widgets.tabs(comparison.tabs(entries, found) | {"Save and share": lambda: keep(chosen, saved)})


def choose_saved() -> Comparison | None:
    saved = {each.id: each for each in services.store().comparisons.all()}
    asked = address.one("comparison")
    st.session_state["saved"] = asked if asked in saved else None

    def changed() -> None:
        address.put("comparison", st.session_state["saved"])
        if st.session_state["saved"]:
            address.put("runs", None)

    chosen = st.selectbox(
        "Saved comparison",
        list(saved),
        None,
        lambda key: f"{saved[key].title} · #{key}",
        key="saved",
        placeholder="Open one" if saved else "None saved yet",
        disabled=not saved,
        on_change=changed,
    )
    if asked and not chosen:
        text.notice(f"There is no comparison {asked}.", "It may have been deleted.", "open")
    return saved[chosen] if chosen else None


def choose_runs(runs: dict[int, Run], saved: Comparison | None) -> list[Run]:
    if "runs" in st.query_params:
        wanted = address.ids("runs")
    else:
        wanted = list(saved.run_ids) if saved else suggested(list(runs.values()))
    st.session_state["compared"] = known = [run_id for run_id in wanted if run_id in runs]
    if not saved:
        address.put("runs", address.joined(wanted))
    st.multiselect(
        "Runs",
        list(runs),
        format_func=widgets.run_names(list(runs.values())).__getitem__,
        key="compared",
        select_all=False,
        wrap=True,
        help="The scenario of the first run is the baseline.",
        on_change=lambda: address.put("runs", address.joined(st.session_state["compared"])),
    )
    if len(known) < len(wanted):
        text.muted("Some runs in this link have been deleted.")
    return [runs[run_id] for run_id in known]


def suggested(runs: list[Run]) -> list[int]:
    """The latest runs of the current scenario, after the best run of the one that it came from."""
    current = address.one("scenario") or address.remembered("scenario")
    latest = next((run for run in runs if current and run.scenario_id == current), runs[0])
    same = [r for r in runs if (r.scenario_id, r.sweep_id) == (latest.scenario_id, latest.sweep_id)]
    shelf = services.store().scenarios
    parent_id = latest.scenario_id and shelf.get(latest.scenario_id).parent_id
    baseline = services.best_run(shelf.get(parent_id), runs) if parent_id else None
    return list(dict.fromkeys(run.id for run in [baseline, *same[:MOST_SUGGESTED][::-1]] if run))


def keep(chosen: list[Run], saved: Comparison | None) -> None:
    left, right = st.columns(2, gap="large")
    with left, shell.guarded("The comparison cannot be saved."):
        text.heading("Title and notes", "Once saved, they head the reports and the shared page.")
        save([run.id for run in chosen], saved)
    with right:
        text.heading("Share link", "Anyone who has it can read this comparison, and nothing else.")
        if saved is None:
            text.empty("Save the comparison first.")
            return
        if list(saved.run_ids) != [run.id for run in chosen]:
            text.notice("You have changed the runs.", "A link shows them once you save.", "open")
        share(saved)


def save(run_ids: list[int], saved: Comparison | None) -> None:
    shelf = services.store().comparisons
    with st.form(f"comparison-{saved and saved.id}", border=False):
        title = st.text_input("Title", saved.title if saved else "", LONGEST_NAME)
        notes = st.text_area("Notes", saved.notes if saved else "", 140, LONGEST_NOTES)
        with widgets.row():
            update = saved and st.form_submit_button("Save changes", type="primary")
            label = "Save as a new comparison" if saved else "Save comparison"
            add = st.form_submit_button(label, type="secondary" if saved else "primary")
    if saved and update:
        shelf.update(saved.id, title, notes, run_ids)
    elif add:
        address.put("comparison", shelf.add(title, run_ids, notes).id)
    else:
        return
    address.put("runs", None)
    text.flash("The comparison is saved.")
    st.rerun()


def is_local(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        number = ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified


def share(saved: Comparison) -> None:
    shelf = services.store().comparisons
    if saved.token:
        st.code(url := navigation.share_url(saved.token), None, wrap_lines=True)
        if is_local(url):
            advice = "No other machine can open it. To share the comparison, send the HTML report."
            text.notice("This link works only on this computer.", advice, "open")
            comparison.downloads(
                lambda: services.entries(services.store().runs.many(saved.run_ids)),
                saved.title,
                saved.notes,
                appendix=True,
                kinds=["html"],
                noun="file to send",
            )
    with widgets.row():
        if saved.token and st.button("Revoke link", icon=":material/link_off:"):
            shelf.revoke(saved.id)
            text.flash("The link no longer works.")
            st.rerun()
        if not saved.token and st.button("Create link", type="primary", icon=":material/link:"):
            shelf.share(saved.id)
            st.rerun()
        consequence = "Its link stops working. Its runs stay."
        if widgets.confirmed("Delete comparison", consequence, f"comparison-{saved.id}"):
            shelf.delete(saved.id)
            address.put("comparison", None)
            text.flash(f"Deleted “{saved.title}”.")
            st.rerun()


shell.page("compare", "Set methods and scenarios side by side, and share the outcome.", show)
