"""Holding the units that headers and number formats name against those of the plan."""

import re

from blendcore.files.parsing.cells import CellReader
from blendcore.files.parsing.headers import Table
from blendcore.files.parsing.quality_units import contradicts, same_unit
from blendcore.files.parsing.units import UnitCheck, units_in
from blendcore.files.workbook.columns import Column
from blendcore.instance.phrases import quoted

_PERCENT = re.compile("%|percent")


def check_units(cells: CellReader, *stated: str) -> None:
    """For all but qualities, whose unit depends on the row."""
    check = UnitCheck(*stated)
    for table in cells.tables:
        for column in table.sheet.columns:
            if column.type != "number" or column.unit == "quality":
                continue
            units = (found for row in table.rows for found in table.units_of(row, column.key))
            for stated_unit in dict.fromkeys(units):
                source = "its format" if stated_unit.by == "format" else "the header"
                if what := _problem(check, column, stated_unit.text, source):
                    cells.report(table.where_stated(stated_unit), what)


def _problem(check: UnitCheck, column: Column, unit: str, source: str) -> str | None:
    if column.unit not in ("", "share"):
        spelt = re.sub(r"\bmin\b", "minutes", unit) if column.unit == "time" else unit
        return check.problem(spelt, source)
    named = [word for *_, word in units_in(unit) if not (column.unit and _PERCENT.match(word))]
    if named:
        kind = "a fraction or a percentage" if column.unit else "a plain number"
        return f'{source} says "{named[0]}", but "{column.title}" is {kind}. Give it as that.'
    return None


def check_quality_unit(
    cells: CellReader, table: Table, row: int, column: Column, unit: str, others: list[str]
) -> None:
    """Beside a quality's name, any remark is its unit. Beside "Max", it may be something else."""
    for stated in table.units_of(row, column.key):
        differs = stated.by == "label" and unit and not same_unit(stated.text, unit)
        if differs or contradicts(stated.text, unit, others):
            cells.report(table.where_stated(stated), other_unit(stated.text, unit))


def other_unit(shown: str, unit: str) -> str:
    return (
        f'the unit is {quoted(shown.strip(" ()[],"))} here and {quoted(unit)} in "Qualities". '
        "Nothing is converted: give the figure in that unit, and correct this cell."
    )
