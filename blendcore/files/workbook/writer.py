"""Writing sheets that are pleasant to fill in: headers with units and notes, and drop-downs."""

import datetime
import io
import math
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from blendcore.files.parsing.dates import labels, sort_of
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import CHOICES, NO_LIMIT, Sheet, titles
from blendcore.files.workbook.rows import Row, unit_of
from blendcore.instance.plant import Instance

_SPARE_ROWS = 500  # drop-downs reach this far below the data
_BLUE, _GREY = "#1F4E79", "#DDE3EA"
_HEADER = {"bold": True, "text_wrap": True, "valign": "vcenter"}
_STYLES: dict[str, dict[str, Any]] = {
    "header": _HEADER | {"bg_color": _BLUE, "font_color": "#FFFFFF"},
    "optional header": _HEADER | {"bg_color": _GREY, "font_color": "#33404D"},
    "number header": _HEADER | {"bg_color": _BLUE, "font_color": "#FFFFFF", "align": "right"},
    "optional number header": _HEADER
    | {"bg_color": _GREY, "font_color": "#33404D", "align": "right"},
    "name": {"num_format": "@"},  # so that Excel leaves 007 and 1-2 alone
    "label": {"align": "left"},
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    "limit": {"align": "right"},
    "prose": {"text_wrap": True, "valign": "top", "align": "left"},
    "hint": {"text_wrap": True, "valign": "top", "font_color": "#66707A"},
    "title": {"bold": True, "valign": "top", "text_wrap": True, "bg_color": _GREY},
}


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and some floats need 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


class Book:
    """A workbook without formulas, in which all text stays text."""

    def __init__(self, plant: Instance) -> None:
        self.plant, self._file = plant, io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # repeatable bytes
        self.styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}
        dated = all(sort_of(t) == "date" and labels(str(t)) == {"": t} for t in plant.periods)
        self._dates = dated and all(len(str(t)) == 10 and str(t) > "1901" for t in plant.periods)

    def close(self) -> bytes:
        self._book.close()
        return self._file.getvalue()

    def page(self, title: str) -> Worksheet:
        page = self._book.add_worksheet(title)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        return page

    def table(self, sheet: Sheet, rows: Sequence[Row], sources: dict[str, str]) -> Worksheet:
        """`sources` gives, by axis, the range that a column's drop-down lists."""
        page = self.page(sheet.title)
        page.set_tab_color(_GREY if sheet.optional and not rows else _BLUE)
        page.freeze_panes(1, len(list(takewhile(lambda o: o.type == "name", sheet.columns))))
        page.set_row(0, 32)
        page.repeat_rows(0)
        for position, column in enumerate(sheet.columns):
            values = [row.get(column.key) for row in rows]
            self._header(page, position, column, values)
            if rule := _drop_down(column, sources):
                page.data_validation(1, position, len(rows) + _SPARE_ROWS, position, rule)
            for row, value in enumerate(values, 1):
                self.put(page, row, position, value, _style(column))
        return page

    def _header(self, page: Worksheet, position: int, column: Column, values: list[Any]) -> None:
        unit = unit_of(column, self.plant)
        title = f"{column.title} ({unit})" if unit else column.title
        unused = column.need == "optional" and all(value is None for value in values)
        style = "number header" if column.type == "number" else "header"
        self.put(page, 0, position, title, f"optional {style}" if unused else style)
        page.write_comment(0, position, column.note, {"width": 260, "height": 100})
        longest = max((len(str(value)) for value in values if isinstance(value, str)), default=0)
        width = min(40, max(14, longest + 3, len(column.title) + 3))
        page.set_column(position, position, width, self.styles.get(_style(column)))

    def put(self, page: Worksheet, row: int, column: int, value: Any, style: str = "") -> None:
        look = self.styles.get(style)
        if value is None or value == "":
            return
        if isinstance(value, bool):
            page.write_string(row, column, "yes" if value else "no", look)
        elif style == "label" and self._dates and sort_of(value) == "date":
            page.write_datetime(
                row, column, datetime.date.fromisoformat(value), self.styles["date"]
            )
        elif isinstance(value, str):
            if value.startswith("<r>") and value.endswith("</r>"):
                value += " "  # XlsxWriter would take it for its own markup, and not escape it
            page.write_string(row, column, value, look)
        elif math.isinf(value):
            page.write_string(row, column, NO_LIMIT, self.styles["limit"])
        else:
            page.write_number(row, column, _Exact(value), look)

    def guide(self, introduction: Sequence[str], sheets: Sequence[Sheet]) -> None:
        lines = []
        for sheet in sheets:
            lines += [("", "", ""), (sheet.title, sheet.purpose, "title")]
            lines += [(column.title, column.note, "prose") for column in sheet.columns]
        self.guide_page(introduction, lines)

    def guide_page(self, introduction: Sequence[str], more: list[tuple[str, str, str]]) -> None:
        """Each of the further lines has a title, a text and a style."""
        page = self.page("Guide")
        page.hide_gridlines(2)
        page.set_column(0, 0, 24)
        page.set_column(1, 1, 105)
        lines = [("How to fill this in", " ", "header"), *(("", t, "prose") for t in introduction)]
        for row, (left, right, style) in enumerate(lines + more):
            self.put(page, row, 0, left, style)
            self.put(page, row, 1, right, style)
            page.set_row(row, 18 + 15 * (len(right) // 105))


def _style(column: Column) -> str:
    return {"name": "name", "period": "label"}.get(column.type, "")


def _drop_down(column: Column, sources: dict[str, str]) -> dict[str, Any] | None:
    if column.type in ("flag", "choice"):
        words = CHOICES["flag" if column.type == "flag" else column.key]
        return {"validate": "list", "source": list(titles(words).values())}
    if source := sources.get(column.refers):
        # Only a suggestion, since "all" is allowed and a tank may be listed afterwards.
        return {"validate": "list", "source": source, "show_error": False}
    return None
