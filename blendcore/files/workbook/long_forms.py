"""A file's sheets with every wide table made long, by the labels that the file itself lists."""

from collections.abc import Sequence

from blendcore.errors import Problem
from blendcore.files.formats.grid import Cell, Grid
from blendcore.files.parsing.cells import text_of
from blendcore.files.parsing.headers import Table, find_table, header_of, sheet_of
from blendcore.files.parsing.naming import choice
from blendcore.files.workbook import layout
from blendcore.files.workbook.headings import Headings
from blendcore.files.workbook.labels import stated_version
from blendcore.files.workbook.layout import ABOUT, LIST_OF, PRICES, Sheet
from blendcore.files.workbook.wide import lengthened
from blendcore.instance.fields import Kind


def long_forms(grids: Sequence[Grid], problems: list[Problem]) -> list[Grid]:
    if any(grid.source == "Table" for grid in grids):
        return list(grids)  # the editor's own
    sheets = [(sheet_of(grid, layout.READABLE), grid) for grid in grids]
    lists = (ABOUT, layout.TANKS, layout.PERIODS, layout.QUALITIES)
    tables = {sheet: find_table(grid, sheet, []) for sheet, grid in sheets if sheet in lists}
    headings, found = _headings(tables), []
    for sheet, grid in sheets:
        own: list[Problem] = []
        long = lengthened(grid, sheet, headings, own) if sheet and sheet.may_be_wide else grid
        if sheet is not PRICES or _holds_prices(long, headings["tank"], tables.get(ABOUT)):
            found.append(long)
            problems += dict.fromkeys(own)
    return found


def _column(table: Table | None, key: str) -> dict[int, Cell]:
    return {row: o for row in table.rows if (o := table.cell(row, key))} if table else {}


def _headings(tables: dict[Sheet, Table]) -> dict[str, Headings]:
    units = [text_of(cell) for cell in _column(tables.get(layout.QUALITIES), "unit").values()]
    listed = {a: _column(tables.get(LIST_OF[a]), a) for a in ("tank", "period", "quality")}
    kinds = _column(tables.get(layout.TANKS), "kind")
    supplies = {row for row, cell in kinds.items() if choice(text_of(cell), "kind") == Kind.SUPPLY}
    listed["supply"] = {row: cell for row, cell in listed["tank"].items() if row in supplies}
    return {axis: Headings(axis, cells.values(), units) for axis, cells in listed.items()}


def _holds_prices(grid: Grid, tanks: Headings, about: Table | None) -> bool:
    """An older workbook may keep notes under the name "Prices"."""
    if about and stated_version(about) >= PRICES.since:
        return True
    named = {column.key: i for i, (column, _) in header_of(grid, PRICES)[1].items()}
    cells = (row.get(named.get("tank", -1)) for row in grid.rows.values())
    return "period" in named and any(cell and tanks.read(cell, PRICES).known for cell in cells)
