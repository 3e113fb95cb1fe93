"""An assay pasted from a spreadsheet: components down and qualities across, or the other way."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from blendcore.errors import InputError, Problem
from blendcore.files.parsing.naming import is_named
from blendcore.files.parsing.numerals import numeral
from blendcore.files.parsing.units import UnitCheck
from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import quoted

MOST_CHARACTERS = 20_000
_FIGURES = {
    "cost": f"{FIELDS['cost'].titles}|Price|Precio",
    "stock": f"{FIELDS['opening'].titles}|Stock|Stock at the start|Available",
    "per_day": f"{FIELDS['max_purchase'].titles}|Per day|More per day|Por día",
}
_QUALITIES = "Quality|Qualities|Property|Properties|Calidad|Propiedad"
_NOTES = "Note|Notes|Nota|Notas|Comment|Comments"
_UNIT = re.compile(r"(.+?)\s*[(\[](.*)[)\]]", re.DOTALL)


@dataclass
class Assay:
    """For each component, its qualities and any of the figures `cost`, `stock` and `per_day`."""

    units: dict[str, str] = field(default_factory=dict)  # of each quality
    qualities: dict[str, dict[str, float]] = field(default_factory=dict)
    figures: dict[str, dict[str, float]] = field(default_factory=dict)


def read_assay(text: str, components: Sequence[str] = (), plan_units: Sequence[str] = ()) -> Assay:
    """Only the `components` are read, if any are named."""
    rows = _rows(text)
    if not rows:
        return Assay()
    wanted = {name.casefold(): name for name in components}
    across, down = {cell.casefold() for cell in rows[0]}, {row[0].casefold() for row in rows}
    if is_named(rows[0][0], _QUALITIES) or len(across & {*wanted}) > len(down & {*wanted}):
        rows = [list(column) for column in zip_longest(*rows, fillvalue="")]
    header, *body = rows
    _check_header(header, body)
    if wanted:
        body = [
            [wanted[row[0].casefold()], *row[1:]] for row in body if row[0].casefold() in wanted
        ]
    reader = _Reader(header, body, UnitCheck(*plan_units))
    for position in range(1, len(header)):
        reader.read_column(position)
    for name in components:
        if name not in reader.assay.qualities:
            reader.refuse(f"it has no component {quoted(name)}. Add it, or mend the name.")
    if reader.problems:
        raise InputError(reader.problems)
    return reader.assay


def _refusal(what: str) -> InputError:
    return InputError(Problem("The assay", what))


def _rows(text: str) -> list[list[str]]:
    if len(text) > MOST_CHARACTERS:
        raise _refusal(f"it has more than {MOST_CHARACTERS:,} characters. Upload a workbook.")
    text = text.removeprefix("\ufeff")
    first = next((line for line in text.splitlines() if line.strip()), "")
    delimiter = "\t" if "\t" in text else ";" if ";" in first else ","
    try:
        lines = io.StringIO(text, newline="")
        read = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise _refusal("a quotation mark is out of place. Remove it.") from None
    rows = [[" ".join(cell.split()) for cell in row] for row in read if "".join(row).strip()]
    while rows and not any(row[0] for row in rows):
        rows = [row[1:] for row in rows]
    return rows


def _check_header(header: list[str], body: list[list[str]]) -> None:
    if len(header) < 2:
        raise _refusal("it has one column. Separate the columns by tabs, semicolons or commas.")
    if all(numeral(title) for title in header[1:]):
        raise _refusal("it has no header. Put a row above it, such as: Component, Cost, Octane")
    if not body:
        raise _refusal("it has only a header. Add a row for each component.")


class _Reader:
    def __init__(self, header: list[str], body: list[list[str]], units: UnitCheck) -> None:
        self.assay, self.problems = Assay(), list[Problem]()
        self._header, self._units, self._seen = header, units, set[str]()
        self._rows: dict[str, list[str]] = {}
        for row in body:
            if not row[0]:
                self.refuse(f"the row {quoted(' '.join(row).strip())} has no name. Give it one.")
            elif row[0] in self._rows:
                self.refuse(f"{quoted(row[0])} is there twice. Remove or rename one of them.")
            elif any(row[len(header) :]):
                what = "it has more values than the header. A comma may have split a number."
                self.refuse(what, row[0])
            if row[0]:
                self._rows[row[0]] = row + [""] * len(header)
                self.assay.qualities[row[0]], self.assay.figures[row[0]] = {}, {}
        found = (numeral(cell) for row in body for cell in row[1:])
        self._marks = {number.proves for number in found if number and number.proves}

    def refuse(self, what: str, *place: str) -> None:
        self.problems.append(Problem(", ".join(["The assay", *map(quoted, place)]), what))

    def read_column(self, position: int) -> None:
        title = self._header[position]
        cells = {component: row[position] for component, row in self._rows.items()}
        name, unit = match.groups() if (match := _UNIT.fullmatch(title)) else (title, "")
        figure = next((key for key, titles in _FIGURES.items() if is_named(name, titles)), "")
        if is_named(name, _NOTES) or not (title or any(cells.values())):
            return
        if not title:
            self.refuse(f"column {position + 1} has values but no header. Give it one.")
            return
        if (figure or name) in self._seen:
            self.refuse("another column stands for the same. Remove one of them.", title)
        self._seen.add(figure or name)
        if not figure:
            percent = any(cell.endswith("%") for cell in cells.values())
            unit = self.assay.units[name] = unit or "%" * percent
        elif what := self._units.problem(unit):
            self.refuse(what, title)
        values = self.assay.figures if figure else self.assay.qualities
        for component, cell in cells.items():
            if cell or not figure:
                try:
                    values[component][figure or name] = self._number(cell, unit)
                except ValueError as error:
                    self.refuse(str(error), component, title)

    def _number(self, cell: str, unit: str) -> float:
        if not cell:
            raise ValueError("it is blank. Give every quality of every component.")
        if not (number := numeral(cell)):
            raise ValueError(f"{quoted(cell)} is not a number. Give one.")
        if number.percent and "%" not in unit:
            raise ValueError(f"{quoted(cell)} is a percentage, and its column is not. Convert it.")
        if not number.ambiguous:
            return float(next(iter(number.readings.values())))
        marks = self._marks or ({"."} if "," not in cell else set())
        if len(marks) != 1:
            what = "can be read in two ways. Write it with a decimal point and no other mark"
            raise ValueError(f"{quoted(cell)} {what}, such as 1200 or 1.2.")
        return float(number.readings[next(iter(marks))])
