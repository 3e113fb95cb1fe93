"""Words on a page. Everything here is escaped HTML and none of it Markdown, which finds links,
emoji and arrows even in escaped text. Users' text must reach a page only through this module,
a table, a chart or the options of a drop-down list."""

import base64
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path

import streamlit as st

from blendcore.views.headline import Headline

LOGO = (Path(__file__).parent / "logo.svg").read_text(encoding="utf-8")
_LOGO_URL = "data:image/svg+xml;base64," + base64.b64encode(LOGO.encode()).decode()


def brand() -> None:
    st.html(f'<div class="bc-brand"><img src="{_LOGO_URL}" alt="">blendcore</div>')


def _muted(words: str) -> str:
    return words and f'<p class="bc-muted">{escape(words)}</p>'


def title(words: str, detail: str = "") -> None:
    st.html(f'<h1 class="bc-title">{escape(words)}</h1>{_muted(detail)}')


def heading(words: str, detail: str = "") -> None:
    st.html(f'<h2 class="bc-heading">{escape(words)}</h2>{_muted(detail)}')


def part(words: str, lines: Iterable[str]) -> None:
    """A heading with its sentences, a line each."""
    body = "".join(f'<p class="bc-text">{escape(line)}</p>' for line in lines)
    st.html(f'<h2 class="bc-heading">{escape(words)}</h2>{body}')


def item(lead: str, detail: str) -> None:
    st.html(f'<p class="bc-text"><b>{escape(lead)}</b></p>{_muted(detail)}')


def paragraph(words: str) -> None:
    if words:
        st.html(f'<p class="bc-text">{escape(words)}</p>')


def muted(words: str) -> None:
    if words:
        st.html(_muted(words))


def _list(items: Iterable[str]) -> str:
    lines = "".join(f"<li>{escape(item)}</li>" for item in items)
    return lines and f'<ul class="bc-list">{lines}</ul>'


def bullets(items: Iterable[str]) -> None:
    if listed := _list(items):
        st.html(listed)


def notice(lead: str, detail: str = "", tone: str = "info", items: Iterable[str] = ()) -> None:
    """A box in one of the tones good, open, bad and info."""
    role = "alert" if tone == "bad" else "status"
    st.html(
        f'<div class="bc-notice bc-{tone}" role="{role}">'
        f"<strong>{escape(lead)}</strong> {escape(detail)}{_list(items)}</div>"
    )


def cautions(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        notice("Take care.", sentence, "open")


def answer(headline: Headline) -> None:
    st.html(
        f'<div class="bc-notice bc-answer bc-{headline.tone}" role="status">'
        f"<strong>{escape(headline.lead)}</strong> {escape(headline.detail)}</div>"
    )


def empty(lead: str, advice: str = "") -> None:
    st.html(f'<div class="bc-empty"><strong>{escape(lead)}</strong> {escape(advice)}</div>')


def figures(values: Mapping[str, str]) -> None:
    """A row of key figures."""
    cells = "".join(
        f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>"
        for name, value in values.items()
    )
    st.html(f'<dl class="bc-figures">{cells}</dl>')


def flash(lead: str, detail: str = "") -> None:
    """Good news for the top of the page that is drawn next."""
    st.session_state["news"] = (lead, detail)


def show_flash() -> None:
    if news := st.session_state.pop("news", None):
        notice(news[0], news[1], "good")
