"""The cells of a binary Excel workbook.

Calamine reads the values. The records that say how they look are picked out here, by their names
and numbers in Microsoft's [MS-XLSB].
"""

import struct
from collections.abc import Callable, Iterator

from blendcore.files.formats.calamine import Page, grids_of
from blendcore.files.formats.grid import HEADER_ROWS, Grid
from blendcore.files.formats.limits import check_cells
from blendcore.files.formats.looks import Font, Look, Runs, runs_at, styles_of
from blendcore.files.formats.package import links, shared_part
from blendcore.files.formats.zip_archive import Archive

_ROW, _BLANK, _CELL_ERROR, _CELL_ISST, _FMLA_ERROR, _SST_ITEM, _CELL_RSTRING = (
    0,
    1,
    3,
    7,
    11,
    19,
    62,
)
_FONT, _FMT, _XF, _WB_PROP, _BUNDLE_SH, _MERGE_CELL, _BEGIN_CELL_XFS = (
    43,
    44,
    47,
    153,
    156,
    176,
    617,
)
_END_SHEET_DATA = b"\x92\x01\x00"
_FILLED = {*range(2, 12), _CELL_RSTRING}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def xlsb_grids(archive: Archive, workbook: str, wanted: Callable[[str], bool]) -> list[Grid]:
    """Every sheet; of those not wanted, only the first rows."""
    book, linked = archive.read(workbook), links(archive, workbook)
    shared = shared_part(archive, workbook, "sharedstrings")
    styles, fonts = _styles(shared_part(archive, workbook, "styles"))
    strings = [_runs(body, fonts) for kind, body, _ in _records(shared) if kind == _SST_ITEM]
    # Calamine is not given the styles, so that dates come as the numbers that `cell_of` takes.
    parts = {name: archive.read(name) for name in archive.names if name.endswith(".rels")}
    parts |= {workbook: book} | ({"xl/sharedStrings.bin": shared} if shared else {})
    pages, from_1904 = dict[str, Page](), False
    for kind, body, _ in _records(book):
        if kind == _WB_PROP:
            from_1904 = bool(body[0] & 1)
        elif kind == _BUNDLE_SH and body[8:12] != b"\xff" * 4:
            link, end = _string(body, 8)
            name, (sort, path) = _string(body, end)[0], linked[link]
            if sort == "worksheet":
                page = pages[name] = Page(name, wanted(name))
                parts[path] = _scan(archive.read(path), page, styles, strings, fonts)
                check_cells(sum(len(p.looks) for p in pages.values() if p.whole), archive.filename)
    return grids_of(parts, pages, archive.filename, from_1904)


def _scan(
    data: bytes, page: Page, styles: dict[int, Look], strings: list[Runs], fonts: list[Font]
) -> bytes:
    """Fills the page, and returns as much of the sheet as is needed."""
    row, rows = 0, set[int]()
    for kind, body, start in _records(data):
        if kind == _ROW:
            if not page.whole and len(rows) > HEADER_ROWS:
                return data[:start] + _END_SHEET_DATA
            (row,) = struct.unpack_from("<I", body)
        elif kind == _MERGE_CELL:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            page.merged.append((top, left, bottom, right))
        elif kind in _FILLED:
            column, style = struct.unpack_from("<II", body)
            look = styles.get(style & 0xFFFFFF, Look())
            if kind in (_CELL_ERROR, _FMLA_ERROR):
                look = look._replace(error=_ERRORS.get(body[8], "#N/A"))
            elif kind == _CELL_ISST:
                look = look._replace(runs=strings[struct.unpack_from("<I", body, 8)[0]])
            elif kind == _CELL_RSTRING:
                look = look._replace(runs=_runs(body[8:], fonts) or ((_string(body, 9)[0], None),))
            page.looks[row, column] = look
            rows.add(row)
    return data


def _records(data: bytes) -> Iterator[tuple[int, bytes, int]]:
    """The kind, the body and the start of each record. Kind and size have 7 bits to a byte."""
    at = 0
    while (start := at) < len(data):
        kind, at = _packed_number(data, at)
        size, at = _packed_number(data, at)
        if (at := at + size) > len(data):
            raise EOFError
        if kind != _BLANK:
            yield kind, data[at - size : at], start


def _packed_number(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    for i in range(4):
        number |= (data[at + i] & 0x7F) << 7 * i
        if data[at + i] < 0x80:
            break
    return number, at + i + 1


def _string(body: bytes, at: int) -> tuple[str, int]:
    """The text, and where it ends."""
    end = at + 4 + 2 * struct.unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _runs(body: bytes, fonts: list[Font]) -> Runs:
    if not body[0] & 1:
        return ()
    text, at = _string(body, 1)
    (count,) = struct.unpack_from("<I", body, at)
    return runs_at(text, list(struct.iter_unpack("<HH", body[at + 4 :][: 4 * count])), fonts)


def _styles(data: bytes) -> tuple[dict[int, Look], list[Font]]:
    codes, fonts, pairs, of_cells = {}, [], [], False
    for kind, body, _ in _records(data):
        of_cells |= kind == _BEGIN_CELL_XFS
        if kind == _FMT:
            codes[struct.unpack_from("<H", body)[0]] = _string(body, 2)[0]
        elif kind == _FONT:
            flags, shift = struct.unpack_from("<2xH2xH", body)
            fonts.append(Font(bool(flags & 8), shift))
        elif kind == _XF and of_cells:
            pairs.append(struct.unpack_from("<2xHH", body))
    return styles_of(pairs, codes, fonts), fonts
