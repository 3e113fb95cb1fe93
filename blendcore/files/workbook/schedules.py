"""Hand-made schedules: the workbook to fill in, and reading one back."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from blendcore.errors import Problem
from blendcore.files.formats.csv_tables import csv_grid
from blendcore.files.formats.decoding import decode
from blendcore.files.formats.detection import grids_in
from blendcore.files.formats.grid import Budget, Cell, Grid
from blendcore.files.formats.limits import refusal
from blendcore.files.json.text import parse_json
from blendcore.files.parsing.cells import CellReader, Names, Unreadable
from blendcore.files.parsing.headers import Table, find_tables, header_of
from blendcore.files.parsing.naming import sheet_named
from blendcore.files.workbook import columns as c
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.labels import read_settings
from blendcore.files.workbook.layout import ABOUT, VERSION, Sheet
from blendcore.files.workbook.reader import check_units
from blendcore.files.workbook.rows import Row
from blendcore.files.workbook.writer import Book
from blendcore.instance.fields import Kind
from blendcore.instance.phrases import KIND_WORDS, quoted
from blendcore.instance.plant import Instance
from blendcore.instance.scope import LARGEST_NUMBER
from blendcore.schedule.decisions import Schedule

_PERIOD = replace(c.PERIOD, note="One of the plan's periods.")
_TANK = replace(c.TANK, note="One of the plan's tanks.")
_AMOUNT = Column(
    "amount",
    "Amount|Cantidad|Flow|Volume|Volumen",
    "number",
    "In the period.",
    "amount",
    "required",
)
TRANSFERS = Sheet(
    "Transfers|Transferencias|Schedule|Programa|Movimientos",
    "A row for each connection that runs in a period.",
    (_PERIOD, c.ORIGIN, c.DESTINATION, _AMOUNT),
)
PURCHASES = Sheet(
    "Purchases|Compras",
    "What is bought into supply tanks. Leave it empty to have it chosen to suit the transfers.",
    (_PERIOD, _TANK, _AMOUNT),
    optional=True,
)
WITHDRAWALS = Sheet(
    "Withdrawals|Retiros",
    "What leaves demand tanks. Leave it empty to have it chosen to suit the transfers.",
    (_PERIOD, _TANK, _AMOUNT),
    optional=True,
)
_SHEETS = (TRANSFERS, PURCHASES, WITHDRAWALS)
_JSON_KEYS = {"schedule": TRANSFERS, "purchases": PURCHASES, "withdrawals": WITHDRAWALS}
_OWNERS = {PURCHASES: Kind.SUPPLY, WITHDRAWALS: Kind.DEMAND}


def schedule_workbook(instance: Instance, schedule: Schedule | None = None) -> bytes:
    """A schedule to edit; without one, a blank with drop-downs of the plant's names."""
    book, tanks = Book(instance), instance.tanks
    sources = dict.fromkeys(("tank", "origin", "destination"), f"=Lists!$A$1:$A${len(tanks)}")
    sources["period"] = f"=Lists!$B$1:$B${len(instance.periods)}"
    for sheet in _SHEETS:
        book.table(sheet, _rows(instance, schedule, sheet) if schedule else [], sources)
    book.table(ABOUT, [{"setting": "Format version", "value": VERSION}], {})
    book.guide(["List the transfers. A connection without a row does not run."], _SHEETS)
    lists = book.page("Lists")
    for row, tank in enumerate(tanks):
        book.put(lists, row, 0, tank, "name")
    for row, period in enumerate(instance.periods):
        book.put(lists, row, 1, period, "label")
    lists.hide()
    return book.close()


def _rows(plant: Instance, schedule: Schedule, sheet: Sheet) -> list[Row]:
    if sheet is TRANSFERS:
        amounts, shown = schedule.flow, schedule.flow != 0
        places = [{"origin": origin, "destination": to} for origin, to in plant.arcs]
    else:
        given = schedule.purchase if sheet is PURCHASES else schedule.withdrawal
        if given is None:
            return []
        # Zeros are written too, as an empty sheet would leave the choice open.
        possible = (plant.max_purchase if sheet is PURCHASES else plant.max_demand).values > 0
        amounts, shown = given, possible | (given != 0)
        places = [{"tank": tank} for tank in plant.tanks]
    periods = plant.periods
    return [
        places[i] | {"period": periods[t], "amount": float(amounts[i, t])}
        for t, i in np.argwhere(shown.T)
    ]


def read_schedule(content: bytes, filename: str, instance: Instance) -> Schedule:
    """Read a workbook, a CSV table of transfers, or the JSON that a solve prints.

    Only names, periods and amounts are checked here; the replay finds the rules that it breaks.
    """
    problems: list[Problem] = []
    tables = find_tables(_grids(content, filename), (*_SHEETS, ABOUT), problems)
    if TRANSFERS not in tables:
        what = 'it has no sheet "Transfers". Add one with the columns Period, From, To and Amount.'
        raise refusal(filename, what)
    cells = CellReader(tables.values(), problems)
    if ABOUT in tables:
        read_settings(cells, tables[ABOUT])
    check_units(cells, instance.amount_unit, instance.currency, instance.period_name)
    found = {
        sheet: _amounts(cells, tables[sheet], instance)
        for sheet in _SHEETS
        if sheet in tables and tables[sheet].usable and (tables[sheet].rows or not sheet.optional)
    }
    cells.stop()
    return Schedule(found[TRANSFERS], found.get(PURCHASES), found.get(WITHDRAWALS))


def _grids(content: bytes, filename: str) -> list[Grid]:
    sheets = (*_SHEETS, ABOUT)
    grids = grids_in(content, filename, sheets)
    if grids is None:
        text = decode(content, filename)
        if text.lstrip().startswith(("{", "[")):
            return _json_grids(parse_json(text), filename)
        grid = csv_grid(content, filename, [TRANSFERS], Budget(filename))
        return [replace(grid, stands_for=TRANSFERS.title)]
    if any(sheet_named(g.name, [TRANSFERS], g.source == "File") for g in grids):
        return grids
    fitting = [g for g in grids if len(header_of(g, TRANSFERS)[1]) >= len(TRANSFERS.columns)]
    if len(fitting) != 1:
        return grids
    named = replace(TRANSFERS, names=f"{TRANSFERS.title}|{fitting[0].label}")  # such as "Sheet1"
    grids = grids_in(content, filename, (named, *sheets[1:])) or []
    return [
        replace(g, stands_for=TRANSFERS.title) if g.name == fitting[0].name else g for g in grids
    ]


def _json_grids(data: Any, filename: str) -> list[Grid]:
    data = {"schedule": data} if isinstance(data, list) else data
    grids, budget = [], Budget(filename)
    for key, sheet in _JSON_KEYS.items():
        rows = data.get(key)
        if rows is None and sheet.optional:
            continue
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise refusal(filename, f'it has no list of rows under "{key}". Give a solved result.')
        keys = [column.title.lower() for column in sheet.columns]
        grid = Grid(key, budget, "Table")
        for row, values in enumerate([keys, *([entry.get(k) for k in keys] for entry in rows)]):
            for column, value in enumerate(values):
                if type(value) in (int, float) and abs(value) < LARGEST_NUMBER:
                    grid.put(row, column, Cell(float(value)))
                else:
                    grid.put(row, column, Cell("null" if value is None else str(value)))
        grids.append(grid)
    return grids


def _amounts(cells: CellReader, table: Table, plant: Instance) -> np.ndarray:
    tanks, periods = Names("tank", plant.tanks), Names("period", plant.periods)
    names, owner = plant.tanks, _OWNERS.get(table.sheet)
    places: dict[tuple[str, ...], int] = {arc: i for i, arc in enumerate(plant.arcs)}
    amounts = np.zeros((len(names if owner else places), len(plant.periods)))
    if owner:
        places = {(tank,): tanks.exact[tank] for tank in plant.tanks_of(owner)}
    columns = [column for column in table.sheet.columns if column.type == "name"]
    seen: dict[tuple[int, int], int] = {}

    def amount_of(cell: Cell) -> float:
        amount = cells.value(cell, table, _AMOUNT, plant.amount_unit)
        if math.isnan(amount) or not -1e-9 <= amount < LARGEST_NUMBER:
            raise Unreadable(f"{amount:g} cannot be an amount. Give a number from 0 to below 1e15.")
        return max(amount, 0.0)

    for row in table.rows:
        ends = [cells.read(table, row, column, tanks.position, True) for column in columns]
        period = cells.read(table, row, _PERIOD, lambda cell: cells.period(cell, periods), True)
        amount = cells.read(table, row, _AMOUNT, amount_of, True)
        place, where = (
            tuple(names[e] for e in ends if e is not None),
            table.where(row, columns[0].key),
        )
        if len(place) < len(ends) or period is None or amount is None:
            continue
        if place not in places:
            noun = f"{KIND_WORDS[owner]} tank" if owner else "connection"
            name = " to ".join(map(quoted, place))
            cells.report(where, f"the plant has no {noun} {name}. Correct or remove the row.")
        elif (earlier := seen.setdefault((places[place], period), row)) != row:
            cells.report(
                where, f"{table.grid.row_text(earlier)} has the same place and period. Keep one."
            )
        else:
            amounts[places[place], period] = amount
    return amounts
