"""A script that prints the cells of the .xls workbook on standard input, as JSON.

xlrd lays out whole sheets, and can loop on a damaged file, so it runs where it can be stopped.
The script imports nothing of blendcore, which keeps its start quick.
"""

import io
import json
import sys
from typing import Any

import xlrd


def _sheets(content: bytes, most_cells: int) -> dict[str, Any]:
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),
    )
    formats = [getattr(book.format_map.get(xf.format_key), "format_str", "") for xf in book.xf_list]
    sheets, count = [], 0
    for index in range(book.nsheets):
        sheet, cells = book.sheet_by_index(index), []
        for row in range(sheet.nrows):
            kinds, values = sheet.row_types(row), sheet.row_values(row)
            for column in (i for i, value in enumerate(values) if value != ""):
                kind, value = kinds[column], values[column]
                if kind == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code.get(value, "#ERROR")
                cells.append((row, column, kind, value, sheet.cell_xf_index(row, column)))
            if count + len(cells) > most_cells:
                return {"count": count + len(cells)}
        count += len(cells)
        sheets.append({"name": sheet.name, "cells": cells, "merged": sheet.merged_cells})
        book.unload_sheet(index)
    return {"count": count, "sheets": sheets, "formats": formats, "from_1904": bool(book.datemode)}


if __name__ == "__main__":
    try:
        answer = _sheets(sys.stdin.buffer.read(), int(sys.argv[1]))
    except xlrd.XLRDError as error:
        answer = {"error": str(error)}
    sys.stdout.write(json.dumps(answer))
