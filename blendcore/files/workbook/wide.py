"""Wide tables, whose headers are periods, qualities or tanks, as the long tables they stand for."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from blendcore.errors import Problem
from blendcore.files.formats.grid import HEADER_ROWS, Budget, Cell, Grid, Position, StatedUnit
from blendcore.files.parsing.cells import text_of
from blendcore.files.parsing.headers import FOOTNOTE, NOTES, TOTAL, header_of
from blendcore.files.parsing.naming import choice, column_named, is_named
from blendcore.files.parsing.numerals import numeral
from blendcore.files.parsing.struck import struck_problems
from blendcore.files.workbook import columns as c
from blendcore.files.workbook import layout
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.headings import Heading, Headings, figure_in, split_unit
from blendcore.files.workbook.layout import Sheet
from blendcore.instance.phrases import quoted

_DASHES = ("-", "–", "—")
_BOUND = re.compile(r"(?:(min|≥|>=?)|max|≤|<=?)\.? ?(.+)|(.+?) ?(?:(min)|max)\.?", re.I)
_RANGE = re.compile(r"(.*?[\d%]) ?(?:[-–—]|\.\.+|to|a) ?(.+)")
_CORNER = re.compile(r"[\\/|→↓]|->")


@dataclass
class LongGrid(Grid):
    """A wide table with a row for each of its values. Messages name the cells as they were."""

    places: dict[Position, Position] = field(default_factory=dict)

    def _source(self, row: int, column: int | None) -> Position:
        found = self.places.get((row, -1 if column is None else column))
        return found if found and found[1] >= 0 else self.places[row, -1]

    def where(self, row: int | None = None, column: int | None = None) -> str:
        if row is None or self.wide is None:
            return super().where()
        return self.wide.where(*self._source(row, column))

    def row_text(self, row: int) -> str:
        return self.where(row).rpartition(", ")[2]


class _Entry(NamedTuple):
    cell: Cell | None
    at: Position


def lengthened(
    grid: Grid, sheet: Sheet, headings: Mapping[str, Headings], problems: list[Problem]
) -> Grid:
    """The grid itself, unless it is a wide table.

    `headings` knows the labels of each axis, and under "supply" those of the supply tanks.
    """
    top, named = header_of(grid, sheet)
    keys = {column.key for column, _ in named.values()}
    if sheet is layout.CONNECTIONS:
        turns = [(c.DESTINATION, c.ORIGIN)]
    else:
        keyed = [o for o in sheet.columns if o.refers and o.key != "last"]
        keyed = [o for o in keyed if o.key != "period" or "quality" not in sheet.axes]
        turns = [(keyed[-1], keyed[0])] if keyed else []
        turns += [(keyed[0], keyed[1])] if len(keyed) == 2 and keyed[0].key == "tank" else []
    if all(across.key in keys and down.key in keys for across, down in turns):
        return grid
    rows = [row for row in sorted(grid.rows)[:HEADER_ROWS] if len(keys) < 2 or row <= top]
    found = (_Wide(grid, sheet, headings, row, *turn) for row in rows for turn in turns)
    best = max(found, key=lambda wide: wide.score, default=None)
    return best.long(problems) if best and best.score else grid


class _Wide:
    """A guess that this row is a header, with the labels of one column across it."""

    def __init__(
        self,
        grid: Grid,
        sheet: Sheet,
        headings: Mapping[str, Headings],
        top: int,
        across: Column,
        down: Column,
    ) -> None:
        self.grid, self.sheet, self.top, self.across, self.down = grid, sheet, top, across, down
        self.supplies = headings["supply"]
        self.labels, self.row_labels = headings[across.refers], headings[down.refers]
        self.header = dict(sorted(grid.rows[top].items()))
        self.headings = {i: self.labels.read(cell, sheet) for i, cell in self.header.items()}
        known = [i for i, heading in self.headings.items() if heading.known]
        first = self.header[min(self.header)]
        is_data = self.row_labels.read(first, sheet).known and across.refers != down.refers
        self.start = min(known, default=0)
        self.score = 0 if is_data else len({self.headings[i].label.value for i in known})
        self.side = self._side(known) if self.score else None  # the column of the rows' labels
        self.score *= self.side is not None
        self.keys: dict[str, int] = {}  # the columns that the long table has too
        self.figure: int | None = None  # the column that says what each row gives
        self.corner = Heading(Cell(""), False)
        self.units: dict[object, list[tuple[Column, str, Position]]] = {}  # by long row

    def _side(self, known: list[int]) -> int | None:
        """Where the first rows have a known label, or else the first column, if on the left."""
        rows = [row for row in sorted(self.grid.rows) if row >= self.top][:HEADER_ROWS]
        cells = [(i, o) for row in rows for i, o in self.grid.rows[row].items() if i not in known]
        named = [i for i, cell in cells if self.row_labels.read(cell, self.sheet).known]
        return min(named or [i for i, _ in cells if i < self.start], default=None)

    def long(self, problems: list[Problem]) -> LongGrid:
        rows = [row for row in sorted(self.grid.rows) if row > self.top]
        while rows and self._take_subheader(rows[0]):
            self.header = self.grid.rows[rows.pop(0)] | self.header
        positions = self._sort_columns(rows)
        rows = [row for row in rows if self._is_data(row, positions)]
        read = {*positions, *self.keys.values(), *([] if self.figure is None else [self.figure])}
        problems += struck_problems(self.grid, [self.top, *rows], read)
        if self.sheet is layout.CONNECTIONS:
            problems += self._doubtful_ones(rows, positions)
            self._find_direction(rows, positions)
        what = "it has more fields than the header, so a comma may have split a value."
        widest = self.grid.comma_fields.get(self.top, 0)
        problems += [
            Problem(self.grid.where(row), f"{what} Put such values in quotation marks.")
            for row in rows
            if self.grid.comma_fields.get(row, 0) > widest
        ]
        lines: dict[object, dict[str, _Entry]] = {}
        for row in rows:
            for position in positions:
                self._add(lines, row, position, problems)
        return self._grid(lines)

    def _take_subheader(self, row: int) -> bool:
        """A further row of the header, with Min and Max or with units under the labels."""
        cells = {i: o for i, o in self.grid.rows[row].items() if not _from_above(o, row)}
        under = {i: text_of(cell) for i, cell in cells.items() if i >= self.start}
        under = {i: text for i, text in under.items() if not NOTES.match(text)}
        figures = {i: figure_in(text, self.sheet) for i, text in under.items()}
        labelled = any(self.row_labels.read(o, self.sheet).known for o in cells.values())
        plain = [text for i, text in under.items() if not figures[i]]
        if labelled or not under or any(numeral(text) for text in plain):
            return False
        if not all(map(self.labels.is_unit, plain)):
            return False
        for i, text in sorted(under.items()):
            column, unit = figures[i] or (None, "" if text in _DASHES else text)
            # A label that is not merged over its Min and Max stands above the first of them.
            spread = self.headings.get(i - 1) if column else None
            if heading := self.headings.get(i) or spread:
                unit = f"{heading.unit} {unit}".strip()
                self.headings[i] = heading._replace(figure=column or heading.figure, unit=unit)
        return True

    def _sort_columns(self, rows: list[int]) -> list[int]:
        """Finds the columns that say what a row is about, and returns those of the values."""
        filled = sorted(set(self.header).union(*(self.grid.rows[row] for row in rows)))
        others = []
        for i in filled:
            title = text_of(self.header[i]) if i in self.header else ""
            heading = self.headings.get(i)
            if heading and heading.known:
                others.append(i)
            elif NOTES.match(title) or TOTAL.fullmatch(title.partition("(")[0].strip()):
                continue
            elif not self._take_key(i, title, rows):
                others.append(i)
        if self.down.key not in self.keys and self.side in others:
            self.keys[self.down.key] = others.pop(others.index(self.side))
        if corner := self.header.get(self.keys.setdefault(self.down.key, -1)):
            self._read_corner(text_of(corner))
        return [i for i in others if self._holds_values(i, rows)]

    def _take_key(self, position: int, title: str, rows: list[int]) -> bool:
        found = column_named(title, self.sheet)
        if is_named(title, c.SHOWN_UNIT.names):
            found = (c.SHOWN_UNIT, "")
        if found and found[0] not in self.sheet.values:
            if found[0] == self.across:
                return False  # the corner of a matrix
            return self.keys.setdefault(found[0].key, position) == position
        cells = [cell for row in rows if (cell := self.grid.rows[row].get(position))]
        says = (figure_in(text_of(cell), self.sheet) for cell in cells)
        if self.figure is None and (is_named(title, layout.FIGURE) or any(says)):
            self.figure = position if position < self.start else None
        return self.figure == position

    def _read_corner(self, title: str) -> None:
        """Such as "Max flow (bbl)" or "Tank (kbbl)": it may say what all values are."""
        name, unit = split_unit(title)
        said = (figure_in(part, self.sheet) for part in (name, *_CORNER.split(name)))
        figure, rest = next(filter(None, said), (None, ""))
        self.corner = Heading(Cell(title), False, figure, unit or rest)

    def _holds_values(self, position: int, rows: list[int]) -> bool:
        """Under an unknown header, mere text is notes. Values are kept, to be reported."""
        if position in self.headings and self.headings[position].known:
            return True
        texts = (text_of(cell) for row in rows if (cell := self.grid.rows[row].get(position)))
        return any(numeral(text) or choice(text, "flag") or _bounds(text) for text in texts)

    def _is_data(self, row: int, positions: list[int]) -> bool:
        cells = self.grid.rows[row]
        first = cells.get(self.keys[self.down.key])
        if first and not self.row_labels.read(first, self.sheet).known:
            text = text_of(first)
            repeated = first == self.header.get(self.keys[self.down.key])
            if repeated or TOTAL.fullmatch(text) or FOOTNOTE.match(text):
                return False
        return any(i in cells and not _is_banner(cells[i], self.start) for i in positions)

    def _find_direction(self, rows: list[int], positions: list[int]) -> None:
        """Lines run from the side to the top, unless it is on top that supplies have theirs."""
        side = self.keys[self.down.key]
        ends = [
            (self.grid.rows[row].get(side), self.header.get(i))
            for row in rows
            for i in positions
            if (cell := self.grid.rows[row].get(i))
            and cell.value not in _DASHES
            and self._values(cell, None)
        ]
        down, across = (
            any((o := pair[i]) and self.supplies.read(o, self.sheet).known for pair in ends)
            for i in (0, 1)
        )
        if across and not down:
            self.across, self.down = c.ORIGIN, c.DESTINATION
            self.keys = {self.down.key: side}

    def _doubtful_ones(self, rows: list[int], positions: list[int]) -> Iterator[Problem]:
        cells = (self.grid.rows[row].get(i) for row in rows for i in positions)
        numbers = {text_of(cell) for cell in cells if cell and numeral(text_of(cell))}
        if numbers - {"0"} == {"1"} and self.figure is None and not self.corner.figure:
            yield Problem(
                self.grid.where(self.top),
                '1 may mark a connection or be its max flow. Mark connections with "x", or '
                'write "Max flow" in the corner of the table.',
            )

    def _add(
        self, lines: dict[object, dict[str, _Entry]], row: int, i: int, problems: list[Problem]
    ) -> None:
        """Puts a cell in the long row of its place, or in another if that has its figure."""
        cells = self.grid.rows[row]
        if (cell := cells.get(i)) is None or cell.value in _DASHES:
            return
        line = {key: _Entry(cells.get(at), (row, at)) for key, at in self.keys.items()}
        above = self.headings.get(i)
        line[self.across.key] = _Entry(above.label if above else None, (self.top, i))
        said = [(above, (self.top, i))] if above else []
        if first := cells.get(at := self.keys[self.down.key]):
            said.append((self.row_labels.read(first, self.sheet), (row, at)))
            line[self.down.key] = _Entry(said[-1][0].label, (row, at))
        if self.figure is not None and (word := cells.get(self.figure)):
            if not (found := figure_in(text_of(word), self.sheet)):
                options = ", ".join(column.title for column in self.sheet.values)
                what = f"{quoted(text_of(word))} is not a figure of this table. Write one of: "
                problems.append(Problem(self.grid.where(row, self.figure), f"{what}{options}."))
                return
            said.append((Heading(word, False, *found), (row, self.figure)))
        said.append((self.corner, (self.top, at)))
        if "quality" not in self.sheet.axes and (unit := line.pop("shown_unit", None)):
            said.append((Heading(cell, False, None, text_of(unit.cell or Cell(""))), unit.at))
        figure = next((heading.figure for heading, _ in said if heading.figure), None)
        if self.sheet is layout.PRICES and figure is self.corner.figure:
            figure = None  # "Price" in the corner is also what a component costs
        if self.sheet is layout.PRICES and not figure:
            tank = line["tank"].cell
            is_cost = tank and self.supplies.read(tank, self.sheet).known
            figure = self.sheet.values[0 if is_cost else 1]
        values = self._values(cell, figure)
        if values is None:
            problems.append(Problem(self.grid.where(row, i), self._unsaid()))
        if not values:
            return
        key: object = tuple((k, e.cell and text_of(e.cell)) for k, e in line.items())
        if not lines.get(key, {}).keys().isdisjoint(column.key for column in values):
            key = (row, i)
        line = lines.setdefault(key, line | {"": _Entry(None, (row, i))})
        for column, value in values.items():
            line[column.key] = _Entry(value, (row, i))
            for heading, place in said:
                if heading.unit:
                    self.units.setdefault(key, []).append((column, heading.unit, place))

    def _values(self, cell: Cell, figure: Column | None) -> dict[Column, Cell | None] | None:
        """What the cell gives, by the long table's column. None if nothing says which."""
        text, columns = text_of(cell), {column.key: column for column in self.sheet.values}
        if self.sheet is layout.CONNECTIONS:
            figure = figure or columns["max_flow"]
            mark = None if numeral(text) else choice(text, "flag")
            if mark == "no" or (text == "0" and figure.key == "max_flow"):
                return {}
            return {figure: None if mark else cell}
        if self.sheet is layout.SPECS and not figure:
            bounds = _bounds(text)
            return {columns[key]: Cell(bound) for key, bound in bounds.items()} or None
        if self.sheet is layout.DEMANDS or len(columns) == 1:
            figure = figure or self.sheet.values[0]
        return {figure: cell} if figure else None

    def _unsaid(self) -> str:
        if self.sheet is layout.SPECS:
            return (
                'nothing says whether this is a min or a max. Add "min" or "max" to its header or '
                'its row, or write it as "min 91", "max 10" or "7 to 9".'
            )
        return (
            'nothing says which figure this is. Add a column "Figure" after the names, with a word '
            f'such as "{self.sheet.values[-1].title}" in each row.'
        )

    def _grid(self, lines: Mapping[object, dict[str, _Entry]]) -> LongGrid:
        source = self.grid
        grid = LongGrid(source.name, Budget(source.budget.filename), source.source, wide=source)
        grid.delimiter, grid.stands_for = source.delimiter, self.sheet.title
        grid.rows[0] = {i: Cell(column.title) for i, column in enumerate(self.sheet.columns)}
        grid.places[0, -1] = (self.top, self.start)
        for row, (key, line) in enumerate(lines.items(), 1):
            for column, unit, at in self.units.get(key, ()):
                grid.units.setdefault((row, column.key), []).append(StatedUnit(unit, at, "label"))
            grid.places[row, -1], grid.rows[row] = line[""].at, {}
            for i, column in enumerate(self.sheet.columns):
                if entry := line.get(column.key):
                    grid.places[row, i] = entry.at
                    if entry.cell:
                        grid.rows[row][i] = entry.cell._replace(struck=False, merged_from=None)
        return grid


def _from_above(cell: Cell, row: int) -> bool:
    return cell.merged_from is not None and cell.merged_from[0] < row


def _is_banner(cell: Cell, start: int) -> bool:
    return cell.merged_from is not None and cell.merged_from[1] < start


def _bounds(text: str) -> dict[str, str]:
    """A spec in one cell, such as "min 91", "≤ 10" or "7 to 9"."""
    if len(text) > 60 or numeral(text):
        return {}
    if (one := _BOUND.fullmatch(text)) and numeral(value := one[2] or one[3]):
        return {"spec_min" if one[1] or one[4] else "spec_max": value}
    both = _RANGE.fullmatch(text)
    if both and numeral(both[1]) and numeral(both[2]):
        return {"spec_min": both[1], "spec_max": both[2]}
    return {}
