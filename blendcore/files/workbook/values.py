"""The second pass over a workbook: its values, with the cell that each came from."""

from typing import Any

import numpy as np

from blendcore.files.formats.grid import Cell
from blendcore.files.parsing.cells import CellReader, Names, Unreadable, text_of
from blendcore.files.parsing.headers import Table
from blendcore.files.parsing.naming import choice
from blendcore.files.workbook import columns as c
from blendcore.files.workbook import layout
from blendcore.files.workbook.columns import Column
from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import folded, quoted
from blendcore.instance.plant import Instance
from blendcore.instance.validation import flaws

Place = dict[str, int]  # a position on each dimension but the period
_EVERY = slice(None)
_REPORTED = -1


class Values:
    """The fields of an instance while they are being filled."""

    def __init__(self, cells: CellReader, plant: Instance, untyped: set[int]) -> None:
        """`untyped` holds the tanks whose type could not be read."""
        self.cells, self.plant, self.untyped = cells, plant, untyped
        self.kinds = plant.data["kind"].values
        self.tanks = Names("tank", plant.tanks, "Tanks")
        self.qualities = Names("quality", plant.qualities, "Qualities")
        self.periods = Names("period", plant.periods, "Periods")
        self.arcs = {
            (self.tanks.exact[origin], self.tanks.exact[destination]): i
            for i, (origin, destination) in enumerate(plant.arcs)
        }
        self.values = {name: plant.array(name).copy() for name in FIELDS}
        # Each value's cell, as a position in `sources`; 0 where no cell has set it.
        self.origins = {name: np.zeros(v.shape, np.int32) for name, v in self.values.items()}
        self.sources: list[tuple[Table, int, str] | None] = [None]

    def read_listed(self, table: Table, dim: str, rows: list[int]) -> None:
        """The sheet that lists the tanks, connections or qualities."""
        for position, row in enumerate(rows):
            self._read_row(table, row, {dim: position}, _EVERY, len(self.sources))

    def read_keyed(self, table: Table) -> None:
        """A sheet whose rows name their place. Rows for some periods override those for all."""
        keyed = [(row, self._place(table, row), self._span(table, row)) for row in table.rows]
        for for_all in (True, False):
            first = len(self.sources)
            for row, place, span in keyed:
                if place is not None and span is not None and (span == _EVERY) == for_all:
                    self._read_row(table, row, place, span, first)

    def _place(self, table: Table, row: int) -> Place | None:
        place: dict[str, Any] = {}
        for column in table.sheet.columns:
            if column.type == "name":
                names = self.qualities if column.key == "quality" else self.tanks
                place[column.key] = self.cells.read(table, row, column, names.position, True)
        if None in place.values():
            return None
        if "origin" not in place:
            return place
        if (ends := (place["origin"], place["destination"])) in self.arcs:
            return {"arc": self.arcs[ends]}
        name = " to ".join(quoted(self.plant.tanks[end]) for end in ends)
        what = f'there is no connection {name}. Add it to "Connections", or correct the names.'
        self.cells.report(table.where(row, "origin"), what)
        return None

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
        columns = table.sheet.values
        if table.sheet.optional and not any(table.cell(row, column.key) for column in columns):
            what = "the row changes nothing. Fill in a value, or delete the row."
            self.cells.report(table.grid.where(row), what)
        self._check_unit(table, row, place)
        for column in columns:
            cell = table.cell(row, column.key)
            if cell is None and not (column.key in table.columns and self._needed(column, place)):
                continue
            index = tuple(place.get(dim, span) for dim in FIELDS[column.key].dims)
            value = self._value(table, row, column, place)
            if value is False:  # an outage is never lifted, so "no" is the same as blank
                continue
            if (earlier := int(self.origins[column.key][index].max())) >= first:
                self._report_repeat(table, row, earlier)
                return
            self._store(column.key, index, value, (table, row, column.key))
            if column.key == "min_demand" and table.cell(row, "max_demand") is None:
                self._store("max_demand", index, value, None)

    def _needed(self, column: Column, place: Place) -> bool:
        tank = place.get("tank")
        if tank is None or column.key in ("arrival", "min_demand"):
            return column.need == "required"
        if column is c.ASSAY:
            return self.kinds[tank] == "supply" or self.values["opening"][tank] > 0
        return column.need == "required" and self.kinds[tank] in FIELDS[column.key].kinds

    def _value(self, table: Table, row: int, column: Column, place: Place) -> Any:
        unit = self.plant.amount_unit if column.unit == "amount" else ""
        if column.unit == "quality":
            unit = self.values["unit"][place["quality"]]
        return self.cells.read(
            table, row, column, lambda cell: self.cells.value(cell, table, column, unit), True
        )

    def _store(
        self, name: str, index: tuple[Any, ...], value: Any, cell: tuple[Table, int, str] | None
    ) -> None:
        """Without a cell, the value is a copy of another, and its flaws need no second mention."""
        if value is not None:
            self.values[name][index] = value
        self.origins[name][index] = len(self.sources) if value is not None and cell else _REPORTED
        self.sources.append(cell)

    def _report_repeat(self, table: Table, row: int, earlier: int) -> None:
        source = self.sources[earlier]
        other = table.grid.row_text(source[1] if source else row)
        what = f"this row sets the same thing as {other}. Keep one, or join them in one row."
        self.cells.report(table.where(row, table.sheet.columns[0].key), what)

    def _check_unit(self, table: Table, row: int, place: Place) -> None:
        if cell := table.cell(row, "shown_unit"):
            shown, unit = text_of(cell), self.values["unit"][place["quality"]]
            if folded(shown) != folded(unit):
                self.cells.report(
                    table.where(row, "shown_unit"),
                    f'the unit is {quoted(shown)} here and {quoted(unit)} in "Qualities". '
                    "Nothing is converted: give the figure in that unit, and correct this cell.",
                )

    def finish(self, tables: dict[layout.Sheet, Table]) -> Instance:
        """The instance, once each of its flaws has been reported at the cell that causes it."""
        plant = self.plant.replace(**self.values)
        for flaw in flaws(plant, whole=not self.cells.problems):
            origins = [int(self.origins[name][index]) for name, index in flaw.cells()]
            if _REPORTED in origins or flaw.at.get("tank") in self.untyped:
                continue
            what = f"for {flaw.place}, {flaw.what}"
            sources = [source for origin in origins if (source := self.sources[origin])]
            if sources:
                latest = self.sources[max(origins)]
                same_row = len({(id(table), row) for table, row, _ in sources}) == 1
                table, row, key = sources[0] if same_row or not latest else latest
                self.cells.report(table.where(row, key), what)
                continue
            home = next(
                t for t in tables.values() if flaw.fields[0] in (o.key for o in t.sheet.values)
            )
            if home.usable:
                self.cells.report(home.grid.where(), what)
        return plant
