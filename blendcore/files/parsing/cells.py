"""Reading one cell as a name, a number, a choice or a period, or saying why that cannot be done."""

import datetime
import math
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from blendcore.errors import InputError, Problem
from blendcore.files.formats.grid import Cell
from blendcore.files.parsing.dates import iso, labels
from blendcore.files.parsing.headers import Table
from blendcore.files.parsing.naming import choice
from blendcore.files.parsing.numerals import numeral
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import CHOICES, NO_LIMIT, titles
from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import folded, nearest, quoted, unknown
from blendcore.instance.plant import Period
from blendcore.instance.scope import MOST_PROBLEMS, capped

T = TypeVar("T")
_WHOLE = re.compile(r"(?<=\d)\.0$")  # some exports write the tank 101 as 101.0
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")  # H₂S is H2S, but T1² is not T12
_FRACTIONS = ("", "-", "fraction", "fracción", "v/v", "w/w")


class Unreadable(Exception):
    """Carries the cause and the remedy, for one cell."""


def text_of(cell: Cell) -> str:
    """The cell as its author sees it, where that is a name or a word."""
    value = cell.value
    if isinstance(value, float):
        whole = value.is_integer() and abs(value) < 1e16
        return str(int(value)).zfill(cell.width) if whole else repr(value)
    if isinstance(value, bool):
        return str(value).upper()
    return value if isinstance(value, str) else iso(value)


def choice_of(cell: Cell, kind: str) -> str:
    text, options = text_of(cell), titles(CHOICES[kind]).values()
    if (meaning := choice(text, kind)) is None:
        close = nearest(text, options)
        advice = f'Did you mean "{close}"?' if close else f"Write one of: {', '.join(options)}."
        raise Unreadable(f"{quoted(text)} is not one of the choices. {advice}")
    return str(meaning)


def _loosely(name: str) -> str:
    """The same for 8:00 and 08:00, too."""
    return re.sub(r"^0(?=\d:\d\d$)", "", folded(name).translate(_LOWERED))


class Names:
    """The positions of a plant's labels. Case and spacing may differ where that is not in doubt."""

    def __init__(self, noun: str, known: Sequence[Period], sheet: str = "") -> None:
        self.noun = noun
        self.remedy = f'Correct it, or add it to "{sheet}".' if sheet else "Use one of the plan's."
        self.exact = {str(name): i for i, name in enumerate(known)}
        self._loose: dict[str, list[int]] = {}
        for name, i in self.exact.items():
            self._loose.setdefault(_loosely(name), []).append(i)

    def find(self, text: str) -> int | None:
        if text in self.exact:
            return self.exact[text]
        loose = self._loose.get(_loosely(text)) or self._loose.get(_WHOLE.sub("", text), [])
        return loose[0] if len(loose) == 1 else None

    def position(self, cell: Cell) -> int:
        text = text_of(cell)
        if (found := self.find(text)) is None:
            raise Unreadable(unknown(self.noun, text, self.exact, self.remedy))
        return found


class CellReader:
    """Reads the cells of some tables, and gathers the problems."""

    def __init__(self, tables: Iterable[Table], problems: list[Problem]) -> None:
        self.tables, self.problems = list(tables), problems
        self.decimal_mark: str | None = None
        self._currency = ""
        self._reported = set[Problem]()
        self._marks = {id(t): self._evidence(t, "number", _proved_mark) for t in self.tables}
        self._orders = set[str]().union(
            *(self._evidence(table, "period", _proved_order) for table in self.tables)
        )

    @staticmethod
    def _evidence(table: Table, type_: str, proves: Callable[[str], str | None]) -> set[str]:
        keys = [column.key for column in table.sheet.columns if column.type == type_]
        positions = [table.columns[key] for key in keys if key in table.columns]
        cells = (table.grid.rows[row].get(i) for i in positions for row in table.rows)
        texts = {cell.value for cell in cells if cell and isinstance(cell.value, str)}
        return {proof for proof in map(proves, texts) if proof}

    def report(self, where: str, what: str) -> None:
        if (problem := Problem(where, what)) not in self._reported:  # a header serves many rows
            self._reported.add(problem)
            self.problems.append(problem)
        if len(self.problems) > MOST_PROBLEMS:
            self.stop()

    def stop(self) -> None:
        """Raise the problems, if there are any."""
        if self.problems:
            raise InputError(capped(self.problems))

    def read(
        self, table: Table, row: int, column: Column, parse: Callable[[Cell], T], needed: bool
    ) -> T | None:
        """The parsed cell, or None if it is blank or has been reported."""
        cell = table.cell(row, column.key)
        try:
            if cell is None and needed:
                raise Unreadable(
                    f'"{column.title}" is blank. {_FILL.get(column.key, "Fill it in.")}'
                )
            if cell is not None and cell.fault:
                raise Unreadable(cell.fault)
            return None if cell is None else parse(cell)
        except Unreadable as error:
            self.report(table.where(row, column.key), str(error))
            return None

    def value(self, cell: Cell, table: Table, column: Column, unit: str) -> Any:
        """The cell as its column's type. `unit` is that of the row's quality, or of amounts."""
        if column.type == "number":
            return self._number(cell, table, column, unit)
        if column.type == "flag":
            return choice_of(cell, "flag") == "yes"
        return choice_of(cell, column.key) if column.type == "choice" else text_of(cell)

    def _number(self, cell: Cell, table: Table, column: Column, unit: str) -> float:
        value = cell.value
        in_percent = column.unit == "share" and bool(
            re.search("%|percent|pct", table.units.get(column.key, "")) or cell.unit == "%"
        )
        if isinstance(value, float):
            if math.isinf(value):
                return _unlimited(column)
            if cell.percent or in_percent:
                return _percentage(
                    Decimal(repr(value)) * (100 if cell.percent else 1), column, unit
                )
            return value
        if isinstance(value, datetime.datetime | datetime.time):
            what = f"it holds the date or time {iso(value)}, not a number."
            raise Unreadable(f"{what} Format the cell as a number, and type the value again.")
        text = text_of(cell)
        bare = text[: -len(unit)].strip() if unit and text.lower().endswith(unit.lower()) else text
        if (found := numeral(text) or numeral(bare)) is None:
            if choice(text, "limit"):
                return _unlimited(column)
            raise Unreadable(f"{quoted(text)} is not a number. Type only the figure, such as 12.5.")
        if found.currency and found.currency != (self._currency or found.currency):
            what = (
                f"{quoted(text)} is in {found.currency}, and other cells are in {self._currency}."
            )
            raise Unreadable(f"{what} Give all prices and costs in one currency.")
        self._currency = found.currency or self._currency
        mark = self._mark(table) if found.ambiguous else next(iter(found.readings))
        if mark is None:
            small, large = (f"{float(v):.15g}" for v in sorted(found.readings.values(), key=abs))
            raise Unreadable(
                f"{quoted(text)} is text that may mean {small} or {large}. Enter it as a number, "
                'or set "Decimal mark" on the sheet About to "point" or "comma".'
            )
        number = found.readings[mark]
        return _percentage(number, column, unit) if found.percent or in_percent else float(number)

    def _mark(self, table: Table) -> str | None:
        """The stated decimal mark, or the only one that the table's other numbers use.

        CSV files with one separator come from one export, so there the others count too.
        """
        marks = self._marks[id(table)]
        if not marks and (delimiter := table.grid.delimiter):
            marks = {
                m for t in self.tables if t.grid.delimiter == delimiter for m in self._marks[id(t)]
            }
        return self.decimal_mark or (next(iter(marks)) if len(marks) == 1 else None)

    def label(self, cell: Cell, known: Names | None = None) -> Period:
        """A period's label. Day and month are told apart by other dates, or by the horizon."""
        options = labels(cell.value)
        if len(options) > 1 and len(self._orders) == 1:
            return options[next(iter(self._orders))]
        possible = list(options.values())
        if known and len(possible) > 1:
            possible = [label for label in possible if label in known.exact] or possible[:1]
        if len(possible) > 1:
            raise Unreadable(
                f"{quoted(cell.value)} may mean {possible[0]} or {possible[1]}. "
                "Write the date with its year first, as in those two."
            )
        return possible[0]

    def period(self, cell: Cell, known: Names) -> int:
        if (found := known.exact.get(text_of(cell))) is not None:
            return found
        return known.position(Cell(str(self.label(cell, known))))


_FILL = {
    "max_level": 'Give the tank\'s capacity, or write "no limit".',
    "cost": "Give one for each supply tank, even if it is 0.",
    "price": "Give one for each demand tank, even if it is 0.",
    "period": "Name a period.",
}


def _proved_mark(text: str) -> str | None:
    return found.proves if (found := numeral(text)) else None


def _proved_order(text: str) -> str | None:
    return next(iter(options)) if len(options := labels(text)) == 1 else None


def _unlimited(column: Column) -> float:
    """What "no limit" means in a column."""
    field = FIELDS.get(column.key)
    if field and field.limit == "max":
        return 1.0 if field.unit == "share" else math.inf
    if field and math.isinf(default := float(field.default)):
        return default
    raise Unreadable(f'"{column.title}" cannot be "{NO_LIMIT}". Give a number.')


def _percentage(shown: Decimal, column: Column, unit: str) -> float:
    """5 % is 5 for a quality that is measured in per cent, and 0.05 for a plain fraction."""
    words = folded(unit)
    if column.unit == "quality" and any(w in words for w in ("%", "percent", "pct", "ciento")):
        return float(shown)
    if column.unit == "share":
        return float(shown / 100)
    if column.unit == "quality" and (words in _FRACTIONS or "frac" in words):
        return float(shown / 100)
    measure = f"in {quoted(unit)}" if unit and column.unit in ("quality", "amount") else "not one"
    raise Unreadable(
        f'{float(shown):g} % is a percentage, but "{column.title}" is {measure}. '
        "Give the figure itself, without the percent sign or format."
    )
