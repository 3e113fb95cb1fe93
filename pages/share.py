"""The read-only page behind a share link: one saved comparison, and nothing else."""

import streamlit as st

from blendcore.dashboard import comparison, services, shell, text, widgets
from blendcore.errors import InputError, Problem
from blendcore.views.briefing.page import briefing
from blendcore.views.compared_runs import NamedRun
from blendcore.views.reports.document import FOOTER


def show() -> None:
    token = st.query_params.get("token", "")
    saved = services.store().comparisons.shared(token)
    text.brand()
    if saved is None:
        text.empty("This link does not work.", "It is incomplete or revoked. Ask for a new one.")
        return
    text.title(saved.title)
    entries = shared_entries(token)
    if not entries:
        text.empty("These runs have not found anything yet.", "Come back later.")
        return
    found = briefing(entries)
    text.answer(found.answer)
    text.paragraph(saved.notes)
    comparison.brief(found)
    st.session_state.setdefault("appendix", "tab" in st.query_params)
    with st.container(horizontal=True, vertical_alignment="center"):
        whole = st.toggle("With the appendix", key="appendix")
        comparison.downloads(
            lambda: shared_entries(token), saved.title, saved.notes, appendix=whole
        )
    if whole:
        widgets.tabs(comparison.tabs(entries))
    st.divider()
    text.muted(FOOTER)


def shared_entries(token: str) -> list[NamedRun]:
    """Looked up anew for each download, so that a page left open gives none after revoking."""
    saved = services.store().comparisons.shared(token)
    if saved is None:
        raise InputError(Problem("Share link", "it has been revoked. Ask for a new one."))
    return services.entries(services.store().runs.many(saved.run_ids))


shell.public_page("share", show)
