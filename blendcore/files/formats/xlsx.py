"""The cells of an .xlsx or .xlsm workbook.

The sheets are streamed here because no library gives saved values, formulas without one, error
cells and merged ranges in one pass that can be stopped at a limit.
"""

import datetime
import posixpath
import re
from collections.abc import Callable
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from blendcore.files.formats.grid import (
    HEADER_ROWS,
    UNSAVED,
    Budget,
    Cell,
    Grid,
    Range,
    error_cell,
    formatted,
)
from blendcore.files.formats.limits import check_cells
from blendcore.files.formats.zip_archive import Archive, Attributes, Enough

WORKBOOK = "xl/workbook.xml"
_ESCAPE = re.compile("_x(?![Dd][89A-Fa-f])([0-9A-Fa-f]{4})_")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})")


def xlsx_grids(archive: Archive, wanted: Callable[[str], bool]) -> list[Grid]:
    """Every sheet; of those not wanted, only the first rows."""
    book, budget = _Book(archive), Budget(archive.filename)
    parts = {name: archive.read(part) for name, part in book.sheets.items()}
    counts = [xml.count(b"</v>") + xml.count(b"</is>") for n, xml in parts.items() if wanted(n)]
    check_cells(sum(counts), archive.filename)
    book.load_strings_and_formats()
    grids = []
    for name, xml in parts.items():
        whole = wanted(name)
        sheet = _Sheet(book, Grid(name, budget if whole else Budget(archive.filename)), whole)
        archive.walk(xml, sheet.start, sheet.end, sheet.text.add, whole)
        sheet.grid.merge(sheet.merged)
        grids.append(sheet.grid)
    return grids


def number_cell(value: float, number_format: str, from_1904: bool) -> Cell:
    """Excel keeps dates as numbers, and only the format tells them apart."""
    is_date, model = _meaning(number_format)
    if is_date and 0 <= value < 2_958_000:  # up to the year 9999
        return Cell(from_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))
    return Cell(value, model.percent, model.width)


@lru_cache(maxsize=256)
def _meaning(number_format: str) -> tuple[bool, Cell]:
    return is_date_format(number_format[:255]), formatted(0.0, number_format)


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(reference)
    return int(match[2]) - 1, column_index_from_string(match[1]) - 1


class _Text:
    """Gathers the text of a value or a string, without its phonetic guides."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.listening = self.phonetic = False

    def mark(self, tag: str, opens: bool) -> None:
        if tag in ("t", "v"):
            self.listening = opens and not self.phonetic
        elif tag == "rPh":
            self.phonetic = opens

    def add(self, piece: str) -> None:
        if self.listening:
            self.pieces.append(piece)

    def take(self) -> str:
        text, self.pieces = "".join(self.pieces), []
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class _Book:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.strings: list[str] = []
        self.formats: list[str] = []
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")["Relationship"]
        paths = {a["Id"]: posixpath.normpath(posixpath.join("/xl", a["Target"]))[1:] for a in links}
        self.parts = {a["Type"].rpartition("/")[2]: paths[a["Id"]] for a in links}
        found = self._elements(WORKBOOK, "sheet", "workbookPr", "calcPr")
        self.sheets = {
            sheet["name"]: paths[link]
            for sheet in found["sheet"]
            for key, link in sheet.items()
            if key.endswith(":id") and link
        }
        self.from_1904 = any(a.get("date1904") in ("1", "true") for a in found["workbookPr"])
        # Programs that cannot calculate save 0 for each formula, and ask Excel to do it on opening.
        self.uncalculated = any(a.get("fullCalcOnLoad") in ("1", "true") for a in found["calcPr"])

    def _elements(self, part: str, *tags: str) -> dict[str, list[Attributes]]:
        found: dict[str, list[Attributes]] = {tag: [] for tag in tags}
        self.archive.walk(self.archive.read(part), lambda tag, a: found.get(tag, []).append(a))
        return found

    def load_strings_and_formats(self) -> None:
        text, codes, inside = _Text(), dict(BUILTIN_FORMATS), set()

        def start(tag: str, attributes: Attributes) -> None:
            text.mark(tag, True)
            if tag in ("numFmts", "cellXfs"):
                inside.add(tag)
            elif tag == "numFmt" and "numFmts" in inside:
                codes[int(attributes["numFmtId"])] = attributes["formatCode"]
            elif tag == "xf" and "cellXfs" in inside:
                self.formats.append(codes.get(int(attributes.get("numFmtId", 0)), "General"))

        def end(tag: str) -> None:
            text.mark(tag, False)
            inside.discard(tag)
            if tag == "si":
                self.strings.append(text.take())

        for part in map(self.parts.get, ("styles", "sharedStrings")):
            if part and part in self.archive.names:
                self.archive.walk(self.archive.read(part), start, end, text.add)


class _Sheet:
    def __init__(self, book: _Book, grid: Grid, whole: bool) -> None:
        self.book, self.grid, self.whole, self.text = book, grid, whole, _Text()
        self.merged: list[Range] = []
        self.row = self.column = -1
        self.attributes: Attributes = {}
        self.formula = self.saved = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.attributes, self.formula, self.saved = attributes, False, False
            self.column += 1
        elif tag == "row":
            self.row, self.column = int(float(attributes.get("r", self.row + 2))) - 1, -1
            if not self.whole and len(self.grid.rows) >= HEADER_ROWS:
                raise Enough
        elif tag == "f":
            self.formula = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.merged.append((*_position(first), *_position(last or first)))
        else:
            self.saved |= tag == "v"
            self.text.mark(tag, True)

    def end(self, tag: str) -> None:
        if tag != "c":
            self.text.mark(tag, False)
            return
        if "r" in self.attributes:
            self.row, self.column = _position(self.attributes["r"])
        if (text := self.text.take()) or self.formula:
            self.grid.put(self.row, self.column, self._cell(text, self.attributes.get("t", "n")))

    def _cell(self, text: str, kind: str) -> Cell:
        placeholder = text == "0" and self.book.uncalculated
        if self.formula and (placeholder or not (text or (kind == "str" and self.saved))):
            return Cell("=", fault=UNSAVED)
        if kind == "n":
            style, formats = int(self.attributes.get("s", 0)), self.book.formats
            code = formats[style] if style < len(formats) else "General"
            return number_cell(float(text), code, self.book.from_1904)
        if kind == "s":
            return Cell(self.book.strings[int(text)])
        if kind == "b":
            return Cell(text in ("1", "true"))
        if kind == "d":
            moment = from_ISO8601(text)
            plain_date = type(moment) is datetime.date
            return Cell(
                datetime.datetime.combine(moment, datetime.time()) if plain_date else moment
            )
        return error_cell(text) if kind == "e" else Cell(text)
