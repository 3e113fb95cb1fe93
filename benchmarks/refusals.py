"""How long, and how much memory, it takes to refuse a file that is past a limit.

Each file is read by a new process, so the time includes starting Python and the imports.
Usage: python -m benchmarks.refusals
"""

import io
import json
import os
import re
import struct
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path

from benchmarks.harness import Job, measure
from blendcore.errors import InputError
from blendcore.files.formats import limits
from blendcore.files.read import read

MOST_SECONDS, MOST_MEGABYTES = 2.0, 500
MEGABYTE = limits.MEGABYTE


def packed(files: Mapping[str, str | bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(rows: str, after: str = "") -> bytes:
    link = '<Relationship Id="a" Type="worksheet" Target="sheet.xml"/>'
    first = '<row><c t="inlineStr"><is><t>Period</t></is></c></row>'
    return packed(
        {
            "xl/workbook.xml": '<workbook><sheet name="Periods" r:id="a"/></workbook>',
            "xl/_rels/workbook.xml.rels": f"<Relationships>{link}</Relationships>",
            "xl/sheet.xml": f"<worksheet><sheetData>{first}{rows}</sheetData>{after}</worksheet>",
        }
    )


def ods(rows: int, columns: int) -> bytes:
    value = 'office:value-type="float" office:value="1"'
    cell = f'<table:table-cell table:number-columns-repeated="{columns}" {value}/>'
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    table = f'<table:table table:name="Tanks">{row}</table:table>'
    return packed(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": table}
    )


def xls(rows: int, columns: int) -> bytes:
    """A compound file whose one stream is a sheet of ones, in the records of Excel 97."""

    def record(code: int, body: bytes = b"") -> bytes:
        return struct.pack("<HH", code, len(body)) + body

    def part(kind: int, body: bytes) -> bytes:
        return record(0x809, struct.pack("<HH12x", 0x600, kind)) + body + record(0x0A)

    def book(sheet_offset: int) -> bytes:
        return part(5, record(0x85, struct.pack("<IHBB", sheet_offset, 0, 5, 0) + b"Tanks"))

    ones = struct.pack("<HI", 0, 6) * columns + struct.pack("<H", columns - 1)
    cells = b"".join(record(0xBD, struct.pack("<HH", row, 0) + ones) for row in range(rows))
    stream = book(len(book(0))) + part(0x10, cells)
    sectors = len(stream) // 512 + 1
    tables = sectors // 127 + 2
    chain = [*range(1, sectors), -2, -2, *[-3] * tables]
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x8i", 0x3E, 3, 0xFFFE, 9, 6, tables, sectors, 0, 4096, -2, 0, -2, 0
    )
    places = [*range(sectors + 1, sectors + 1 + tables), *[-1] * (109 - tables)]
    directory = b"".join(
        struct.pack(
            "<64sHBB3i36xii4x", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, *rest
        )
        for name, kind, *rest in (
            ("Root NamedRun", 5, 1, -2, 0),
            ("Workbook", 2, -1, 0, len(stream)),
        )
    )
    return b"".join(
        (
            header + struct.pack("<109i", *places),
            stream.ljust(512 * sectors, b"\0"),
            directory.ljust(512, b"\0"),
            struct.pack(f"<{len(chain)}i", *chain).ljust(512 * tables, b"\xff"),
        )
    )


def understated() -> bytes:
    """A zip that unpacks to far more than it declares."""
    content = bytearray(packed({"Tanks.csv": bytes(60 * MEGABYTE)}))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, 1000)
    return bytes(content)


def instance(tanks: int, periods: int, qualities: int) -> bytes:
    counts = {"S": tanks, "D": 1, "T": periods, "Q": qualities, "A": 0}
    return json.dumps({key: [f"{key}{i}" for i in range(n)] for key, n in counts.items()}).encode()


_ROW = "<row><c><v>1</v></c></row>"
_DISTANT = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
_DIAGONAL = "".join(f"<row>{'<c/>' * i}<c><v>1</v></c></row>" for i in range(600))

# A file's name, how to make it, and words that its refusal must have.
CASES: dict[str, tuple[Callable[[], bytes], str]] = {
    "large.xlsx": (lambda: b"PK\x03\x04" + bytes(limits.MOST_FILE_BYTES), "limit of 20 MB"),
    "unpacked.zip": (lambda: packed({"Tanks.csv": bytes(60 * MEGABYTE)}), "limit of 50 MB"),
    "understated.zip": (understated, "damaged"),
    "members.zip": (lambda: packed({f"{i}.csv": "" for i in range(5_000)}), "2,000 files"),
    "cells.xlsx": (lambda: xlsx(_ROW * 1_000_000), "filled cells"),
    "tags.xlsx": (lambda: xlsx("<row/>" * 5_000_000), "XML tags"),
    "attributes.xlsx": (lambda: xlsx("<row " + 'a="" ' * 5_000_000 + "/>"), "no spreadsheet"),
    "merged.xlsx": (lambda: xlsx(_DIAGONAL, '<mergeCell ref="A1:XFD1048576"/>'), "filled cells"),
    "distant.xlsx": (lambda: xlsx(_DISTANT), "is missing"),
    "periods.xlsx": (lambda: xlsx(_ROW * (limits.MOST_CELLS - 1)), "limit of 2,000 periods"),
    "repeats.ods": (lambda: ods(1_048_576, 16_384), "filled cells"),
    "cells.xls": (lambda: xls(4_000, 256), "filled cells"),
    "cells.zip": (lambda: packed({"Demands.csv": "1,2,3,4\n" * 200_000}), "filled cells"),
    "fields.zip": (lambda: packed({"Tanks.csv": ",,,\n" * 10_000_000}), "fields"),
    "nested.json": (lambda: b"[" * (19 * MEGABYTE), "nested deeper"),
    "values.json": (lambda: b'{"S": [' + b"[]," * (6 * MEGABYTE) + b"1]}", "values"),
    "periods.json": (lambda: instance(1, 1_000_000, 1), "periods, and the limit"),
    "product.json": (lambda: instance(90, 2_000, 50), "qualities × tanks × periods"),
}


def _refuse(path: Path) -> None:
    message = "not refused"
    try:
        read(path)
    except InputError as error:
        message = str(error)
    status = Path("/proc/self/status")  # Linux keeps the true peak, which sampling can miss
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    figures = {"processor": sum(os.times()[:4]), "peak": int(peak[1]) / 1024 if peak else 0}
    print(json.dumps({"message": message, **figures}))


def main() -> int:
    print("| File | Wall, s | Processor, s | Peak, MB | |\n|---|---|---|---|---|")
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, (make, words) in CASES.items():
            (path := Path(folder, name)).write_bytes(make())
            start = time.perf_counter()
            row = measure(Job(name, ["-m", "benchmarks.refusals", str(path)]))
            seconds, megabytes = time.perf_counter() - start, max(row["megabytes"], row["peak"])
            holds = (
                words in row["message"] and seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES
            )
            missed += not holds
            figures = f"{seconds:.2f} | {row['processor']:.2f} | {megabytes:.0f}"
            print(f"| {name} | {figures} | {'' if holds else 'missed'} |", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    if sys.argv[1:]:
        _refuse(Path(sys.argv[1]))
    else:
        sys.exit(main())
