"""The first pass over a workbook: its settings, and the labels that the other cells refer to."""

from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from blendcore.errors import InputError, Problem
from blendcore.files.formats.grid import Cell
from blendcore.files.formats.limits import newer_version
from blendcore.files.parsing.cells import CellReader, Names, Unreadable, choice_of, text_of
from blendcore.files.parsing.dates import labels, sort_of
from blendcore.files.parsing.headers import TOTAL, Table, no_header
from blendcore.files.parsing.naming import is_named, resembles
from blendcore.files.versions import newer_fields
from blendcore.files.workbook import columns as c
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import PLAN_COLUMNS, PRICES, SETTINGS, SHEETS
from blendcore.instance.fields import VERSION
from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Instance, Period
from blendcore.instance.scope import TEXTS
from blendcore.instance.structure import (
    connection_problem,
    name_problem,
    period_problem,
    text_problem,
)


def read_settings(cells: CellReader, about: Table) -> dict[str, str]:
    """The instance's texts. A newer format is refused at once, as nothing else can be trusted."""
    found: dict[str, Any] = {}
    for row in about.rows if about.usable else ():
        title = cells.read(about, row, c.SETTING, text_of, False) or ""
        key = next((key for key, names in SETTINGS.items() if is_named(title, names)), None)
        if key in found:
            cells.report(about.where(row, "setting"), f"{quoted(title)} is set twice. Keep one.")
        elif key in PLAN_COLUMNS:
            found[key] = None  # read with the other fields
        elif key:
            parse = _SETTING_PARSERS.get(key, _text)
            found[key] = cells.read(about, row, c.SETTING_VALUE, parse, False)
            if key == "version" and (found[key] or 0) > VERSION:
                what = newer_version(found[key], VERSION)
                raise InputError(Problem(about.where(row, "value"), what))
        elif close := [names for names in SETTINGS.values() if resembles(title, names)]:
            what = f'there is no setting {quoted(title)}. Did you mean "{close[0].split("|")[0]}"?'
            cells.report(about.where(row, "setting"), what)
    cells.decimal_mark = found.get("decimal_mark")
    return {key: value or "" for key, value in found.items() if key in TEXTS}


def setting_row(about: Table, key: str) -> int | None:
    """The row of the sheet About that gives this setting a value."""
    for row in about.rows if about.usable else ():
        title = about.cell(row, "setting")
        if title and about.cell(row, "value") and is_named(text_of(title), SETTINGS[key]):
            return row
    return None


def stated_version(about: Table) -> int:
    """One that cannot be read counts as the newest: `read_settings` reports it."""
    row = setting_row(about, "version")
    cell = None if row is None else about.cell(row, "value")
    try:
        return _version(cell) if cell else 1
    except Unreadable:
        return VERSION


def check_version(cells: CellReader, about: Table, plant: Instance) -> None:
    """An older release skips the sheets and columns that it does not know, as it does notes. So
    a workbook that uses them must state a version that such a release refuses."""
    row, stated = setting_row(about, "version"), stated_version(about)
    for table in cells.tables:
        # In an older workbook, such a sheet holds notes that happen to have a newer sheet's name.
        if table.grid.rows and not table.columns and table.sheet.since <= stated:
            cells.report(table.grid.where(), no_header(table.sheet))
    if newer := [field for field in newer_fields(plant) if field.since > stated]:
        name, needed = newer[0].name, max(field.since for field in newer)
        sheet = next((s for s in SHEETS if name in (o.key for o in s.values)), about.sheet)
        column = newer[0].titles.split("|")[0]
        title = "the sheet" if sheet.since > stated else f"{quoted(column)} on"
        used = f'{title} "{sheet.title}"'
    elif PRICES.since > stated and any(t.sheet is PRICES and t.rows for t in cells.tables):
        used, needed = f'the sheet "{PRICES.title}"', PRICES.since
    else:
        return
    remedy = f"Change this cell to {needed}"
    if row is None:
        remedy = f'Under the headers Setting and Value, add the row "Format version" with {needed}'
    what = (
        f"the plan uses {used}, which needs format version {needed}. {remedy}, so that an older "
        "blendcore refuses the file and does not misread it."
    )
    cells.report(about.grid.where() if row is None else about.where(row, "value"), what)


def _version(cell: Cell) -> int:
    version = labels(cell.value).get("")
    if not isinstance(version, int) or version < 1:
        raise Unreadable(f"{quoted(text_of(cell))} is not a format version. Write {VERSION}.")
    return version


def _text(cell: Cell) -> str:
    if what := text_problem(text := text_of(cell)):
        raise Unreadable(what)
    return text


_SETTING_PARSERS: dict[str, Callable[[Cell], Any]] = {
    "version": _version,
    "decimal_mark": lambda cell: choice_of(cell, "decimal_mark"),
}


def _distinct(cells: CellReader, table: Table, key: str, found: dict[int, Any]) -> dict[int, Any]:
    """The rows that bring a new label."""
    first: dict[str, int] = {}
    for row, label in found.items():
        if label is not None and first.setdefault(str(label), row) != row:
            name = " to ".join(map(quoted, label)) if isinstance(label, tuple) else quoted(label)
            earlier = table.grid.row_text(first[str(label)])
            cells.report(table.where(row, key), f"{name} is already in {earlier}. Keep one row.")
    return {row: found[row] for row in first.values()}


def read_names(cells: CellReader, table: Table, column: Column) -> dict[int, str]:
    """The names of the tanks or qualities, by row."""
    found = {row: cells.read(table, row, column, text_of, True) for row in table.rows}
    for row, name in found.items():
        if name and (what := name_problem(name)):
            cells.report(table.where(row, column.key), what)
    return _distinct(cells, table, column.key, found)


def read_connections(
    cells: CellReader, table: Table, tanks: Names, kinds: dict[str, str]
) -> dict[int, tuple[str, str]]:
    found, names = {}, list(kinds)
    for row in table.rows:
        start, end = (
            cells.read(table, row, o, tanks.position, True) for o in (c.ORIGIN, c.DESTINATION)
        )
        if start is None or end is None:
            continue
        found[row] = (names[start], names[end])
        if what := connection_problem(*found[row], kinds):
            key = "origin" if "leave" in what else "destination"
            cells.report(table.where(row, key), what)
    return _distinct(cells, table, "origin", found)


def read_periods(cells: CellReader, table: Table) -> dict[int, Period]:
    found, inferred = {}, []
    for row in table.rows:
        stated = cells.read(table, row, c.LABEL_TYPE, lambda o: choice_of(o, "label_type"), False)
        found[row] = cells.read(table, row, c.NEW_PERIOD, _period_parser(cells, stated), True)
        if not stated:
            inferred.append(row)
    periods = _distinct(cells, table, "period", found)
    _check_sequence(cells, table, {row: periods[row] for row in inferred if row in periods})
    return periods


def _period_parser(cells: CellReader, stated: str | None) -> Callable[[Cell], Period]:
    def parse(cell: Cell) -> Period:
        label = text_of(cell) if stated == "text" else cells.label(cell)
        if stated == "number" and not isinstance(label, int):
            raise Unreadable(f'{quoted(label)} is not a whole number. Clear "Label type".')
        if what := period_problem(label):
            raise Unreadable(what)
        return label

    return parse


def _check_sequence(cells: CellReader, table: Table, periods: dict[int, Period]) -> None:
    """A stray line or a sorted sheet would change the horizon without anybody noticing."""
    sorts = Counter(map(sort_of, periods.values()))
    if not sorts:
        return
    usual = sorts.most_common(1)[0][0]
    keep = 'If it is meant so, fill in the column "Label type" beside it.'
    for row, label in periods.items():
        if sort_of(label) != usual or TOTAL.fullmatch(str(label)):
            what = f"{quoted(label)} is not like the other periods. Correct or remove it. {keep}"
            cells.report(table.where(row, "period"), what)
    ordered: list[tuple[int, Any]] = [
        p for p in periods.items() if sort_of(p[1]) == usual != "text"
    ]
    for (_, before), (row, label) in pairwise(ordered):
        if label < before:
            what = f"period {label} comes after {before}. List the periods earliest first. {keep}"
            cells.report(table.where(row, "period"), what)
