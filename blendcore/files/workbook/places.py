"""Finding what a row is about: a tank, a connection, a quality or a row of another sheet."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from blendcore.files.formats.grid import Cell
from blendcore.files.parsing.cells import CellReader, Names, text_of
from blendcore.files.parsing.headers import Table
from blendcore.files.workbook.columns import Column, place_columns
from blendcore.files.workbook.layout import LIST_OF, Sheet
from blendcore.instance.fields import FIELDS, TABLES, keys_of, noun_of
from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Instance

Place = dict[str, int]  # a position on each axis of a row


class Places:
    def __init__(
        self,
        cells: CellReader,
        plant: Instance,
        tables: Mapping[Sheet, Table],
        listed: Mapping[str, list[int]],
        values: Mapping[str, np.ndarray],
    ) -> None:
        """`values` must hold the tables' keys by the time that `of` is called."""
        self._cells, self._plant, self._values = cells, plant, values
        self._labels = {axis: plant.labels(axis) for axis in ("tank", "quality", "period")}
        for axis in TABLES:
            if f"{axis}_name" in FIELDS:
                named = (tables[LIST_OF[axis]].cell(row, f"{axis}_name") for row in listed[axis])
                self._labels[axis] = [text_of(cell) if cell else "" for cell in named]
        self.names = {
            axis: Names(noun_of(axis), labels, LIST_OF[axis].title)
            for axis, labels in self._labels.items()
        }
        self._positions: dict[str, dict[tuple[Any, ...], int]] = {}

    def label(self, axis: str, cell: Cell) -> str:
        """The label that a cell refers to, as its own list spells it."""
        names = self.names[axis]
        found = self._cells.period(cell, names) if axis == "period" else names.position(cell)
        return self._labels[axis][found]

    def of(self, table: Table, row: int) -> Place | None:
        """The row's place, or None if that has been reported."""
        place = {axis: self._position(table, row, axis) for axis in table.sheet.axes}
        found = {axis: position for axis, position in place.items() if position is not None}
        return found if found == place else None

    def _position(self, table: Table, row: int, axis: str) -> int | None:
        columns = place_columns(axis)
        keys = tuple(self._key(table, row, column) for column in columns)
        if None in keys:
            return None
        if axis not in self._positions:
            self._positions[axis] = {key: i for i, key in enumerate(self._keys(axis))}
        if keys not in self._positions[axis]:
            name = (" to " if axis == "arc" else " with ").join(map(quoted, keys))
            what = (
                f"there is no {noun_of(axis)} {name}. "
                f'Add it to "{LIST_OF[axis].title}", or correct the names.'
            )
            self._cells.report(table.where(row, columns[0].key), what)
        return self._positions[axis].get(keys)

    def _key(self, table: Table, row: int, column: Column) -> Any:
        if column.need != "required" and table.cell(row, column.key) is None:
            return ""
        parse = partial(self.label, column.refers) if column.refers else text_of
        return self._cells.read(table, row, column, parse, True)

    def _keys(self, axis: str) -> list[tuple[Any, ...]]:
        if axis in TABLES:
            return list(zip(*(self._values[key.name] for key in keys_of(axis)), strict=True))
        return list(self._plant.arcs) if axis == "arc" else [(x,) for x in self._labels[axis]]
