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
from blendcore.files.workbook.columns import Column, place_columns
from blendcore.files.workbook.header_units import check_units
from blendcore.files.workbook.labels import read_settings
from blendcore.files.workbook.layout import ABOUT, Sheet
from blendcore.files.workbook.rows import Row
from blendcore.files.workbook.writer import Book
from blendcore.instance.fields import Kind
from blendcore.instance.phrases import KIND_WORDS, quoted, value_text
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
(_ORDER,) = place_columns("order")
ORDERS = Sheet(
    "Orders moved|Pedidos movidos|Liftings|Levantes",
    "What each order or cargo moves. Leave it empty to have it chosen to suit the transfers.",
    (_PERIOD, replace(_ORDER, note="One of the plan's orders or cargoes."), _AMOUNT),
    optional=True,
    since=2,
)
_SHEETS = (TRANSFERS, PURCHASES, WITHDRAWALS, ORDERS)
_JSON_KEYS = dict(zip(("schedule", "purchases", "withdrawals", "orders"), _SHEETS, strict=True))
_MOST_NOTICES = 5
_OWNERS = {PURCHASES: Kind.SUPPLY, WITHDRAWALS: Kind.DEMAND}


def schedule_workbook(instance: Instance, schedule: Schedule | None = None) -> bytes:
    """A schedule to edit; without one, a blank with drop-downs of the plant's names."""
    book = Book(instance)
    sheets = [sheet for sheet in _SHEETS if sheet is not ORDERS or instance.labels("order")]
    names: dict[str, list[Any]] = {"tank": instance.tanks, "period": instance.periods}
    names |= {"order": instance.labels("order")} if ORDERS in sheets else {}
    sources = {
        axis: f"=Lists!${letter}$1:${letter}${len(labels)}"
        for letter, (axis, labels) in zip("ABC", names.items(), strict=False)
    }
    for sheet in sheets:
        book.table(sheet, _rows(instance, schedule, sheet) if schedule else [], sources)
    version = max(sheet.since for sheet in sheets)
    book.table(ABOUT, [{"setting": "Format version", "value": version}], {})
    book.guide(["List the transfers. A connection without a row does not run."], sheets)
    lists = book.page("Lists")
    for column, (axis, labels) in enumerate(names.items()):
        for row, label in enumerate(labels):
            book.put(lists, row, column, label, "label" if axis == "period" else "name")
    lists.hide()
    return book.close()


def _rows(plant: Instance, schedule: Schedule, sheet: Sheet) -> list[Row]:
    given = (schedule.flow, schedule.purchase, schedule.withdrawal, schedule.served)
    if (amounts := given[_SHEETS.index(sheet)]) is None:
        return []
    # Some zeros are written too, as an empty sheet would leave the choice open.
    shown = amounts != 0
    if sheet is TRANSFERS:
        places = [{"origin": origin, "destination": to} for origin, to in plant.arcs]
    elif sheet is ORDERS:
        shown[:, 0] |= ~shown.any(axis=1)
        places = [{_ORDER.key: name} for name in plant.labels("order")]
    else:
        shown |= plant.array("max_purchase" if sheet is PURCHASES else "max_demand") > 0
        places = [{"tank": tank} for tank in plant.tanks]
    periods = plant.periods
    return [
        places[i] | {"period": periods[t], "amount": float(amounts[i, t])}
        for t, i in np.argwhere(shown.T)
    ]


def read_schedule(
    content: bytes, filename: str, instance: Instance, notices: list[str] | None = None
) -> Schedule:
    """Read a workbook, a CSV table of transfers, or the JSON that a solve prints.

    Only names, periods and amounts are checked here; the replay finds the rules that it breaks.
    Rows for the same place and period are added up, and `notices` gains a sentence about them.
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
    added: list[str] = []
    found = {
        sheet: _amounts(cells, tables[sheet], instance, added)
        for sheet in _SHEETS
        if sheet in tables and tables[sheet].usable and (tables[sheet].rows or not sheet.optional)
    }
    cells.stop()
    if notices is not None:
        more = [f"So are the rows of {len(added) - _MOST_NOTICES:,} more places and periods."]
        notices += added if len(added) <= _MOST_NOTICES + 1 else added[:_MOST_NOTICES] + more
    return Schedule(found[TRANSFERS], *(found.get(sheet) for sheet in _SHEETS[1:]))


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


def _places(plant: Instance, sheet: Sheet) -> tuple[str, dict[tuple[str, ...], int]]:
    """What the sheet's rows are about, and the position of each."""
    if sheet is TRANSFERS:
        return "connection", {arc: i for i, arc in enumerate(plant.arcs)}
    if sheet is ORDERS:
        return "order", {(name,): i for i, name in enumerate(plant.labels("order"))}
    owners = set(plant.tanks_of(_OWNERS[sheet]))
    noun = f"{KIND_WORDS[_OWNERS[sheet]]} tank"
    return noun, {(tank,): i for i, tank in enumerate(plant.tanks) if tank in owners}


def _amounts(cells: CellReader, table: Table, plant: Instance, notices: list[str]) -> np.ndarray:
    columns = [column for column in table.sheet.columns if column.type == "name"]
    labels = plant.labels(columns[0].refers)
    names, periods = Names(columns[0].refers, labels), Names("period", plant.periods)
    noun, places = _places(plant, table.sheet)
    amounts = np.zeros((len(places if table.sheet is TRANSFERS else labels), len(plant.periods)))
    rows: dict[tuple[tuple[str, ...], int], list[int]] = {}

    def amount_of(cell: Cell) -> float:
        amount = cells.value(cell, table, _AMOUNT, plant.amount_unit)
        if math.isnan(amount) or not -1e-9 <= amount < LARGEST_NUMBER:
            raise Unreadable(f"{amount:g} cannot be an amount. Give a number from 0 to below 1e15.")
        return max(amount, 0.0)

    for row in table.rows:
        ends = [cells.read(table, row, column, names.position, True) for column in columns]
        period = cells.read(table, row, _PERIOD, lambda cell: cells.period(cell, periods), True)
        amount = cells.read(table, row, _AMOUNT, amount_of, True)
        place = tuple(labels[end] for end in ends if end is not None)
        if len(place) < len(ends) or period is None or amount is None:
            continue
        if place in places:
            amounts[places[place], period] += amount
            rows.setdefault((place, period), []).append(row)
        else:
            what = f"the plant has no {noun} {_named(place)}. Correct or remove the row."
            cells.report(table.where(row, columns[0].key), what)
    for (place, period), found in rows.items():
        if len(found) > 1:
            total = value_text(amounts.item(places[place], period))
            notices.append(
                f"{table.grid.where(found[0])}: {noun} {_named(place)} has {len(found)} rows in "
                f"{plant.period_name or 'period'} {plant.periods[period]}. "
                f"They are added up, to {total}."
            )
    return amounts


def _named(place: tuple[str, ...]) -> str:
    return " to ".join(map(quoted, place))
