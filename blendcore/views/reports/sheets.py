"""Formatted worksheets. Text is always written as text, so nothing becomes a formula or a link."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from blendcore.views import figures
from blendcore.views.figures import Style

_INK, _SOFT, _LINE, _ACCENT = "#1c2533", "#5b6778", "#dfe4ec", "#2463bd"
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"font_size": 18, "bold": True},
    "heading": {"font_size": 13, "bold": True},
    "soft": {"font_color": _SOFT},
    "plain": {},
    "good": {"bg_color": "#e3f3f0"},
    "open": {"bg_color": "#fbf0df"},
    "bad": {"bg_color": "#fbe7ea"},
}
_CELL = {"bottom": 1, "bottom_color": _LINE, "valign": "top", "indent": 1}
_HEADER = _CELL | {"bold": True, "font_color": "#ffffff", "bg_color": _ACCENT, "text_wrap": True}
_WIDEST = 48  # characters
_LONGEST_TEXT = 32_767  # what a cell holds
_TALLEST = 400  # points; Excel allows no taller row
_ROW_PIXELS = 24


class Book:
    def __init__(self, title: str) -> None:
        self._buffer = io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.workbook = xlsxwriter.Workbook(self._buffer, options)
        self.workbook.set_properties({"title": "".join(filter(str.isprintable, title))[:255]})
        self._formats: dict[str, Any] = {}

    def format(self, **look: Any) -> Any:
        key = repr(sorted(look.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"font_color": _INK} | look)
        return self._formats[key]

    def content(self) -> bytes:
        self.workbook.close()
        return self._buffer.getvalue()


class Sheet:
    """A worksheet filled from the top down. `frames` are the tables whose widths it must suit."""

    def __init__(self, book: Book, name: str, frames: Sequence[pd.DataFrame] = ()) -> None:
        self._book, self._row = book, 0
        self._sheet = book.workbook.add_worksheet(name)
        self._sheet.hide_gridlines(2)
        self._sheet.set_landscape()
        self._sheet.set_paper(9)  # A4
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_footer("&L&A&RPage &P of &N")
        self._widths = _widths(frames)
        for column, width in enumerate(self._widths):
            self._sheet.set_column(column, column, width)

    def _string(self, column: int, text: str, style: Any) -> None:
        text = text.encode(errors="replace").decode()[:_LONGEST_TEXT]
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for XML
            text += " "
        self._sheet.write_string(self._row, column, text, style)

    def say(self, text: str, look: str = "plain", **extra: Any) -> None:
        """A paragraph across the sheet. A long one takes several rows."""
        settings: dict[str, Any] = _LOOKS[look] | {"text_wrap": True, "valign": "vcenter"} | extra
        style, size = self._book.format(**settings), settings.get("font_size", 11)
        per_line = int(sum(self._widths) * 11 / size)
        for paragraph in text.splitlines():
            for piece in textwrap.wrap(paragraph, 15 * per_line) or [""]:
                self._sheet.merge_range(self._row, 0, self._row, len(self._widths) - 1, "", style)
                self._string(0, piece, style)
                lines = max(len(textwrap.wrap(piece, per_line)), 1)
                self._sheet.set_row(self._row, min(1.4 * size * lines + 6, _TALLEST))
                self._row += 1

    def skip(self) -> None:
        self._row += 1

    def table(self, frame: pd.DataFrame, alone: bool = False) -> None:
        """Write a table. One that has the sheet to itself gets filters and a frozen header."""
        styles, largest = zip(*(figures.rounding_of(frame, c) for c in frame.columns), strict=True)
        for column, (title, style) in enumerate(zip(frame.columns, styles, strict=True)):
            align = "left" if style == Style.TEXT else "right"
            self._string(column, title, self._book.format(**_HEADER, align=align))
        lines = max(
            len(textwrap.wrap(t, int(w) - 3)) for t, w in zip(frame, self._widths, strict=False)
        )
        self._sheet.set_row(self._row, 15 * lines + (18 if alone else 4))
        if alone:
            self._sheet.autofilter(self._row, 0, self._row + len(frame), len(styles) - 1)
            self._sheet.freeze_panes(self._row + 1, 0)
            self._sheet.repeat_rows(self._row)
        self._row += 1
        for cells in frame.itertuples(index=False):
            for column, cell in enumerate(cells):
                self._cell(column, cell, styles[column], largest[column])
            self._row += 1
        self.skip()

    def _cell(self, column: int, value: Any, style: Style, largest: float) -> None:
        if figures.is_missing(value) or value == "":
            self._sheet.write_blank(self._row, column, None, self._book.format(**_CELL))
        elif style in figures.WORDS:
            align = "left" if style == Style.TEXT else "right"
            self._string(
                column, str(value), self._book.format(**_CELL, align=align, text_wrap=True)
            )
        else:
            places = figures.decimals(value, style, largest)
            if style in figures.ROUNDED_UP:  # a number format would round to the nearest
                value = float(figures.rounded(value, places, up=True))
            shape = "#,##0" + ("." + "0" * places if places else "")
            look = self._book.format(**_CELL, align="right", num_format=shape)
            self._sheet.write_number(self._row, column, value, look)

    def image(self, png: bytes, scale: float, description: str) -> None:
        """A picture drawn at `scale` times its size. In print, it ends its page."""
        zoom = 72 / 96 / scale  # the file has 72 dots to the inch, and a sheet 96
        options = {"image_data": io.BytesIO(png), "x_scale": zoom, "y_scale": zoom}
        description = "".join(filter(str.isprintable, description))
        self._sheet.insert_image(self._row, 0, "chart.png", options | {"description": description})
        height = int.from_bytes(png[20:24]) / scale  # from the PNG's header
        for _ in range(math.ceil(height / _ROW_PIXELS) + 1):
            self._sheet.set_row_pixels(self._row, _ROW_PIXELS)
            self.skip()
        self._sheet.set_portrait()
        self._sheet.set_h_pagebreaks([*self._sheet.hbreaks, self._row])


def _widths(frames: Sequence[pd.DataFrame]) -> list[float]:
    """Widths that suit every table, with spare columns where they are narrower than a page."""
    widths: dict[int, float] = {}
    for frame in frames:
        for i, (title, cells) in enumerate(figures.as_text(frame).items()):
            needed = max(10, len(title) / 2, *map(len, title.split()), *map(len, cells)) + 4
            widths[i] = max(widths.get(i, 0), min(needed, _WIDEST))
    spare = max(math.ceil((108 - sum(widths.values())) / 12), 0)
    return [*widths.values(), *[12.0] * spare]
