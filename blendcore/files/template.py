"""The template: a small invented plant to type over, in wide tables, with the rest tucked away."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlsxwriter.worksheet import Worksheet

from blendcore.files.workbook import columns as c
from blendcore.files.workbook import layout
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import SHEETS, Sheet
from blendcore.files.workbook.rows import Row, sheet_rows
from blendcore.files.workbook.writer import Book
from blendcore.files.write import about_page, list_ranges
from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance

_INTRODUCTION = (
    "The sheets hold a small invented plant that solves as it is. Type your own over it, from "
    "left to right. Point at a header to see its note.",
    "List your days on Periods, your qualities on Qualities and your tanks on Tanks. The other "
    "sheets offer those names in drop-down lists, down the side and across the top.",
    "Give all amounts in one unit and all money in one currency, and name both on About.",
    "For more columns, press the + above a sheet. For more sheets, right-click a tab and choose "
    "Unhide (Show Sheet in LibreOffice). They are listed below, and none is needed.",
    "You may reorder sheets and columns. Start the name of a sheet or column of your own with "
    '"Notes".',
)
_SPARE_COLUMNS = 60  # drop-downs reach this far across
_DAYS = [1, 2, 3, 4, 5]
_LIMIT = Column("limit", "Limit", "text", 'Whether the row gives the "min" or the "max".')
_FIGURE = Column("figure", "Figure", "text", '"Demand" must be met. "Max demand" may be sold.')
_NOTES = {
    layout.CONNECTIONS: 'From the tank on the left to the tank on top: "x" for a line without a '
    "limit, a number for its max flow, and a blank for no line. Min flows and costs go in "
    '"Connections by period", with the period "all".',
    layout.ASSAYS: "A column for each quality, in its unit. A row for each supply tank, and for "
    "each blending tank with opening stock.",
    layout.SPECS: "A column for each grade. A blank means no limit.",
    layout.ARRIVALS: "A column for each period. Nothing arrives where a cell is blank.",
    layout.DEMANDS: "A column for each period. Nothing is withdrawn where a cell is blank.",
}
# The columns on the left of each wide table, the axis across it, its labels, and the rows.
_WIDE: dict[Sheet, tuple[tuple[Column, ...], str, list[Any], list[list[Any]]]] = {
    layout.CONNECTIONS: (
        (replace(c.ORIGIN, names="From \\ To"),),
        "tank",
        ["Tank 1", "Tank 2", "Regular", "Premium"],
        [
            ["Naphtha", "x", "x"],
            ["Reformate", "x", "x"],
            ["Alkylate", 3000, 3000],
            ["Tank 1", None, None, "x"],
            ["Tank 2", None, None, None, "x"],
        ],
    ),
    layout.ASSAYS: (
        (c.TANK,),
        "quality",
        ["Octane", "Sulfur"],
        [["Naphtha", 78, 18], ["Reformate", 99, 2], ["Alkylate", 95, 6]],
    ),
    layout.SPECS: (
        (c.QUALITY, _LIMIT),
        "tank",
        ["Regular", "Premium"],
        [["Octane", "min", 91, 95], ["Sulfur", "max", 10, 8]],
    ),
    layout.ARRIVALS: (
        (c.TANK,),
        "period",
        _DAYS,
        [["Naphtha", 1000, None, 1000], ["Reformate", 2000, 2000, 2000]],
    ),
    layout.DEMANDS: (
        (c.TANK, _FIGURE),
        "period",
        _DAYS,
        [
            ["Regular", "Demand", None, None, 4000, None, 4000],
            ["Regular", "Max demand", None, None, 5000, None, 5000],
            ["Premium", "Demand", None, None, None, 3000],
        ],
    ),
}
_WORDS = {_LIMIT: ["min", "max"], _FIGURE: ["Demand", "Max demand"]}


def _listed() -> Instance:
    """What the sheets that are not wide say of the plant."""
    return Instance.create(
        dict.fromkeys(("Naphtha", "Reformate", "Alkylate"), Kind.SUPPLY)
        | dict.fromkeys(("Tank 1", "Tank 2"), Kind.BLEND)
        | dict.fromkeys(("Regular", "Premium"), Kind.DEMAND),
        [],
        _DAYS,
        ["Octane", "Sulfur"],
        name="Example plant",
        description="An invented plant. Type your own over it.",
        amount_unit="bbl",
        currency="$",
        period_name="day",
        unit=["RON", "ppm"],
        opening=[3000, 4000, 3000, 0, 0, 0, 0],
        max_level=[10000, 15000, 5000, 8000, 8000, 0, 0],
        cost=[70, 98, 92, 0, 0, 0, 0],
        price=[0, 0, 0, 0, 0, 96, 104],
    )


def template() -> bytes:
    plant = _listed()
    rows, sources = sheet_rows(plant), list_ranges()
    # Headers have no units, so that About is the one place to change them.
    book = Book(plant.replace(amount_unit="", currency=""))
    shown = [sheet for sheet in SHEETS[1:] if not sheet.optional]
    hidden = [sheet for sheet in SHEETS[1:] if sheet.optional]
    _start_page(book, shown, hidden)
    about_page(book, rows[layout.ABOUT])
    for sheet in shown:
        if sheet in _WIDE:
            _wide_page(book, sheet, sources)
        else:
            _fold(book.table(sheet, rows[sheet], sources), sheet.columns, rows[sheet])
    for sheet in hidden:
        book.table(sheet, [], sources).hide()
    return book.close()


def _start_page(book: Book, shown: Sequence[Sheet], hidden: Sequence[Sheet]) -> None:
    lines = []
    for title, sheets in (("The sheets", shown), ("Hidden sheets", hidden)):
        lines += [("", "", ""), (title, " ", "header")]
        lines += [(sheet.title, _NOTES.get(sheet, sheet.purpose), "prose") for sheet in sheets]
    book.guide_page(_INTRODUCTION, lines)


def _fold(page: Worksheet, columns: Sequence[Column], rows: Sequence[Row]) -> None:
    """The optional columns at the end go behind a + sign."""
    used = [o.need != "optional" or any(o.key in row for row in rows) for o in columns]
    first = len(used) - used[::-1].index(True)
    for position in range(first, len(columns)):
        width = max(14, len(columns[position].title) + 3)
        page.set_column(position, position, width, None, {"level": 1, "hidden": True})
    page.set_column(len(columns), len(columns), None, None, {"collapsed": True})


def _wide_page(book: Book, sheet: Sheet, sources: dict[str, str]) -> None:
    columns, axis, labels, rows = _WIDE[sheet]
    first, *others = columns
    left = (replace(first, note=_NOTES[sheet]), *others)
    keyed = [{column.key: row[i] for i, column in enumerate(columns)} for row in rows]
    page = book.table(replace(sheet, columns=left), keyed, sources)
    start = len(columns)
    page.freeze_panes(1, start)
    page.set_column(start, start + _SPARE_COLUMNS, 12, book.styles["limit"])
    suggestion = {"validate": "list", "source": sources[axis], "show_error": False}
    page.data_validation(0, start, 0, start + _SPARE_COLUMNS, suggestion)
    for position, column in enumerate(columns):
        if column in _WORDS:
            words = {"validate": "list", "source": _WORDS[column]}
            page.data_validation(1, position, 500, position, words)
    for position, label in enumerate(labels, start):
        book.put(page, 0, position, label, "number header")
    for row, values in enumerate(rows, 1):
        for position, value in enumerate(values[start:], start):
            book.put(page, row, position, value, "limit")
