"""Writing an .xlsb, which no library here does, from the records of Microsoft's [MS-XLSB]."""

import struct
from typing import NamedTuple

from tests.files.books import zipped

DATE, PERCENT, STRUCK = 1, 2, 3  # the styles
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class Styled(NamedTuple):
    value: object
    style: int


class Amended(NamedTuple):
    """Text that is struck out, and then more."""

    old: str
    new: str


class Error(NamedTuple):
    code: int


def _packed(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _packed(number >> 7)


def _record(kind, body=b""):
    return _packed(kind) + _packed(len(body)) + body


def _list(kind, records):
    return _record(kind, struct.pack("<I", len(records))) + b"".join(records) + _record(kind + 1)


def _string(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _relations(links):
    entry = '<Relationship Id="r{}" Type="' + _LINKS + '/{}" Target="{}"/>'
    entries = "".join(entry.format(i, *link) for i, link in enumerate(links))
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{entries}</Relationships>'


def _cell(column, value, strings):
    value, style = value if isinstance(value, Styled) else (value, 0)
    start = struct.pack("<II", column, style)
    if isinstance(value, Error):
        return _record(3, start + bytes([value.code]))
    if isinstance(value, Amended):
        runs = struct.pack("<I4H", 2, 0, 1, len(value.old), 0)
        strings.append(b"\x01" + _string("".join(value)) + runs)
    elif isinstance(value, str):
        strings.append(b"\x00" + _string(value))
    else:
        return _record(1, start) if value is None else _record(5, start + struct.pack("<d", value))
    return _record(7, start + struct.pack("<I", len(strings) - 1))


def _sheet(rows, merged, strings):
    data = b"".join(
        _record(0, struct.pack("<IIH3xI", i, 0, 300, 0))
        + b"".join(_cell(column, value, strings) for column, value in enumerate(row))
        for i, row in enumerate(rows)
    )
    size = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    merges = _list(177, [_record(176, struct.pack("<4I", *area)) for area in merged])
    return _record(129) + size + _record(145) + data + _record(146) + merges + _record(130)


def _styles():
    fonts = [
        _record(43, struct.pack("<4H4x8xx", 220, flags, 400, 0) + _string("Arial"))
        for flags in (0, 8)
    ]
    styles = [
        _record(47, struct.pack("<3H8xH", 0, code, font, 0x3F))
        for code, font in ((0, 0), (14, 0), (164, 0), (0, 1))
    ]
    codes = [_record(44, struct.pack("<H", 164) + _string("0.0%"))]
    lists = _list(615, codes) + _list(611, fonts) + _list(626, styles[:1]) + _list(617, styles)
    return _record(278) + lists + _record(279)


def xlsb(book, **merged):
    """`merged` has, by sheet, the first and last row and the first and last column of ranges."""
    strings, parts, entries = [], {}, b""
    for i, (title, rows) in enumerate(book.items()):
        parts[f"xl/worksheets/sheet{i}.bin"] = _sheet(rows, merged.get(title, ()), strings)
        entries += _record(156, struct.pack("<II", 0, i + 1) + _string(f"r{i}") + _string(title))
    links = [("worksheet", name[3:]) for name in parts]
    links += [("styles", "styles.bin"), ("sharedStrings", "sharedStrings.bin")]
    items = b"".join(_record(19, item) for item in strings)
    counts = struct.pack("<II", len(strings), len(strings))
    start = _record(131) + _record(153, bytes(8) + _string("")) + _record(143)
    types = (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default '
        'Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/>'
        "</Types>"
    )
    return zipped(
        {
            "[Content_Types].xml": types,
            "_rels/.rels": _relations([("officeDocument", "xl/workbook.bin")]),
            "xl/_rels/workbook.bin.rels": _relations(links),
            "xl/workbook.bin": start + entries + _record(144) + _record(132),
            "xl/styles.bin": _styles(),
            "xl/sharedStrings.bin": _record(159, counts) + items + _record(160),
        }
        | parts
    )
