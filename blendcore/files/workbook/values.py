"""The second pass over a workbook: its values, with the cell that each came from."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from blendcore.files.formats.grid import Cell
from blendcore.files.parsing.cells import CellReader, Unreadable, text_of
from blendcore.files.parsing.headers import Table
from blendcore.files.parsing.naming import choice
from blendcore.files.parsing.quality_units import same_unit
from blendcore.files.workbook import columns as c
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.header_units import check_quality_unit, other_unit
from blendcore.files.workbook.labels import setting_row
from blendcore.files.workbook.layout import ABOUT, LIST_OF, PLAN_COLUMNS, Sheet
from blendcore.files.workbook.places import Place, Places
from blendcore.instance.checks.flaw import Flaw
from blendcore.instance.fields import FIELDS, Kind, fields_of
from blendcore.instance.plant import Instance
from blendcore.instance.validation import flaws

_EVERY = slice(None)
_REPORTED = -1


class Values:
    """The fields of an instance while they are being filled."""

    def __init__(
        self,
        cells: CellReader,
        plant: Instance,
        tables: Mapping[Sheet, Table],
        listed: Mapping[str, list[int]],
        lost: set[str],
    ) -> None:
        """`listed` has, for each axis, the row of each position on the sheet that lists it.

        The lists of the `lost` axes could not be read, so what names their places is skipped.
        """
        self.lost = lost
        self.cells, self.plant, self.tables, self.listed = cells, plant, tables, listed
        self.kinds = plant.array("kind")
        self.values = {name: plant.array(name).copy() for name in FIELDS}
        self.places = Places(cells, plant, tables, listed, self.values)
        self.periods = self.places.names["period"]
        # Each value's cell, as a position in `sources`; 0 where no cell has set it.
        self.origins = {name: np.zeros(v.shape, np.int32) for name, v in self.values.items()}
        self.sources: list[tuple[Table, int, str] | None] = [None]

    def read(self) -> None:
        for axis, rows in self.listed.items():
            for position, row in enumerate(rows):
                table = self.tables[LIST_OF[axis]]
                self._read_row(table, row, {axis: position}, _EVERY, len(self.sources))
        self._read_settings(self.tables[ABOUT])
        keyed = (t for t in self.tables.values() if t.sheet.axes and t.usable)
        self._read_keyed([table for table in keyed if self.lost.isdisjoint(table.sheet.axes)])

    def _read_settings(self, about: Table) -> None:
        for name, column in PLAN_COLUMNS.items():
            if (row := setting_row(about, name)) is not None:
                parse = partial(self._parse, about, column, {})
                value = self.cells.read(about, row, c.SETTING_VALUE, parse, True)
                self._store(name, (), value, (about, row, "value"))

    def _read_keyed(self, tables: list[Table]) -> None:
        """Sheets whose rows name their place. Rows for some periods override those for all."""
        keyed = [(t, r, self.places.of(t, r), self._span(t, r)) for t in tables for r in t.rows]
        for for_all in (True, False):
            first = len(self.sources)
            for table, row, place, span in keyed:
                if place is not None and span is not None and (span == _EVERY) == for_all:
                    self._read_row(table, row, place, span, first)

    def _span(self, table: Table, row: int) -> slice | None:
        column = next((o for o in table.sheet.columns if o.key == "period"), None)
        bounded = table.cell(row, "last") is not None
        if column is None or not (
            bounded or column.need == "required" or table.cell(row, "period")
        ):
            return _EVERY

        def first_period(cell: Cell) -> int | slice:
            text = text_of(cell)
            if not bounded and self.periods.find(text) is None and choice(text, "period"):
                return _EVERY
            return self.cells.period(cell, self.periods)

        def last_period(cell: Cell) -> int:
            last = self.cells.period(cell, self.periods)
            if isinstance(first, int) and last < first:
                raise Unreadable("the last period comes before the first. Swap the two.")
            return last

        first = self.cells.read(table, row, column, first_period, True)
        last = self.cells.read(table, row, c.LAST_PERIOD, last_period, False) if bounded else first
        if isinstance(first, int):
            return slice(first, last + 1) if isinstance(last, int) else None
        return first

    def _read_row(self, table: Table, row: int, place: Place, span: slice, first: int) -> None:
        """Cells from `first` on in `sources` are this row's equals, which it may not overwrite."""
        columns, sheet = table.sheet.values, table.sheet
        if sheet.optional and sheet.axes and not any(table.cell(row, o.key) for o in columns):
            what = "the row changes nothing. Fill in a value, or delete the row."
            self.cells.report(table.grid.where(row), what)
            return
        self._check_unit(table, row, place)
        for column in columns:
            cell = table.cell(row, column.key)
            if cell is None and not (column.key in table.columns and self._needed(column, place)):
                continue
            index = tuple(place.get(dim, span) for dim in FIELDS[column.key].dims)
            if cell is None and column.key == "max_level" and self._keeps_nothing(place):
                self._store(column.key, index, 0.0, (table, row, column.key))
                continue
            value = self._value(table, row, column, place)
            if value is False:  # an outage is never lifted, so "no" is the same as blank
                continue
            if column.key == "max_level" and value == 0 and self._is(Kind.HEADER, place):
                continue  # true of every header
            if (earlier := int(self.origins[column.key][index].max())) >= first:
                self._report_repeat(table, row, earlier)
                return
            self._store(column.key, index, value, (table, row, column.key))
            if column.key == "min_demand" and table.cell(row, "max_demand") is None:
                self._store("max_demand", index, value, None)

    def _is(self, kind: Kind, place: Place) -> bool:
        return bool(self.kinds[place["tank"]] == kind.value)

    def _keeps_nothing(self, place: Place) -> bool:
        """A demand tank without a capacity sells only what is withdrawn, unless it has stock."""
        stocked = any(self.values[name][place["tank"]].any() for name in ("opening", "min_level"))
        return self._is(Kind.DEMAND, place) and not stocked

    def _needed(self, column: Column, place: Place) -> bool:
        tank = place.get("tank")
        if tank is None or column.key in ("arrival", "min_demand"):
            return column.need == "required"
        if column.key == "opening_quality":
            derived = self.plant.qualities[place["quality"]] in self.values["term_quality"]
            return not derived and (
                self._is(Kind.SUPPLY, place) or self.values["opening"][tank] > 0
            )
        return column.need == "required" and self.kinds[tank] in FIELDS[column.key].kinds

    def _value(self, table: Table, row: int, column: Column, place: Place) -> Any:
        if column.refers in self.lost:
            return None
        if column.unit == "quality" and table.units_of(row, column.key):
            unit, others = self._quality_unit(place), list(self.values["unit"])
            check_quality_unit(self.cells, table, row, column, unit, others)
        return self.cells.read(table, row, column, partial(self._parse, table, column, place), True)

    def _parse(self, table: Table, column: Column, place: Place, cell: Cell) -> Any:
        if column.refers:
            return self.places.label(column.refers, cell)
        unit = self.plant.amount_unit if column.unit == "amount" else ""
        if column.unit == "quality":
            unit = self._quality_unit(place)
        return self.cells.value(cell, table, column, unit)

    def _quality_unit(self, place: Place) -> str:
        """That of the row's quality, which a table's row names in one of its fields."""
        if "quality" in place:
            return str(self.values["unit"][place["quality"]])
        units = dict(zip(self.plant.qualities, self.values["unit"], strict=True))
        for axis, position in place.items():
            for field in fields_of(axis):
                if field.refers == "quality":
                    return str(units.get(self.values[field.name][position], ""))
        return ""

    def _store(
        self, name: str, index: tuple[Any, ...], value: Any, cell: tuple[Table, int, str] | None
    ) -> None:
        """Without a cell, the value is a copy of another, and its flaws need no second mention."""
        if value is not None:
            self.values[name][index] = value
        self.origins[name][index] = len(self.sources) if value is not None and cell else _REPORTED
        self.sources.append(cell)

    def _report_repeat(self, table: Table, row: int, earlier: int) -> None:
        home, first, _ = self.sources[earlier] or (table, row, "")
        other = home.grid.row_text(first) if home is table else home.grid.where(first)
        what = f"this row sets the same thing as {other}. Keep one, or join them in one row."
        self.cells.report(table.where(row, table.sheet.columns[0].key), what)

    def _check_unit(self, table: Table, row: int, place: Place) -> None:
        if cell := table.cell(row, "shown_unit"):
            shown, unit = text_of(cell), self.values["unit"][place["quality"]]
            if not same_unit(shown, unit):
                self.cells.report(table.where(row, "shown_unit"), other_unit(shown, unit))

    def finish(self, untyped: set[int]) -> Instance:
        """The instance, once each of its flaws has been reported at the cell that causes it.

        `untyped` holds the tanks whose type could not be read.
        """
        plant = self.plant.replace(**self.values)
        for flaw in flaws(plant, whole=not self.cells.problems):
            if flaw.at.get("tank") not in untyped and (where := self._where(flaw)):
                self.cells.report(where, f"for {flaw.place}, {flaw.what}")
        return plant

    def _where(self, flaw: Flaw) -> str | None:
        """None if the flaw only follows from something that has been reported."""
        origins = [int(self.origins[name][index]) for name, index in flaw.cells()]
        if _REPORTED in origins:
            return None
        if sources := [source for origin in origins if (source := self.sources[origin])]:
            latest = self.sources[max(origins)]
            same_row = len({(id(table), row) for table, row, _ in sources}) == 1
            table, row, key = sources[0] if same_row or not latest else latest
            return table.where(row, key)
        name = flaw.fields[0]
        homes = (t for t in self.tables.values() if name in (o.key for o in t.sheet.columns))
        home = next(homes, self.tables[ABOUT])
        if not home.usable:
            return None
        if (axis := home.sheet.lists) in flaw.at:
            return home.where(self.listed[axis][flaw.at[axis]], name)
        return home.grid.where()
