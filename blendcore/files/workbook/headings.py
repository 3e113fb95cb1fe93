"""The headers of wide tables: a period, a quality or a tank, perhaps with a figure and a unit."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from blendcore.files.formats.grid import Cell
from blendcore.files.parsing.cells import Names, text_of
from blendcore.files.parsing.dates import labels
from blendcore.files.parsing.naming import choice, column_named
from blendcore.files.parsing.quality_units import is_quality_unit
from blendcore.files.parsing.units import only_units
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import Sheet

_LONGEST = 200
_UNIT = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|[,\n]([^,\n]+))", re.DOTALL)
_NUMBERED = re.compile(r"(?:day|week|period|month|día|dia|semana|periodo|mes|[dwpt]) ?(\d+)", re.I)


class Heading(NamedTuple):
    label: Cell
    known: bool  # whether the plan has the label
    figure: Column | None = None
    unit: str = ""


class Headings:
    """Reads headers against the labels that the plan lists for one axis."""

    def __init__(self, axis: str, listed: Iterable[Cell], units: Iterable[str] = ()) -> None:
        self._dated, self.units = axis == "period", set(units)
        self._names = Names(axis, [text for cell in listed for text in self._readings(cell)])
        self._read: dict[tuple[Cell, type, Sheet], Heading] = {}

    def _readings(self, cell: Cell) -> list[str]:
        return [text_of(cell), *(map(str, labels(cell.value).values()) if self._dated else ())]

    def _knows(self, cell: Cell) -> bool:
        found = any(self._names.find(text) is not None for text in self._readings(cell))
        return found or bool(self._dated and choice(text_of(cell), "period"))

    def read(self, cell: Cell, sheet: Sheet) -> Heading:
        if (key := (cell, type(cell.value), sheet)) not in self._read:
            self._read[key] = self._heading(cell, sheet)
        return self._read[key]

    def _heading(self, cell: Cell, sheet: Sheet) -> Heading:
        if (known := self._knows(cell)) or cell.fault or len(text_of(cell)) > _LONGEST:
            return Heading(cell, known)
        options = list(self._options(text_of(cell), sheet))
        for option in options:
            if self._knows(option.label):
                return option._replace(known=True)
        return next((o for o in options if o.figure), Heading(cell, False))

    def _options(self, text: str, sheet: Sheet) -> Iterator[Heading]:
        """The ways to take a figure and a unit off, as from "Sulfur max (ppm)" or "Min RON"."""
        if self._dated and (numbered := _NUMBERED.fullmatch(text)):
            yield Heading(Cell(numbered[1]), False)
        for name, unit in dict.fromkeys([(text, ""), split_unit(text), self._split_word(text)]):
            if named := figure_in(unit, sheet):
                yield Heading(Cell(name), False, *named)
                continue
            yield Heading(Cell(name), False, None, unit)
            words = name.split()
            for cut in range(1, len(words)):
                ends = " ".join(words[:cut]), " ".join(words[cut:])
                for label, figure in (ends, ends[::-1]):
                    if found := figure_in(figure, sheet):
                        for bare, inner in dict.fromkeys([(label, ""), split_unit(label)]):
                            units = " ".join(filter(None, (inner, found[1], unit)))
                            yield Heading(Cell(bare.rstrip(" ,:-")), False, found[0], units)

    def is_unit(self, text: str) -> bool:
        return text in self.units or is_quality_unit(text) or only_units(text)

    def _split_word(self, text: str) -> tuple[str, str]:
        name, _, last = text.rpartition(" ")
        return (name, last) if name and self.is_unit(last) else (text, "")


def split_unit(text: str) -> tuple[str, str]:
    match = _UNIT.fullmatch(text[:_LONGEST])
    return (match[1], (match[2] or match[3] or "").strip()) if match else (text, "")


def figure_in(text: str, sheet: Sheet) -> tuple[Column, str] | None:
    """The column of values that the text names, and any unit after it."""
    found = column_named(text, sheet)
    if not found or found[0] not in sheet.values:
        return None
    return found[0], found[1].strip(" .*:,()[]\n")
