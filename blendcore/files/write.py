"""Writing an instance as a workbook or as JSON."""

import os
import uuid
from pathlib import Path

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from blendcore.errors import InputError, Problem
from blendcore.files.formats.limits import MOST_CELLS, refusal
from blendcore.files.json.instances import to_json
from blendcore.files.versions import version_of
from blendcore.files.workbook import layout
from blendcore.files.workbook.layout import (
    CHOICES,
    PLAN_COLUMNS,
    SETTING_NOTES,
    SHEETS,
    Sheet,
    titles,
)
from blendcore.files.workbook.rows import Row, sheet_rows
from blendcore.files.workbook.writer import Book
from blendcore.instance.fields import TABLES, VERSION
from blendcore.instance.plant import Instance
from blendcore.instance.scope import MOST, MOST_ROWS
from blendcore.instance.validation import validate

_INTRODUCTION = (
    "Fill in the sheets from left to right. Point at a header to see its note.",
    "Grey headers and grey tabs are optional: leave them blank, or delete them.",
    "Give all amounts in one unit and all money in one currency, and name both on About.",
    'Tanks and Connections hold the usual values; put exceptions in the sheets "by period".',
    "You may reorder sheets and columns, and add your own for notes.",
)
_MORE = (
    "Groups, orders, recipes and the other operating rules have sheets and columns that this "
    "workbook leaves out. Enter them in the dashboard, or copy them from the template and "
    f"set the format version on About to {VERSION}."
)
_LONGEST = {"tank": MOST["tanks"], "period": MOST["periods"], "quality": MOST["qualities"]}


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write an .xlsx or .json file, by its extension. A failure leaves an old file as it was."""
    path = Path(path)
    if path.suffix.lower() not in (".xlsx", ".json"):
        raise refusal(
            path.name, "this kind of file is not written. End the name in .xlsx or .json."
        )
    validate(instance)
    content = (
        to_json(instance).encode() if path.suffix.lower() == ".json" else to_workbook(instance)
    )
    write_file(path, content)


def write_file(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that it is never left half written."""
    draft = path.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        what = f"it cannot be written ({error.strerror}). Check the folder, and close the file."
        raise refusal(path.name, what) from None


def to_workbook(instance: Instance) -> bytes:
    """A plan that uses nothing newer is written as version 1, which every release opens."""
    version = version_of(instance)
    rows = sheet_rows(instance, version)
    cells = sum(len(sheet.columns) + sum(map(len, rows[sheet])) for sheet in rows)
    if cells > MOST_CELLS:
        what = f"a workbook of it would pass the limit of {MOST_CELLS:,} cells. Save it as JSON."
        raise InputError(Problem("The instance", what))
    return _workbook(instance, rows, version)


def _workbook(plant: Instance, rows: dict[Sheet, list[Row]], version: int) -> bytes:
    book = Book(plant)
    about_page(book, rows[layout.ABOUT])
    sheets = {s: s.of_version(version) for s in SHEETS[1:] if s.since <= version}
    sources = list_ranges()
    for sheet, shown in sheets.items():
        book.table(shown, rows.get(sheet, []), sources)
    more = () if version == VERSION else (_MORE,)
    book.guide((*_INTRODUCTION, *more), list(sheets.values()))
    return book.close()


def list_ranges() -> dict[str, str]:
    """For drop-downs: the cells that hold the labels of each axis."""
    ranges = {}
    for axis, sheet in layout.LIST_OF.items():
        keys = [column.key for column in sheet.columns]
        if (key := f"{axis}_name" if axis in TABLES else axis) in keys:
            column, last = keys.index(key), _LONGEST.get(axis, MOST_ROWS)
            ranges[axis] = (
                f"={quote_sheetname(sheet.title)}!{xl_range_abs(1, column, last, column)}"
            )
    return ranges


def about_page(book: Book, rows: list[Row]) -> None:
    page = book.page(layout.ABOUT.title)
    for column, (title, width) in enumerate((("Setting", 22), ("Value", 64), ("Notes", 70))):
        page.set_column(column, column, width)
        book.put(page, 0, column, title, "header")
    for row, setting in enumerate(rows, 1):
        key, note = setting["key"], SETTING_NOTES[setting["key"]]
        book.put(page, row, 0, setting["setting"], "title")
        book.put(page, row, 1, setting["value"], "prose")
        book.put(page, row, 2, note, "hint")
        lines = max(len(str(setting["value"])) // 60, len(note) // 75)
        page.set_row(row, min(300, 18 + 15 * lines))
        is_flag = key in PLAN_COLUMNS and PLAN_COLUMNS[key].type == "flag"
        if words := CHOICES.get("flag" if is_flag else key):
            drop_down = {"validate": "list", "source": list(titles(words).values())}
            page.data_validation(row, 1, row, 1, drop_down)
