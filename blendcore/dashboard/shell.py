"""The frame around a page: the title, the sidebar, and what is shown when it fails."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

import streamlit as st

from blendcore.dashboard import address, navigation, services, sign_in, text
from blendcore.errors import InputError
from blendcore.views.figures import counted

_HERE = Path(__file__).parent
_STYLE = f"<style>{(_HERE / 'style.css').read_text(encoding='utf-8')}</style>"
_CARRIED = {
    **dict.fromkeys(("instance", "scenarios", "solve", "sweeps", "check"), "scenario"),
    "results": "run",
}
_log = logging.getLogger(__name__)


def page(name: str, purpose: str, show: Callable[[], None]) -> None:
    """Show a planner's page. Each page file ends with this call, since the reader of a share link
    has a connection too, and can ask it for any page."""
    _begin(name)
    with guarded():
        if not sign_in.admitted():
            sign_in.refuse()
            return
        services.queue()
        sidebar = st.sidebar.container()
        text.title(navigation.PLACES[name].title, purpose)
        with st.container(key="flash"):
            text.show_flash()
        with st.container(key=f"page-{name}"), guarded():
            show()
        with sidebar:
            _sidebar()


def public_page(name: str, show: Callable[[], None]) -> None:
    _begin(name)
    with st.container(key=f"page-{name}"), guarded():
        show()


def _begin(name: str) -> None:
    navigation.ensure_routed()
    title = f"{navigation.PLACES[name].title} · blendcore"
    st.set_page_config(title, text.LOGO, layout="wide", initial_sidebar_state=230)
    st.html(_STYLE)


def _sidebar() -> None:
    text.brand()
    listed = [name for name, place in navigation.PLACES.items() if place.section]
    for section, names in groupby(listed, lambda name: navigation.PLACES[name].section):
        with st.container(gap="xsmall"):
            st.html(f'<div class="bc-section">{section}</div>')
            for name in names:
                key = _CARRIED.get(name)
                navigation.link(name, "", **({key: address.remembered(key)} if key else {}))
    sign_in.offer_sign_out()


@contextmanager
def guarded(lead: str = "That cannot be done.") -> Iterator[None]:
    """Show a refusal with all its problems, and any other failure without its traceback."""
    try:
        yield
    except InputError as error:
        count = len(error.problems)
        detail = f"There are {counted(count, 'problem')} to mend." if count > 1 else ""
        text.notice(lead, detail, "bad", map(str, error.problems))
    except Exception:
        _log.exception("A page failed")
        advice = "Your saved work is safe. Reload the page; the server's log has the cause."
        text.notice("Something went wrong.", advice, "bad")


def live(show: Callable[[], bool], every: float = 1.0) -> None:
    """Draw part of a page again and again. Once `show` returns False, the whole page is redrawn."""

    @st.fragment(run_every=every)
    def part() -> None:
        with guarded():
            if not show():
                st.rerun()

    part()


def ready(future: Future[Any], meanwhile: str) -> bool:
    """Whether slow work is done. If not, say so, and redraw the page when it is."""

    def pending() -> bool:
        text.muted(meanwhile)
        return not future.done()

    if wait([future], timeout=0.05).done:
        return True
    live(pending, 0.5)
    return False
