"""The pages, their addresses, and the ways from one to another."""

from typing import NamedTuple

import streamlit as st

from blendcore.dashboard.launch import APP_FOLDER


class Place(NamedTuple):
    title: str
    icon: str
    section: str


PLACES = {
    "today": Place("Start from today", "wb_sunny", "Every day"),
    "changes": Place("What changed", "difference", "Every day"),
    "adjust": Place("Adjust by hand", "pan_tool_alt", "Every day"),
    "tickets": Place("Tickets", "receipt_long", "Every day"),
    "new": Place("New plant", "add_circle", "Plan"),
    "instance": Place("Instance", "factory", "Plan"),
    "scenarios": Place("Scenarios", "edit_note", "Plan"),
    "solve": Place("Solve", "play_circle", "Plan"),
    "sweeps": Place("Sweeps", "tune", "Plan"),
    "results": Place("Results", "view_timeline", "Review"),
    "check": Place("Check my schedule", "fact_check", "Review"),
    "compare": Place("Compare", "compare_arrows", "Review"),
    "runs": Place("Runs", "history", "Review"),
    "share": Place("Shared comparison", "share", ""),
}
_HOME = "instance"


def _page(name: str, *, home: bool = False) -> st.Page:
    """The home page is listed twice, as Streamlit gives its default page no address."""
    return st.Page(
        APP_FOLDER / "pages" / f"{name}.py",
        title=PLACES[name].title,
        url_path="home" if home else name,
        default=home,
    )


def _declare() -> st.Page:
    pages = [*map(_page, PLACES), _page(_HOME, home=True)]
    chosen = st.navigation(pages, position="hidden")
    st.session_state["path"] = chosen.url_path
    return chosen


def route() -> None:
    _declare().run()


def ensure_routed() -> None:
    """On a cold server Streamlit runs a linked page by itself, without app.py. Declaring the
    pages ends that."""
    if "path" not in st.session_state:
        _declare()
        st.rerun()


def go(name: str, **query: object) -> None:
    st.switch_page(_page(name), query_params={key: str(value) for key, value in query.items()})


def link(name: str, label: str = "", **query: object) -> None:
    st.page_link(
        _page(name, home=name == _HOME and st.session_state["path"] == ""),
        label=label or PLACES[name].title,
        icon=f":material/{PLACES[name].icon}:",
        query_params={key: str(value) for key, value in query.items() if value is not None},
    )


def share_url(token: str) -> str:
    """Built on the address in the planner's browser, which is right behind a proxy too."""
    return f"{(st.context.url or '').rstrip('/').rpartition('/')[0]}/share?token={token}"
