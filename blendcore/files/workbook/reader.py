"""The sheets of a workbook, from whatever kind of file, as an instance."""

from collections.abc import Sequence

from blendcore.errors import Problem
from blendcore.files.formats.grid import Budget, Grid
from blendcore.files.formats.limits import refusal
from blendcore.files.parsing.cells import CellReader, Names, choice_of
from blendcore.files.parsing.headers import Table, find_tables
from blendcore.files.workbook import columns as c
from blendcore.files.workbook import layout
from blendcore.files.workbook.header_units import check_units
from blendcore.files.workbook.labels import (
    check_version,
    read_connections,
    read_names,
    read_periods,
    read_settings,
)
from blendcore.files.workbook.layout import SHEETS, Sheet
from blendcore.files.workbook.long_forms import long_forms
from blendcore.files.workbook.values import Values
from blendcore.instance.fields import TABLES, Kind
from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Instance
from blendcore.instance.scope import check_dimensions

_ON_QUALITY = (layout.QUALITIES, layout.ASSAYS, layout.SPECS)


def instance_from(grids: Sequence[Grid], filename: str, is_file: bool = True) -> Instance:
    """The validated instance, or `InputError` with all that is wrong.

    Tables that are no file need no format version, and have a point in their numbers.
    """
    problems: list[Problem] = []
    tables = _tables(grids, filename, problems)
    tanks, arcs, periods, qualities = (len(tables[sheet].rows) for sheet in layout.LISTS)
    check_dimensions(tanks, arcs, periods, qualities, _row_counts(tables))
    cells = CellReader(tables.values(), problems)
    texts = read_settings(cells, tables[layout.ABOUT])
    cells.decimal_mark = cells.decimal_mark or (None if is_file else ".")
    lengths = tables[layout.PERIODS].units.get("period_length", "").strip()
    time = lengths or texts.get("period_name", "")  # with lengths, rates are per their unit
    check_units(cells, texts.get("amount_unit", ""), texts.get("currency", ""), time)
    for sheet in (layout.TANKS, layout.PERIODS):
        if tables[sheet].usable and not tables[sheet].rows:
            cells.report(tables[sheet].grid.where(), "it has no rows. Add at least one.")
    # Without these lists, every other row would be reported for naming what does not exist.
    for sheet in (layout.TANKS, layout.PERIODS, layout.QUALITIES):
        if not tables[sheet].usable and sheet.columns[0].key not in tables[sheet].columns:
            cells.stop()
    plant = _read(cells, tables, texts)
    if is_file:
        check_version(cells, tables[layout.ABOUT], plant)
    cells.stop()
    return plant


def _row_counts(tables: dict[Sheet, Table]) -> dict[str, int]:
    listed = {axis: tables[layout.LIST_OF[axis]] for axis in TABLES}
    return {axis: len(table.rows) if table.usable else 0 for axis, table in listed.items()}


def _tables(grids: Sequence[Grid], filename: str, problems: list[Problem]) -> dict[Sheet, Table]:
    """A table for every sheet: an empty one stands in for each that is absent."""
    found = find_tables(long_forms(grids, problems), layout.READABLE, problems)
    source = grids[0].source if grids else "Sheet"
    if not found:
        names = ", ".join(quoted(grid.name) for grid in grids[:12]) or "none"
        raise refusal(
            filename,
            f'it has none of the tables of a plan, such as "Tanks" and "Connections" (it has '
            f"{names}). Start from the template or from a sample.",
        )
    has_qualities = any(sheet in found for sheet in _ON_QUALITY)
    tables = {}
    for sheet in SHEETS:
        empty = Table(sheet, Grid(sheet.title, Budget(filename), source))
        tables[sheet] = found.get(sheet, empty)
        if sheet in found or sheet.optional or (sheet in _ON_QUALITY and not has_qualities):
            continue
        empty.usable = False
        what = "it is missing. Add it as in the template, even if it has no rows."
        problems.append(Problem(empty.grid.where(), what))
    return tables | found


def _read(cells: CellReader, tables: dict[Sheet, Table], texts: dict[str, str]) -> Instance:
    periods = read_periods(cells, tables[layout.PERIODS])
    qualities = read_names(cells, tables[layout.QUALITIES], c.NEW_QUALITY)
    table = tables[layout.TANKS]
    tanks = read_names(cells, table, c.NEW_TANK)
    if not (tanks and periods):
        cells.stop()
    typed = "kind" in table.columns
    stated = [
        cells.read(table, row, c.KIND, lambda o: choice_of(o, "kind"), typed) for row in tanks
    ]
    kinds = {name: kind or Kind.BLEND for name, kind in zip(tanks.values(), stated, strict=True)}
    table = tables[layout.CONNECTIONS]
    has_ends = {"origin", "destination"} <= set(table.columns)
    names = Names("tank", list(kinds), "Tanks")
    arcs = read_connections(cells, table, names, kinds) if has_ends else {}
    labels = (list(arcs.values()), list(periods.values()), list(qualities.values()))
    plant = Instance.create(kinds, *labels, _row_counts(tables)).replace(**texts)
    listed = {"quality": list(qualities), "tank": list(tanks), "arc": list(arcs)}
    listed |= {"period": list(periods)}
    listed |= {a: tables[layout.LIST_OF[a]].rows[:n] for a, n in _row_counts(tables).items()}
    lost = {axis for axis in TABLES if not tables[layout.LIST_OF[axis]].usable}
    lost |= {"arc"} if not has_ends and cells.problems else set()
    untyped = {i for i, kind in enumerate(stated) if kind is None}
    values = Values(cells, plant, tables, listed, lost)
    values.read()
    return values.finish(untyped)
