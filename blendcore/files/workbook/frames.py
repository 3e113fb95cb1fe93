"""The workbook's sheets as data frames, for editing an instance in the browser."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd

from blendcore.files.formats.grid import Budget, Cell, Grid
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import ABOUT, CHOICES, NO_LIMIT, SHEETS, titles
from blendcore.files.workbook.reader import instance_from
from blendcore.files.workbook.rows import sheet_rows, unit_of
from blendcore.instance.fields import FIELDS
from blendcore.instance.plant import Instance

_SOURCE = "the edited tables"
_OF_FILES = ("version", "decimal_mark")


@dataclass(frozen=True)
class ColumnHelp:
    type: Literal["text", "number", "flag", "choice"]
    note: str
    unit: str
    optional: bool
    choices: tuple[str, ...]


@dataclass(frozen=True)
class TableHelp:
    purpose: str
    optional: bool
    columns: dict[str, ColumnHelp]


def to_tables(instance: Instance) -> dict[str, pd.DataFrame]:
    """A frame for each sheet. In numbers, NaN is a blank. A column that needs the words
    "no limit" holds its numbers as text."""
    rows_of = sheet_rows(instance)
    rows_of[ABOUT] = [row for row in rows_of[ABOUT] if row["key"] not in _OF_FILES]
    return {
        sheet.title: pd.DataFrame(
            {o.title: _series(o, [row.get(o.key) for row in rows]) for o in sheet.columns}
        )
        for sheet, rows in rows_of.items()
    }


def from_tables(tables: Mapping[str, pd.DataFrame]) -> Instance:
    """The instance, validated as an upload is. Problems count rows from 1."""
    grids, budget = [], Budget(_SOURCE)
    for title, frame in tables.items():
        grid = Grid(title, budget, "Table")
        for row, values in enumerate([frame.columns, *frame.itertuples(index=False)]):
            for column, value in enumerate(values):
                if cell := _cell(value):
                    grid.put(row, column, cell)
        grids.append(grid)
    return instance_from(grids, _SOURCE, is_file=False)


def table_help(instance: Instance) -> dict[str, TableHelp]:
    """What an editor needs to present each table of `to_tables`."""
    return {
        sheet.title: TableHelp(
            sheet.purpose,
            sheet.optional and sheet is not ABOUT,
            {column.title: _help(column, instance) for column in sheet.columns},
        )
        for sheet in SHEETS
    }


def _help(column: Column, plant: Instance) -> ColumnHelp:
    choices = tuple(titles(CHOICES[column.key]).values()) if column.type == "choice" else ()
    type_ = "text" if column.type == "name" or column.type == "period" else column.type
    return ColumnHelp(
        type_, column.note, unit_of(column, plant), column.need == "optional", choices
    )


def _series(column: Column, values: list[Any]) -> pd.Series:
    if column.type == "number" and _needs_words(column, values):
        return pd.Series(list(map(_limit_text, values)), dtype="string")
    if column.type == "number":
        return pd.Series(values, dtype=float)
    if column.type == "flag":
        return pd.Series([bool(value) for value in values], dtype=bool)
    return pd.Series(list(map(_text, values)), dtype="string")


def _needs_words(column: Column, values: list[Any]) -> bool:
    """Whether it holds "no limit", or a blank in it is not the way to say that."""
    field = FIELDS[column.key]
    blank_is_limit = column.need == "required" or field.default == 0
    return (field.limit == "max" and blank_is_limit) or any(v and math.isinf(v) for v in values)


def _limit_text(value: float | None) -> str | None:
    if value is None:
        return None
    return NO_LIMIT if math.isinf(value) else f"{value:,}".removesuffix(".0")


def _text(value: Any) -> str | None:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return None if value is None else str(value)


def _cell(value: Any) -> Cell | None:
    if pd.isna(value) is True:
        return None
    if isinstance(value, bool | np.bool_):
        return Cell(True) if value else None  # a box that is not ticked is a blank
    if isinstance(value, Real):
        return Cell(float(value))
    return Cell(value if isinstance(value, datetime.datetime) else str(value))
