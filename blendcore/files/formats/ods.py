"""The cells of an OpenDocument spreadsheet.

Calamine reads the values. It does not give formats, fonts, errors or merged cells, and it lays
out every repeat, so the XML is searched for those first.
"""

import re
from bisect import bisect_right
from collections.abc import Callable
from typing import Any

from blendcore.files.formats.calamine import Page, grids_of
from blendcore.files.formats.grid import Budget, Grid
from blendcore.files.formats.limits import ENCRYPTED, check_cells, refusal
from blendcore.files.formats.looks import Font, Look
from blendcore.files.formats.zip_archive import Archive, Attributes

_MANIFEST = "META-INF/manifest.xml"
_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
_CELLS = ("table-cell", "covered-table-cell")
_DRAWINGS = ("annotation", "frame", "custom-shape", "shapes")
_DEFAULT = "table:default-cell-style-name"
_LINE_THROUGH = ("style:text-line-through-style", "style:text-line-through-type")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_LONGEST_GAP = 100
_MOST_PARENTS = 20
_INDENT = re.compile(rb">\s+(?=</?table:)")  # calamine takes it for a cell


def ods_grids(archive: Archive, wanted: Callable[[str], bool]) -> list[Grid]:
    """Every sheet; of those not wanted, only the first rows."""
    if archive.find(_MANIFEST) and b"encryption-data" in archive.read(_MANIFEST):
        raise refusal(archive.filename, ENCRYPTED)
    xml = archive.read("content.xml")
    check_cells(xml.count(b"office:value-type="), archive.filename)
    scan = _Scan(Budget(archive.filename), wanted)
    if archive.find("styles.xml"):
        archive.walk(archive.read("styles.xml"), scan.style)
    archive.walk(xml, scan.start, scan.end, scan.text)
    parts = {"mimetype": _TYPE, _MANIFEST: b"<manifest/>", "content.xml": _INDENT.sub(b">", xml)}
    return grids_of(parts, scan.pages, archive.filename)


class _Scan:
    def __init__(self, budget: Budget, wanted: Callable[[str], bool]) -> None:
        self.budget, self.wanted = budget, wanted
        self.pages: dict[str, Page] = {}
        self.page = Page("", False)
        self.styles: dict[tuple[str, str], dict[str, Any]] = {}
        self.declared: dict[str, Any] = {}  # of the style that is being read
        self.row = self.column = self.drawings = 0
        self.row_attributes: Attributes = {}
        self.column_ends: list[int] = []
        self.column_styles: list[str] = []
        self.cell: Attributes = {}
        self.fonts: list[Font] = []  # of the open paragraph, and of the spans in it
        self.runs: list[tuple[str, Font]] = []

    def style(self, tag: str, attributes: Attributes) -> None:
        if tag.endswith("style"):
            self.declared = {"parent": attributes.get("style:parent-style-name")}
            key = attributes.get("style:family", ""), attributes.get("style:name", "")
            self.styles[key] = self.declared
        elif tag == "text-properties":
            if lines := [attributes[key] for key in _LINE_THROUGH if key in attributes]:
                self.declared["struck"] = "none" not in lines
            if position := attributes.get("style:text-position"):
                level = re.match(r"-?0+(\.0*)?%", position)
                self.declared["shift"] = 0 if level else 1 + position.startswith(("sub", "-"))

    def _font(self, family: str, name: str, outer: Font) -> Font:
        found: dict[str, Any] = {}
        for _ in range(_MOST_PARENTS):
            if not (style := self.styles.get((family, name))):
                break
            found, name = style | found, style["parent"]
        return Font(found.get("struck", outer.struck), found.get("shift", outer.shift))

    def _cell_font(self) -> Font:
        name = self.cell.get("table:style-name") or self.row_attributes.get(_DEFAULT)
        of_column = self.column_styles[(i := bisect_right(self.column_ends, self.column)) : i + 1]
        return self._font("table-cell", name or "".join(of_column), Font())

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _DRAWINGS or self.drawings:
            self.drawings += tag in _DRAWINGS
        elif tag in _CELLS:
            self.cell, self.runs = attributes, []
        elif tag == "p":
            self.fonts = [self._cell_font()]
            self.text("\n" if self.runs else "")
        elif tag == "span" and self.fonts:
            name = attributes.get("text:style-name", "")
            self.fonts.append(self._font("text", name, self.fonts[-1]))
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(_count(attributes, "text:c"), _LONGEST_GAP))
        elif tag == "table-row":
            self.column, self.row_attributes = 0, attributes
        elif tag == "table-column":
            count = _count(attributes, "table:number-columns-repeated")
            self.column_ends.append(sum(self.column_ends[-1:]) + count)
            self.column_styles.append(attributes.get(_DEFAULT, ""))
        elif tag == "table":
            name = attributes.get("table:name", "")
            self.page = self.pages[name] = Page(name, self.wanted(name))
            self.row, self.column_ends, self.column_styles = 0, [], []
        else:
            self.style(tag, attributes)

    def text(self, piece: str) -> None:
        if self.fonts and not self.drawings:
            self.runs.append((piece, self.fonts[-1]))

    def end(self, tag: str) -> None:
        if self.drawings:
            self.drawings -= tag in _DRAWINGS
        elif tag in ("p", "span"):
            del self.fonts[-1:]
        elif tag in _CELLS:
            across = _count(self.cell, "table:number-columns-repeated")
            if self.runs or "office:value-type" in self.cell or "table:formula" in self.cell:
                self._put(across)
            self.column += across
        elif tag == "table-row":
            self.row += _count(self.row_attributes, "table:number-rows-repeated")

    def _put(self, across: int) -> None:
        look, down = self._look(), _count(self.row_attributes, "table:number-rows-repeated")
        self.budget.spend(down * across)
        for row in range(self.row, self.row + down):
            for column in range(self.column, self.column + across):
                self.page.looks[row, column] = look
        bottom = self.row + _count(self.cell, "table:number-rows-spanned") - 1
        right = self.column + _count(self.cell, "table:number-columns-spanned") - 1
        if (bottom, right) != (self.row, self.column):
            self.page.merged.append((self.row, self.column, bottom, right))

    def _look(self) -> Look:
        cell, shown = self.cell, "".join(piece for piece, _ in self.runs)
        formula, font = "table:formula" in cell, self._cell_font()
        if cell.get("calcext:value-type") == "error" or (
            formula and re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown)
        ):
            return Look(font=font, error=shown or "#ERROR")
        if formula and not (self.runs or any(key.endswith("value") for key in cell)):
            return Look(font=font, unsaved=True)
        if shown.strip() and all(own.struck for piece, own in self.runs if piece.strip()):
            font = Font(struck=True)  # a number has no runs of its own
        if clock := _DURATION.match(cell.get("office:time-value", "")):
            return Look(
                font=font, seconds=3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
            )
        return Look(_number_format(cell, shown), font, tuple(self.runs))


def _number_format(cell: Attributes, shown: str) -> str:
    """One of Excel's that would show a number in this way."""
    if cell.get("office:value-type") == "percentage":
        return "0%"
    if re.fullmatch(r"0\d{1,20}", shown):
        return "0" * len(shown)
    unit = re.fullmatch(r'[-\d.,\s]{1,40}([^\d"][^"]{0,40})', shown)
    return f'0"{unit[1]}"' if unit and cell.get("office:value-type") == "float" else ""


def _count(attributes: Attributes, key: str) -> int:
    count = int(attributes.get(key, 1))
    if not 1 <= count < 2**31:
        raise ValueError(key)
    return count
