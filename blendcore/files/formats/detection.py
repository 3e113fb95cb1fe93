"""Telling what kind of file some bytes are, whatever its name, and taking out its sheets."""

import struct
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from xml.parsers.expat import ExpatError

from blendcore.errors import InputError, Problem
from blendcore.files.formats.csv_tables import csv_grid, is_table
from blendcore.files.formats.grid import Budget, Grid
from blendcore.files.formats.limits import DAMAGED, check_cells, check_file_size, refusal
from blendcore.files.formats.ods import ods_grids
from blendcore.files.formats.package import workbook_part
from blendcore.files.formats.xls import xls_grids
from blendcore.files.formats.xlsb import xlsb_grids
from blendcore.files.formats.xlsx import xlsx_grids
from blendcore.files.formats.zip_archive import Archive
from blendcore.files.parsing.naming import sheet_named
from blendcore.files.workbook.layout import Sheet

USE = "Use a workbook (.xlsx, .xlsm, .xlsb, .xls or .ods), a zip of CSV tables, or JSON."
_ZIP, _OLE = b"PK", b"\xd0\xcf\x11\xe0"
_FOREIGN = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"<": "a web page or XML",
    b"\xef\xbb\xbf<": "a web page or XML",
}
# What the zip, XML and number parsers raise on bytes that are not what they claim to be.
_CORRUPTION = (
    *(zipfile.BadZipFile, zlib.error, struct.error, ExpatError, EOFError, OSError),
    *(ValueError, LookupError, OverflowError, NotImplementedError),
)


def grids_in(content: bytes, filename: str, sheets: Sequence[Sheet]) -> list[Grid] | None:
    """The sheets of a workbook or of a zip of CSV tables; None for what may be plain text."""
    check_file_size(len(content), filename)
    if not content or content.isspace():
        raise refusal(filename, "it is empty. Save or download it again.")
    for start, kind in _FOREIGN.items():
        if content.startswith(start):
            raise refusal(filename, f"it is {kind}. {USE}")
    try:
        if content.startswith(_OLE):
            return xls_grids(content, filename)
        if content.startswith(_ZIP) and content[2:3] < b" ":
            return _unpack(Archive(content, filename), sheets)
    except InputError:
        raise
    except _CORRUPTION:
        raise refusal(filename, DAMAGED) from None
    return None


def _unpack(archive: Archive, sheets: Sequence[Sheet]) -> list[Grid]:
    def wanted(name: str) -> bool:
        return sheet_named(name, sheets) is not None

    names = archive.names
    if workbook := workbook_part(archive):
        reader = xlsb_grids if workbook.lower().endswith(".bin") else xlsx_grids
        return reader(archive, workbook, wanted)
    if archive.find("xl/workbook.xml") or archive.find("xl/workbook.bin"):
        raise refusal(archive.filename, DAMAGED)
    if "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
        return ods_grids(archive, wanted)
    if not (tables := [name for name in names if is_table(name)]):
        raise refusal(archive.filename, f"it is no workbook, and holds no CSV tables. {USE}")
    return csv_grids(((name, archive.read(name)) for name in tables), archive.filename, sheets)


def csv_grids(
    files: Iterable[tuple[str, bytes]], filename: str, sheets: Sequence[Sheet]
) -> list[Grid]:
    """A grid for each table. Files with other names are notes, and need not be readable."""
    grids, budget = [], Budget(filename)
    problems: list[Problem] = []
    for name, content in files:
        sheet = sheet_named(name, sheets, is_file=True)
        try:
            if sheet:
                grids.append(csv_grid(content, name, [sheet], budget))
            else:
                grids.append(csv_grid(content, name, sheets, Budget(filename), whole=False))
        except InputError as error:
            problems += error.problems if sheet else ()
            check_cells(budget.cells, filename)
    if problems:
        raise InputError(dict.fromkeys(problems))
    return grids
