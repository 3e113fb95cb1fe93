"""Finding the tables in a file's sheets: which sheet is which, its header and its rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from blendcore.errors import Problem
from blendcore.files.formats.grid import HEADER_ROWS, Cell, Grid, StatedUnit
from blendcore.files.parsing.naming import column_named, resembles, sheet_named
from blendcore.files.parsing.numerals import numeral
from blendcore.files.parsing.quality_units import is_quality_unit
from blendcore.files.parsing.struck import struck_problems
from blendcore.files.parsing.units import only_units
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import Sheet
from blendcore.instance.phrases import quoted

_WIDEST_HEADER = 200
NOTES = re.compile(r"(notes?|notas?|comments?|comentarios?|remarks?|guide|guía)(\b|_)", re.I)
TOTAL = re.compile(r"(grand |sub)?total(s|es)?:?", re.I)
FOOTNOTE = re.compile(r"[#*] |(notes?|notas?|source|fuente) ?:", re.I)


@dataclass
class Table:
    """A sheet's data rows, and the position of each of its columns by key."""

    sheet: Sheet
    grid: Grid
    header: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    usable: bool = True  # False if a required column is missing

    def cell(self, row: int, key: str) -> Cell | None:
        return self.grid.rows[row].get(self.columns.get(key, -1))

    def units_of(self, row: int, key: str) -> list[StatedUnit]:
        found = list(self.grid.units.get((row, key), ()))
        if unit := self.units.get(key, "").strip():
            found.append(StatedUnit(unit, (self.header, self.columns[key]), "header"))
        if (cell := self.cell(row, key)) and cell.unit:
            found.append(StatedUnit(cell.unit, (row, self.columns[key]), "format"))
        return found

    def where_stated(self, unit: StatedUnit) -> str:
        return ((unit.by == "label" and self.grid.wide) or self.grid).where(*unit.at)

    def where(self, row: int, key: str) -> str:
        return self.grid.where(row, self.columns.get(key))


def find_tables(
    grids: Sequence[Grid], sheets: Sequence[Sheet], problems: list[Problem]
) -> dict[Sheet, Table]:
    """The table of each sheet that is there. Other sheets are notes, unless they look misnamed."""
    tables: dict[Sheet, Table] = {}
    others = []
    for grid in grids:
        if (sheet := sheet_of(grid, sheets)) is None:
            others.append(grid)
        elif sheet in tables:
            twin = quoted(tables[sheet].grid.name)
            what = f'it and {twin} both stand for "{sheet.title}". Remove or rename one of them.'
            problems.append(Problem(grid.where(), what))
        else:
            tables[sheet] = find_table(grid, sheet, problems)
    vacant = [s for s in sheets if s not in tables or (s.optional and not tables[s].rows)]
    for grid in others:
        if grid.rows and (sheet := _meant(grid, vacant)):
            what = (
                f'it looks like the table "{sheet.title}", but would be ignored under this name. '
                f'Put its rows in "{sheet.title}", or start its name with "Notes".'
            )
            problems.append(Problem(grid.where(), what))
    return tables


def sheet_of(grid: Grid, sheets: Sequence[Sheet]) -> Sheet | None:
    is_file = grid.source == "File" and not grid.stands_for
    return sheet_named(grid.stands_for or grid.name, sheets, is_file)


def _meant(grid: Grid, vacant: list[Sheet]) -> Sheet | None:
    name = grid.label
    if NOTES.match(name):
        return None
    for sheet in sorted(vacant, key=lambda sheet: -resembles(name, sheet.names)):
        known = {column for column, _ in header_of(grid, sheet)[1].values()}
        required = {column for column in sheet.columns if column.need == "required"}
        complete = required <= known and not known.isdisjoint(sheet.values)
        if sheet.since > 1:  # notes may well have a column or two like those of these sheets
            complete &= bool(sheet.lists) and len(required) > 2
        if complete or (known and resembles(name, sheet.names)):
            return sheet
    return None


def header_of(grid: Grid, sheet: Sheet) -> tuple[int, dict[int, tuple[Column, str]]]:
    """The earliest of the first rows that names the most columns, and what it names."""
    best: tuple[int, dict[int, tuple[Column, str]]] = (0, {})
    most = 0
    for row in sorted(grid.rows)[:HEADER_ROWS]:
        named = {
            position: found
            for position, cell in sorted(grid.rows[row].items())[:_WIDEST_HEADER]
            if isinstance(cell.value, str)
            and not (cell.merged_from and cell.merged_from[1] != position)
            and (found := column_named(cell.value, sheet))
        }
        score = len({column for column, _ in named.values()})
        if score > most:
            best, most = (row, named), score
    return best


def find_table(grid: Grid, sheet: Sheet, problems: list[Problem]) -> Table:
    header, named = header_of(grid, sheet)
    table = Table(sheet, grid, header)
    if sheet.optional and not (grid.rows and (named or sheet.since == 1)):
        return table  # an older workbook may keep notes under the name of a newer sheet
    if not named:
        problems.append(Problem(grid.where(), no_header(sheet)))
        table.usable = False
        return table
    for position, (column, unit) in named.items():
        if column.key in table.columns:
            what = f'a second column stands for "{column.title}". Remove or rename one of them.'
            problems.append(Problem(grid.where(header, position), what))
        else:
            table.columns[column.key], table.units[column.key] = position, unit
    table.rows = [row for row in sorted(grid.rows) if row > header and _is_data(table, row)]
    if table.rows and grid.source != "Table" and not grid.wide:
        _take_units_row(table)
    if table.rows or not sheet.optional:
        problems += _column_problems(table, set(named))
        problems += _split_rows(table)
        problems += struck_problems(grid, [header, *table.rows], set(table.columns.values()))
    return table


def no_header(sheet: Sheet) -> str:
    titles = ", ".join(column.title for column in sheet.columns if column.need != "optional")
    return f"there is no header row. Put one above the data, with the columns {titles}."


def _is_data(table: Table, row: int) -> bool:
    """Not so are notes, totals, repeated headers, and the lower parts of tall rows."""
    if table.grid.wide:
        return True
    cells, header = table.grid.rows[row], table.grid.rows[table.header]
    own = {i: cells[i] for i in table.columns.values() if i in cells and not cells[i].merged_from}
    if not own or all(i in own and own[i] == header[i] for i in table.columns.values()):
        return False
    first = own[min(own)].value
    if not isinstance(first, str) or table.grid.source == "Table":
        return True
    if len(own) == 1:
        banner = sum(cell.merged_from == (row, *own) for cell in cells.values()) > 1
        if banner or (FOOTNOTE.match(first) and row - 1 not in table.grid.rows):
            return False
    if not TOTAL.fullmatch(first):
        return True
    keys = [c.key for c in table.sheet.columns if c.need == "required" and c.type != "number"]
    return len(keys) == 1 or sum(table.cell(row, key) is not None for key in keys) > 1


def _take_units_row(table: Table) -> None:
    """A first row of nothing but units and dashes belongs to the header."""
    cells = {key: cell for key in table.columns if (cell := table.cell(table.rows[0], key))}
    if any(column.key in cells for column in table.sheet.columns if column.type == "number"):
        texts = {key: str(cell.value) for key, cell in cells.items()}
        if all((only_units(t) or is_quality_unit(t)) and not numeral(t) for t in texts.values()):
            table.units |= {key: f"{table.units[key]} {text}" for key, text in texts.items()}
            del table.rows[0]


def _column_problems(table: Table, recognised: set[int]) -> Iterator[Problem]:
    """A column that is not recognised is a note, unless it may be one that the plan lacks."""
    grid, columns = table.grid, table.sheet.columns
    filled = set().union(*(grid.rows[row] for row in table.rows))
    vacant = [column for column in columns if table.columns.get(column.key) not in filled]
    absent = [column for column in columns if column.key not in table.columns]
    for position in sorted(filled - recognised)[:_WIDEST_HEADER]:
        cell = grid.rows[table.header].get(position)
        title = str(cell.value) if cell else ""
        if NOTES.match(title) or (cell and cell.merged_from and cell.merged_from[1] != position):
            continue
        where = grid.where(table.header, position)
        meant = max(vacant, key=lambda column: resembles(title, column.names), default=None)
        usual = [f'"{c.title}"' for c in absent if c.need == "usual" and c.type == "number"]
        remedy = 'If it holds notes, start its header with "Note".'
        if meant and resembles(title, meant.names):
            yield Problem(
                where, f'there is no column {quoted(title)}. Did you mean "{meant.title}"? {remedy}'
            )
            table.usable &= meant.need != "required" or meant not in absent
            absent = [column for column in absent if column != meant]
        elif usual and _holds_numbers(table, position):
            cause = f"the column {quoted(title)} is not known" if title else "a header is missing"
            yield Problem(
                where, f"{cause}, so numbers would be ignored. Is it {' or '.join(usual)}? {remedy}"
            )
    for column in absent:
        if column.need == "required" or column.key == "opening_quality":
            table.usable = False
            what = f'the column "{column.title}" is missing. Add it to this header row.'
            if column.refers and table.sheet.may_be_wide:
                what += f" In a wide table, the headers must be the plan's {column.refers} names."
            yield Problem(grid.where(table.header), what)


def _holds_numbers(table: Table, position: int) -> bool:
    cells = [table.grid.rows[row].get(position) for row in table.rows]
    return all(isinstance(c.value, float) or numeral(str(c.value)) for c in cells if c)


def _split_rows(table: Table) -> Iterator[Problem]:
    """An unquoted 1,5 in a file with commas moves the rest of its row one column on."""
    fields = table.grid.comma_fields
    what = (
        "it has more fields than the header, so a comma may have split a value. "
        "Put such values in quotation marks, or separate the fields with semicolons."
    )
    for row in table.rows:
        if fields.get(row, 0) > fields.get(table.header, 0):
            yield Problem(table.grid.where(row), what)
