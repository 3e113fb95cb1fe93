"""A sheet's filled cells, in the one form that every kind of file is read into."""

import datetime
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from blendcore.errors import InputError, Problem
from blendcore.files.formats.limits import check_cells
from blendcore.files.parsing.naming import sheet_named
from blendcore.files.workbook.layout import LISTS
from blendcore.instance.phrases import quoted, tidy
from blendcore.instance.scope import MOST, SMALLER

HEADER_ROWS = 50  # the header is among this many first filled rows
UNSAVED = (
    "the formula has no saved value. Open the file in Excel or LibreOffice, recalculate and "
    "save it, or type the value."
)

Value = str | float | bool | datetime.datetime | datetime.time
Position = tuple[int, int]  # row and column
Range = tuple[int, int, int, int]  # first row, first column, last row, last column


class Cell(NamedTuple):
    value: Value
    percent: bool = False  # a number that is shown times 100
    width: int = 0  # a number that is shown with leading zeros, such as 007
    fault: str = ""  # why the cell has no usable value
    merged_from: Position | None = None
    struck: bool = False  # all of it is struck out
    unit: str = ""  # what a number's format shows beside it


class StatedUnit(NamedTuple):
    """What gives a cell a unit: its header, a label of a wide table, or its own number format."""

    text: str
    at: Position
    by: Literal["header", "label", "format"]


def error_cell(shown: str) -> Cell:
    return Cell(shown, fault=f"the cell shows the error {quoted(shown)}. Mend it, or type a value.")


@dataclass
class Budget:
    """Counts the filled cells of a whole file."""

    filename: str
    cells: int = 0

    def spend(self, cells: int = 1) -> None:
        self.cells += cells
        check_cells(self.cells, self.filename)


@dataclass
class Grid:
    """Rows and columns count from 0. Only filled cells are kept, however far apart they are."""

    name: str
    budget: Budget
    source: Literal["Sheet", "File", "Table"] = "Sheet"
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    delimiter: str = ""  # of a CSV file
    comma_fields: dict[int, int] = field(default_factory=dict)  # per row, where commas separate
    stands_for: str = ""  # the sheet that this is, where its name does not say
    wide: "Grid | None" = None  # the wide table that this was made from
    units: dict[tuple[int, str], list[StatedUnit]] = field(default_factory=dict)  # by row and key

    def __post_init__(self) -> None:
        sheet = sheet_named(self.name, LISTS, self.source == "File")
        self._lists = sheet.title.lower() if sheet else ""

    @property
    def label(self) -> str:
        """The name without a file's folder and extension."""
        return (
            self.name.rpartition("/")[2].rpartition(".")[0] if self.source == "File" else self.name
        )

    def row_text(self, row: int) -> str:
        """The editor's tables have no numbered header."""
        return f"row {row if self.source == 'Table' else row + 1}"

    def put(self, row: int, column: int, cell: Cell) -> None:
        if isinstance(cell.value, str) and not cell.fault:
            if not (text := tidy(cell.value)):
                return
            cell = Cell(text, struck=cell.struck)
        self.budget.spend()
        self.rows.setdefault(row, {})[column] = cell
        self.check_length(len(self.rows))

    def check_length(self, rows: int) -> None:
        """A list far past its limit is refused without reading on. The margin is for notes."""
        if self._lists and rows > 2 * MOST[self._lists] + HEADER_ROWS:
            what = f"it has more rows than the limit of {MOST[self._lists]:,} {self._lists}."
            raise InputError(Problem(self.where(), f"{what} {SMALLER}"))

    def merge(self, ranges: list[Range]) -> None:
        """Give each cell of a merged range its value, in rows and columns that are in use."""
        if not ranges:
            return
        rows, columns = sorted(self.rows), sorted(set().union(*self.rows.values()))
        for top, left, bottom, right in ranges:
            if (cell := self.rows.get(top, {}).get(left)) is None:
                continue
            down = rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
            across = columns[bisect_left(columns, left) : bisect_right(columns, right)]
            self.budget.spend(max(1, len(down) * len(across) - 1))
            copies = dict.fromkeys(across, cell._replace(merged_from=(top, left)))
            for row in down:
                self.rows[row].update(copies)
            self.rows[top][left] = cell

    def where(self, row: int | None = None, column: int | None = None) -> str:
        place = f"{self.source} {quoted(self.name)}"
        if row is None:
            return place
        if column is None:
            return f"{place}, {self.row_text(row)}"
        if self.source == "Table":
            header = self.rows[0].get(column, Cell(""))
            return f"{place}, {self.row_text(row)}, column {quoted(header.value)}"
        cell = self.rows.get(row, {}).get(column)
        row, column = (cell and cell.merged_from) or (row, column)
        return f"{place}, cell {address(row, column)}"


def address(row: int, column: int) -> str:
    return f"{_letters(column)}{row + 1}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
