"""The cells of an OpenDocument spreadsheet, streamed so that repeats are counted, not laid out."""

import datetime
import re
from collections.abc import Callable

from blendcore.files.formats.grid import HEADER_ROWS, UNSAVED, Budget, Cell, Grid, Range, error_cell
from blendcore.files.formats.limits import check_cells, refusal
from blendcore.files.formats.zip_archive import ENCRYPTED, Archive, Attributes
from blendcore.instance.phrases import tidy

_MANIFEST = "META-INF/manifest.xml"
_CELLS = ("table-cell", "covered-table-cell")
_DRAWINGS = ("annotation", "frame", "custom-shape", "shapes")
_LONGEST_GAP = 100


def ods_grids(archive: Archive, wanted: Callable[[str], bool]) -> list[Grid]:
    """Every sheet; of those not wanted, only the first rows."""
    if _MANIFEST in archive.names and b"encryption-data" in archive.read(_MANIFEST):
        raise refusal(archive.filename, ENCRYPTED)
    xml = archive.read("content.xml")
    check_cells(xml.count(b"office:value-type="), archive.filename)
    content = _Content(Budget(archive.filename), wanted)
    archive.walk(xml, content.start, content.end, content.text)
    return content.grids


def _cell(attributes: Attributes, shown: str) -> Cell:
    kind = attributes.get("office:value-type")
    formula = "table:formula" in attributes
    if attributes.get("calcext:value-type") == "error" or (
        formula and re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown)
    ):
        return error_cell(shown)
    if kind in ("float", "percentage", "currency") and "office:value" in attributes:
        width = len(shown) if re.fullmatch(r"0\d{1,20}", shown) else 0
        percent = kind == "percentage"
        return Cell(float(attributes["office:value"]), percent, width)
    if kind == "date":
        return Cell(datetime.datetime.fromisoformat(attributes["office:date-value"]))
    if kind == "boolean":
        return Cell(attributes["office:boolean-value"] == "true")
    if clock := re.match(
        r"PT([01]?\d|2[0-3])H(\d+)M(\d+)", attributes.get("office:time-value", "")
    ):
        return Cell(datetime.time(int(clock[1]), int(clock[2]), int(clock[3])))
    return Cell(attributes.get("office:string-value") or shown)


class _Content:
    def __init__(self, budget: Budget, wanted: Callable[[str], bool]) -> None:
        self.budget, self.wanted = budget, wanted
        self.grids: list[Grid] = []
        self.merged: list[Range] = []
        self.row = self.column = self.drawings = 0
        self.repeat, self.whole, self.in_paragraph = 1, True, False
        self.attributes: Attributes = {}
        self.paragraphs: list[list[str]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _DRAWINGS or self.drawings:
            self.drawings += tag in _DRAWINGS
        elif tag in _CELLS:
            self.attributes, self.paragraphs = attributes, []
        elif tag == "p":
            self.paragraphs.append([])
            self.in_paragraph = True
        elif tag == "table-row":
            self.column, self.repeat = 0, _count(attributes, "table:number-rows-repeated")
        elif tag == "table":
            name = attributes.get("table:name", "")
            self.grids.append(Grid(name, self.budget))
            self.row, self.merged, self.whole = 0, [], self.wanted(name)
        elif tag == "s":
            self.text(" " * min(_count(attributes, "text:c"), _LONGEST_GAP))
        elif tag in ("tab", "line-break"):
            self.text("\t" if tag == "tab" else "\n")

    def text(self, piece: str) -> None:
        if self.in_paragraph and not self.drawings:
            self.paragraphs[-1].append(piece)

    def end(self, tag: str) -> None:
        if self.drawings:
            self.drawings -= tag in _DRAWINGS
        elif tag == "p":
            self.in_paragraph = False
        elif tag in _CELLS:
            across = _count(self.attributes, "table:number-columns-repeated")
            if tag == "table-cell" and (self.whole or len(self.grids[-1].rows) < HEADER_ROWS):
                self._put(across)
            self.column += across
        elif tag == "table-row":
            self.row += self.repeat
        elif tag == "table":
            self.grids[-1].merge(self.merged)

    def _put(self, across: int) -> None:
        attributes = self.attributes
        cell = _cell(attributes, "\n".join(map("".join, self.paragraphs)))
        if isinstance(cell.value, str) and not cell.fault and not tidy(cell.value):
            calculated = self.paragraphs or "office:string-value" in attributes
            if calculated or "table:formula" not in attributes:
                return
            cell = Cell("=", fault=UNSAVED)
        check_cells(self.budget.cells + self.repeat * across, self.budget.filename)
        for row in range(self.row, self.row + self.repeat):
            for column in range(self.column, self.column + across):
                self.grids[-1].put(row, column, cell)
        bottom = self.row + _count(attributes, "table:number-rows-spanned") - 1
        right = self.column + _count(attributes, "table:number-columns-spanned") - 1
        if (bottom, right) != (self.row, self.column):
            self.merged.append((self.row, self.column, bottom, right))


def _count(attributes: Attributes, key: str) -> int:
    count = int(attributes.get(key, 1))
    if not 1 <= count < 2**31:
        raise ValueError(key)
    return count
