"""A scenario's tables, to read and to edit. Unsaved edits outlast a reload."""

import secrets
from collections import OrderedDict
from collections.abc import Hashable
from functools import lru_cache
from typing import Any

import pandas as pd
import streamlit as st

from blendcore.dashboard import address, text
from blendcore.files.workbook.frames import ColumnHelp, TableHelp, table_help, to_tables
from blendcore.instance.plant import Instance
from blendcore.views.figures import with_unit

Tables = dict[str, pd.DataFrame]

_MOST_DRAFTS = 200
_drafts: OrderedDict[str, dict[int, Tables]] = OrderedDict()
saved_tables = lru_cache(maxsize=16)(to_tables)


def view(plant: Instance) -> None:
    tables, helps = saved_tables(plant), table_help(plant)
    title = _choose_table([title for title, frame in tables.items() if not frame.empty])
    text.muted(helps[title].purpose)
    st.dataframe(tables[title], **_looks(tables[title], helps[title], every_column=False))


def edit(scenario_id: int, plant: Instance) -> Tables:
    """Show the editor, and return the tables that differ from the saved ones."""
    saved, helps = saved_tables(plant), table_help(plant)
    draft = _own_drafts().setdefault(scenario_id, {})
    asked = (st.session_state.get("table"), st.query_params.get("table"))
    rare = [t for t in saved if helps[t].optional and saved[t].empty and t not in (*draft, *asked)]
    title = _choose_table([title for title in saved if title not in rare])
    with st.container(horizontal=True, vertical_alignment="center"):
        _offer_tables({title: helps[title].purpose for title in rare})
        every_column = st.toggle("Show optional columns")
    text.muted(helps[title].purpose)
    key, start = _sitting((scenario_id, title, every_column), draft.get(title, saved[title]))
    looks = _looks(start, helps[title], every_column or start.empty)
    edited = st.data_editor(start, key=key, num_rows="dynamic", **looks).reset_index(drop=True)
    if edited.equals(saved[title]):
        draft.pop(title, None)
    else:
        draft[title] = edited
        _name_in_url()
    return draft


def _sitting(subject: Hashable, latest: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """The widget's key and data. It holds edits against the frame that it began with, and forgets
    them when it changes or leaves the page. A new widget then begins with the latest frame."""
    shown, key, start = st.session_state.get("sitting", (None, "", latest))
    if shown != subject or key not in st.session_state:
        key, start = f"editor-{secrets.token_hex(4)}", latest
        st.session_state["sitting"] = (subject, key, start)
    return key, start


def discard(scenario_id: int) -> None:
    _own_drafts().pop(scenario_id, None)
    st.session_state.pop("sitting", None)
    address.put("draft", None)


def _own_drafts() -> dict[int, Tables]:
    """A new session starts from a copy of the drafts that its URL names, so that two browsers
    never write to the same one."""
    if "drafts" not in st.session_state:
        earlier = _drafts.get(st.query_params.get("draft", ""), {})
        st.session_state["drafts"] = {scenario: dict(each) for scenario, each in earlier.items()}
    return st.session_state["drafts"]


def _name_in_url() -> None:
    name = st.session_state.setdefault("drafts-name", secrets.token_urlsafe(8))
    _drafts[name] = _own_drafts()
    _drafts.move_to_end(name)
    if len(_drafts) > _MOST_DRAFTS:
        _drafts.popitem(last=False)
    address.put("draft", name)


def _choose_table(titles: list[str]) -> str:
    chosen = st.pills(
        "Table",
        titles,
        default="Tanks",
        required=True,
        key="table",
        bind="query-params",
        label_visibility="collapsed",
        wrap=True,
    )
    return chosen or "Tanks"


def _offer_tables(purposes: dict[str, str]) -> None:
    """The tables that the plan does not use wait in a list, each with what it is for."""

    def open_table() -> None:
        st.session_state["table"] = st.session_state["more-tables"]
        st.session_state["more-tables"] = None

    st.selectbox(
        "More tables",
        list(purposes),
        index=None,
        format_func=lambda title: f"{title}: {purposes.get(title, '')}",
        key="more-tables",
        on_change=open_table,
        placeholder="More tables: outages, groups, recipes, orders…",
        label_visibility="collapsed",
    )


def _looks(frame: pd.DataFrame, about: TableHelp, every_column: bool) -> dict[str, Any]:
    def wanted(header: str) -> bool:
        cells = frame[header]
        filled = cells.any() if about.columns[header].type == "flag" else cells.notna().any()
        return every_column or bool(filled) or not about.columns[header].optional

    return {
        "column_order": list(filter(wanted, frame.columns)),
        "column_config": {
            header: _column(
                frame[header], about.columns[header], pinned=every_column and position == 0
            )
            for position, header in enumerate(frame)
        },
        "hide_index": True,
        "placeholder": "",
    }


def _column(cells: pd.Series, about: ColumnHelp, pinned: bool) -> Any:
    label, kinds = with_unit(str(cells.name), about.unit), st.column_config
    if about.type == "number" and cells.dtype != float:
        return kinds.TextColumn(label, help=about.note, alignment="right")
    if about.type == "number":
        return kinds.NumberColumn(label, help=about.note, format="%,.12g")
    if about.type == "flag":
        return kinds.CheckboxColumn(label, help=about.note, default=False)
    if about.type == "choice":
        return kinds.SelectboxColumn(label, help=about.note, options=about.choices)
    return kinds.TextColumn(label, help=about.note, pinned=pinned)
