"""Gauges and lab results as a table: the workbook to fill in, and reading one back.

A row names a tank. It gives the stock, a column for each quality, or a quality and its value.
"""

import re
from dataclasses import replace

import numpy as np

from blendcore.daily.readings import Readings, gauge_problem, lab_problem, measurable
from blendcore.errors import Problem
from blendcore.files.formats.csv_tables import csv_grid
from blendcore.files.formats.detection import grids_in
from blendcore.files.formats.grid import Budget, Cell, Grid
from blendcore.files.formats.limits import refusal
from blendcore.files.parsing.cells import CellReader, Names, Unreadable, text_of
from blendcore.files.parsing.headers import TOTAL, Table, find_table, header_of
from blendcore.files.parsing.naming import is_named
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import Sheet
from blendcore.files.workbook.reader import check_units
from blendcore.files.workbook.writer import Book
from blendcore.instance.fields import Kind
from blendcore.instance.phrases import folded, nearest, quoted
from blendcore.instance.plant import Instance

# fmt: off
_TANK = Column("tank", "Tank|Tanque|Tank name|Depósito", "name",
    "One of the plan's tanks.", need="required")
_STOCK = Column("gauge", "Stock|Inventario|Gauge|Medición|Volume|Volumen|Amount|Cantidad|"
    "Opening stock|Measured stock", "number",
    "What the tank holds at the start of today. Blank: as planned.", "amount")
_QUALITY = Column("quality", "Quality|Calidad|Property|Propiedad|Test|Ensayo", "name", "")
_VALUE = Column("result", "Value|Valor|Result|Resultado", "number", "", "quality")
_UNIT = Column("result_unit", "Unit|Unidad|Units|Unidades", "text", "")
# fmt: on
_COMMON = (_TANK, _STOCK, _QUALITY, _VALUE, _UNIT)
_SHEET = Sheet(
    "Readings|Lecturas|Gauges|Mediciones|Lab results|Lab|Laboratorio",
    "The morning's gauges and lab results. What is left blank is taken to be as planned.",
    _COMMON,
)
_NOTES = re.compile(r"(notes?|notas?|comments?|comentarios?|remarks?|guide|guía)(\b|_)", re.I)
_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|,(.*))", re.S)
_BLANKS = ("-", "–", "—", "n/a")


def readings_workbook(plant: Instance) -> bytes:
    """A row for each tank, to be filled in."""
    note = "The lab's result. Blank: as planned."
    labs = [
        Column(f"lab {q}", _title(plant, q).replace("|", "¦"), "number", note, need="usual")
        for q in measurable(plant)
    ]
    sheet = replace(_SHEET, columns=(_TANK, replace(_STOCK, need="usual"), *labs))
    headers = plant.tanks_of(Kind.HEADER)
    book = Book(plant)
    book.table(sheet, [{"tank": tank} for tank in plant.tanks if tank not in headers], {})
    return book.close()


def _title(plant: Instance, quality: int) -> str:
    name, unit = plant.qualities[quality], plant.unit.values[quality]
    return f"{name} ({unit})" if unit else name


def read_readings(content: bytes, filename: str, plant: Instance) -> Readings:
    """Read a workbook, a CSV table, or cells that were copied from a spreadsheet."""
    problems: list[Problem] = []
    tables = [_table(grid, plant, problems) for grid in _grids(content, filename)]
    cells = CellReader(tables, problems)
    check_units(cells, plant.amount_unit, plant.currency, plant.period_name)
    gathered = _Gathered(cells, plant)
    for table in tables:
        for row in table.rows if table.usable else ():
            gathered.read(table, row)
    cells.stop()
    if not gathered.first:
        what = 'it holds no reading. Give a column "Tank", and "Stock" or a quality with figures.'
        raise refusal(filename, what)
    return gathered.readings


def _grids(content: bytes, filename: str) -> list[Grid]:
    """Every sheet with a column of tanks, whatever its name, but for notes."""
    grids = grids_in(content, filename, [_SHEET])
    if grids is None:
        return [csv_grid(content, filename, [_SHEET], Budget(filename))]
    names = [grid.label for grid in grids if _lists_tanks(grid)]
    if not names:
        what = 'no sheet has a column "Tank". Add a header row, with "Stock" or the qualities.'
        raise refusal(filename, what)
    named = replace(_SHEET, names="|".join([_SHEET.names, *names]))  # only these are read whole
    return [grid for grid in grids_in(content, filename, [named]) or [] if grid.label in names]


def _lists_tanks(grid: Grid) -> bool:
    columns = [column for column, _ in header_of(grid, _SHEET)[1].values()]
    return _TANK in columns and not _NOTES.match(grid.label)


def _table(grid: Grid, plant: Instance, problems: list[Problem]) -> Table:
    """Headers are matched loosely, and qualities such as C5 and C5+ must be told apart. So each
    quality's header is found here, and swapped for a word that can only mean its column."""
    header, named = header_of(grid, _SHEET)
    qualities, labs = Names("quality", plant.qualities), {}
    for position, cell in list(grid.rows[header].items()) if named else ():
        title, unit = text_of(cell), ""
        if qualities.find(title) is None and (parts := _WITH_UNIT.fullmatch(title)):
            title, unit = parts[1], parts[2] or parts[3] or ""
        if (q := qualities.find(title)) is None:
            continue
        if what := _unit_problem(plant, q, unit):
            problems.append(Problem(grid.where(header, position), what))
        names = f"{plant.qualities[q].replace('|', '¦')}|lab{q}result"
        labs[q] = Column(f"lab {q}", names, "number", "", "quality")
        grid.rows[header][position] = Cell(f"lab{q}result")
    table = find_table(grid, replace(_SHEET, columns=(*labs.values(), *_COMMON)), problems)
    if table.usable:
        _refuse_strays(table, plant, problems)
    return table


def _unit_problem(plant: Instance, quality: int, unit: str) -> str | None:
    own = plant.unit.values[quality]
    if not (own and unit.strip()) or folded(unit) == folded(own):
        return None
    what = (
        f"{quoted(plant.qualities[quality])} is in {quoted(own)} in the plan, not {quoted(unit)}."
    )
    return f"{what} Nothing is converted: give it in the plan's unit."


def _refuse_strays(table: Table, plant: Instance, problems: list[Problem]) -> None:
    """A misspelt quality must not pass for a note, or an off-spec result would be lost."""
    grid, reported = table.grid, {problem.where for problem in problems}
    filled = set().union(*(grid.rows[row] for row in table.rows))
    for position in sorted(filled - set(table.columns.values())):
        cell, where = grid.rows[table.header].get(position), grid.where(table.header, position)
        title = text_of(cell) if cell else ""
        values = (grid.rows[row][position] for row in table.rows if position in grid.rows[row])
        numbers = any(re.fullmatch(r"[<>]?[-+\d., %]+", text_of(value)) for value in values)
        dated = is_named(title, "Date|Fecha|Time|Hora|Day|Día|Period|Periodo")
        if numbers and not (dated or _NOTES.match(title) or where in reported):
            close = nearest(title, [*plant.qualities, _STOCK.title])
            cause = f"there is no quality {quoted(title)}." if title else "a header is missing."
            advice = f"Did you mean {quoted(close)}? " if close else ""
            remedy = 'If the column holds notes, start its header with "Note".'
            problems.append(Problem(where, f"{cause} {advice}{remedy}"))


class _Gathered:
    """The readings so far, and where each was first given."""

    def __init__(self, cells: CellReader, plant: Instance) -> None:
        self.cells, self.plant, self.readings = cells, plant, Readings.none(plant)
        self.tanks, self.qualities = Names("tank", plant.tanks), Names("quality", plant.qualities)
        self.first: dict[tuple[int | None, int], str] = {}

    def read(self, table: Table, row: int) -> None:
        name = table.cell(row, _TANK.key)
        if name and TOTAL.fullmatch(text_of(name)) and self.tanks.find(text_of(name)) is None:
            return
        tank = self.cells.read(table, row, _TANK, self.tanks.position, True)
        if tank is None:
            return
        self._figure(table, row, _STOCK, tank, None)
        for column in table.sheet.columns[: -len(_COMMON)]:
            self._figure(table, row, column, tank, int(column.key.removeprefix("lab ")))
        if table.cell(row, _VALUE.key):
            q = self.cells.read(table, row, _QUALITY, self.qualities.position, True)
            if q is None:
                return
            unit = self.cells.read(table, row, _UNIT, text_of, False) or ""
            if what := _unit_problem(self.plant, q, unit):
                self.cells.report(table.where(row, _UNIT.key), what)
            self._figure(table, row, _VALUE, tank, q)

    def _figure(self, table: Table, row: int, column: Column, tank: int, q: int | None) -> None:
        plant = self.plant
        unit = plant.amount_unit if q is None else plant.unit.values[q]
        kept = self.readings.level if q is None else self.readings.quality[q]

        def keep(cell: Cell) -> None:
            if text_of(cell).casefold() in _BLANKS:
                return
            value = self.cells.value(cell, table, column, unit)
            what = (
                gauge_problem(plant, tank, value)
                if q is None
                else lab_problem(plant, q, tank, value)
            )
            if what:
                raise Unreadable(what)
            first = self.first.setdefault((q, tank), table.where(row, column.key))
            if not np.isnan(kept[tank]) and kept[tank] != value:
                raise Unreadable(f"another figure for the same reading is in {first}. Keep one.")
            kept[tank] = value

        self.cells.read(table, row, column, keep, False)
