"""A script that prints, as JSON, what a library reads from the workbook on standard input.

Both libraries lay out whole sheets, and a damaged file can make them abort or fill the memory, so
they run where they can be stopped. The script imports nothing of blendcore, to start quickly.
"""

import datetime
import io
import json
import sys
from typing import Any


class _TooMany(Exception):
    pass


def _calamine(content: bytes, names: list[str]) -> list[Any]:
    """For each sheet, the row, column and value of its filled cells."""
    from python_calamine import CalamineWorkbook

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}
    for name in names:
        sheet = book.get_sheet_by_name(name)
        top, left = sheet.start or (0, 0)
        sheets[name] = [
            (row, column, value)
            for row, values in enumerate(sheet.to_python(), top)
            for column, value in enumerate(values, left)
            if value != ""
        ]
    return list(sheets.items())


def _xlrd(content: bytes, most_cells: int) -> dict[str, Any]:
    """Calamine reads .xls too, but not its fonts and formats, which xlrd gives with the values."""
    import xlrd

    cells: dict[int, list[Any]] = {}
    count = 0

    def keep(sheet: Any, row: int, column: int, kind: int | None, value: Any, style: int) -> None:
        """Stands in for xlrd's own store, which keeps empty cells and has no limit."""
        nonlocal count
        if value != "":
            if (count := count + 1) > most_cells:
                raise _TooMany
            error = kind == xlrd.XL_CELL_ERROR and xlrd.error_text_from_code.get(value, "#ERROR")
            value = bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value
            cells.setdefault(sheet.number, []).append((row, column, value, style, error))

    xlrd.sheet.Sheet.put_cell_ragged = keep
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # some exporters let two streams share a sector
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        return {"error": str(error)}
    except _TooMany:
        return {"count": count}
    return {
        "from_1904": bool(book.datemode),
        "fonts": [(bool(font.struck_out), font.escapement) for font in book.font_list],
        "codes": [(key, entry.format_str) for key, entry in book.format_map.items()],
        "styles": [(style.format_key, style.font_index) for style in book.xf_list],
        "sheets": [
            {
                "name": sheet.name,
                "cells": cells.get(sheet.number, []),
                "runs": list(sheet.rich_text_runlist_map.items()),
                "merged": sheet.merged_cells,
            }
            for sheet in book.sheets()
        ],
    }


def _moment(value: datetime.date | datetime.time | datetime.timedelta) -> dict[str, Any]:
    if isinstance(value, datetime.timedelta):
        return {"seconds": value.total_seconds()}
    return {"time" if isinstance(value, datetime.time) else "date": value.isoformat()}


if __name__ == "__main__":
    library, argument, paths = json.loads(sys.stdin.buffer.readline())
    sys.path += paths
    read: Any = {"calamine": _calamine, "xlrd": _xlrd}[library]
    sys.stdout.write(json.dumps(read(sys.stdin.buffer.read(), argument), default=_moment))
