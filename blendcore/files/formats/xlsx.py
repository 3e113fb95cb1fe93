"""The cells of an .xlsx or .xlsm workbook.

Calamine reads the values. It does not give formats, fonts or errors, nor say which formulas have
no saved value, so the XML is searched for those.
"""

import re
from collections.abc import Callable

from openpyxl.utils.cell import column_index_from_string

from blendcore.files.formats.calamine import Page, grids_of
from blendcore.files.formats.grid import Budget, Grid, Position
from blendcore.files.formats.limits import MEGABYTE, MOST_AREA, check_cells
from blendcore.files.formats.looks import Font, Look, Runs, styles_of
from blendcore.files.formats.package import links, shared_part
from blendcore.files.formats.zip_archive import Archive, Attributes

_YES = ("1", "true")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})")
_PLACE = re.compile(rb"""(<(?:\w+:)?(?:row|c)\b[^<>]*?)\sr\s*=\s*["'][^"']*["']""")
_EMPTY_ROWS = re.compile(
    rb'(?:<(?:\w+:)?row (?=[^<>]*?\br=")[^<>]*+(?:(?<=/)>|>'
    rb"(?:\s*+<(?:\w+:)?c\b[^<>]*+(?:(?<=/)>|></(?:\w+:)?c>))*+\s*+</(?:\w+:)?row>)\s*+)++"
)
_UP_TO_A_ROW = re.compile(rb".*</(\w+:|)row>", re.DOTALL)
_NOTES_BYTES = MEGABYTE // 4
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def xlsx_grids(archive: Archive, workbook: str, wanted: Callable[[str], bool]) -> list[Grid]:
    """Every sheet; of those not wanted, only the first rows."""
    found = archive.elements(workbook, "sheet", "workbookPr", "calcPr")
    linked = links(archive, workbook)
    sheets = {
        sheet["name"]: _sheet_xml(archive, linked[link][1], wanted(sheet["name"]))
        for sheet in found["sheet"]
        for key, link in sheet.items()
        if key.endswith(":id") and link and linked[link][0] == "worksheet"
    }
    counts = [xml.count(b"</v>") + xml.count(b"</is>") for n, xml in sheets.items() if wanted(n)]
    check_cells(sum(counts), archive.filename)
    strings = shared_part(archive, workbook, "sharedstrings") or b"<sst/>"
    # Programs that cannot calculate save 0 for each formula, and ask Excel to do it on opening.
    scan = _Scan(archive, any(a.get("fullCalcOnLoad") in _YES for a in found["calcPr"]))
    scan.shared(shared_part(archive, workbook, "styles") or b"<styleSheet/>", strings)
    parts, pages = _listing(len(sheets)) | {"xl/sharedStrings.xml": strings}, {}
    for i, (name, xml) in enumerate(sheets.items()):
        page = pages[str(i)] = Page(name, wanted(name))
        packed = scan.sheet(xml, page)
        if page.area > MOST_AREA:  # without their addresses, stray cells close up to the others
            xml, page.moved = _PLACE.sub(rb"\1", xml), packed
        parts[f"xl/worksheets/{i}.xml"] = xml
    from_1904 = any(a.get("date1904") in _YES for a in found["workbookPr"])
    return grids_of(parts, pages, archive.filename, from_1904)


def _sheet_xml(archive: Archive, part: str, whole: bool) -> bytes:
    if whole:
        return archive.read_without(part, _EMPTY_ROWS)
    head = archive.head(part, _NOTES_BYTES)
    if len(head) < _NOTES_BYTES:
        return head
    rows = _UP_TO_A_ROW.match(head)
    return rows[0] + b"</%bsheetData></%bworksheet>" % (rows[1], rows[1]) if rows else b"<a/>"


def _listing(sheets: int) -> dict[str, bytes | str]:
    """A workbook's index, under the names that calamine expects.

    It has no styles, so that dates come as the numbers that `cell_of` takes.
    """
    entries = "".join(f'<sheet name="{i}" sheetId="{i + 1}" r:id="r{i}"/>' for i in range(sheets))
    link = '<Relationship Id="r{0}" Type="' + _RELATIONS + '/{1}" Target="{2}.xml"/>'
    targets = "".join(link.format(i, "worksheet", f"worksheets/{i}") for i in range(sheets))
    book = f'<workbook xmlns:r="{_RELATIONS}"><sheets>{entries}</sheets></workbook>'
    root = link.format(0, "officeDocument", "xl/workbook")
    return {
        "_rels/.rels": f"<Relationships>{root}</Relationships>",
        "xl/_rels/workbook.xml.rels": f"<Relationships>{targets}</Relationships>",
        "xl/workbook.xml": book,
    }


def _position(reference: str) -> Position:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(reference)
    return int(match[2]) - 1, column_index_from_string(match[1]) - 1


def _changed(font: Font, tag: str, attributes: Attributes) -> Font:
    if tag == "strike":
        return font._replace(struck=attributes.get("val", "1") in _YES)
    return font._replace(shift={"superscript": 1, "subscript": 2}.get(attributes.get("val", ""), 0))


class _Scan:
    """Gathers looks from the styles, the shared strings and then each sheet."""

    def __init__(self, archive: Archive, uncalculated: bool) -> None:
        self.archive, self.uncalculated = archive, uncalculated
        self.styles: dict[int, Look] = {}
        self.strings: list[Runs] = []
        self.runs: list[tuple[str, Font | None]] = []
        self.font: Font | None = None
        self.pieces: list[str] = []
        self.inside: set[str] = set()

    def shared(self, styles: bytes, strings: bytes) -> None:
        codes, fonts, pairs, inside = {}, list[Font](), [], set()

        def start(tag: str, attributes: Attributes) -> None:
            inside.add(tag)
            if tag == "numFmt" and "numFmts" in inside:
                codes[int(attributes["numFmtId"])] = attributes["formatCode"]
            elif tag == "font" and "fonts" in inside:
                fonts.append(Font())
            elif tag in ("strike", "vertAlign") and "fonts" in inside:
                fonts[-1] = _changed(fonts[-1], tag, attributes)
            elif tag == "xf" and "cellXfs" in inside:
                pairs.append([int(attributes.get(key) or 0) for key in ("numFmtId", "fontId")])

        self.archive.walk(styles, start, inside.discard)
        self.styles = styles_of(pairs, codes, fonts)
        self.archive.walk(strings, self._start_text, self._end_text, self._text)

    def _start_text(self, tag: str, attributes: Attributes) -> None:
        if tag in ("t", "v"):
            self.pieces = []
        elif tag in ("r", "rPr"):
            self.font = Font() if tag == "rPr" else None
        elif tag in ("strike", "vertAlign"):
            self.font = _changed(self.font or Font(), tag, attributes)
        self.inside.add(tag)

    def _text(self, piece: str) -> None:
        if "t" in self.inside or "v" in self.inside:
            self.pieces.append(piece)

    def _end_text(self, tag: str) -> None:
        self.inside.discard(tag)
        if tag == "t" and "rPh" not in self.inside:  # phonetic guides are no part of the text
            self.runs.append(("".join(self.pieces), self.font if "r" in self.inside else None))
        elif tag == "si":
            self.strings.append(self._take_runs())

    def _take_runs(self) -> Runs:
        runs, self.runs = self.runs, []
        return tuple(runs) if any(font is not None for _, font in runs) else ()

    def sheet(self, xml: bytes, page: Page) -> dict[Position, Position]:
        """Fills the page. Returns each cell's place, by the one it would have without addresses."""
        packed, cell = {}, Attributes()
        row = column = nth_row = nth_cell = -1
        formula, saved = False, None
        grid, with_numbers = Grid(page.name, Budget(self.archive.filename)), set[int]()

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal row, column, nth_row, nth_cell, cell, formula, saved
            if tag == "c":
                cell, formula, saved = attributes, False, None
                column, nth_cell = column + 1, nth_cell + 1
            elif tag == "row":
                row = int(float(attributes.get("r", row + 2))) - 1
                column, nth_cell, nth_row = -1, -1, nth_row + 1
            elif tag == "f":
                formula = True
            elif tag == "mergeCell":
                first, _, last = attributes["ref"].partition(":")
                page.merged.append((*_position(first), *_position(last or first)))
            else:
                self._start_text(tag, attributes)

        def end(tag: str) -> None:
            nonlocal row, column, saved
            if tag == "c":
                row, column = _position(cell["r"]) if "r" in cell else (row, column)
                if saved or formula or self.runs:
                    page.looks[row, column] = self._look(cell, formula, saved)
                    packed[nth_row, nth_cell] = row, column
                if saved and cell.get("t", "n") == "n":  # text may yet turn out to be blank
                    with_numbers.add(row)
                    grid.check_length(len(with_numbers))
            else:
                saved = "".join(self.pieces) if tag == "v" else saved
                self._end_text(tag)

        self.archive.walk(xml, start, end, self._text)
        return packed

    def _look(self, cell: Attributes, formula: bool, saved: str | None) -> Look:
        look, kind = self.styles.get(int(cell.get("s") or 0), Look()), cell.get("t")
        has_value = saved or self.runs or (kind == "str" and saved is not None)
        runs = self._take_runs()
        if formula and (not has_value or (saved == "0" and self.uncalculated)):
            return look._replace(unsaved=True)
        if kind == "e":
            return look._replace(error=saved or "#ERROR")
        runs = self.strings[int(saved)] if kind == "s" and saved else runs
        return look._replace(runs=runs) if runs else look
