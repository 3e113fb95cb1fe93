"""Workbooks as other programs lay them out inside, and the binary format."""

import io
import re

import pytest
import xlsxwriter

from blendcore.files.read import read_bytes
from tests.files.binary_book import DATE, PERCENT, STRUCK, Amended, Error, Styled, xlsb
from tests.files.books import assert_same, expected, problems, sheets, unzipped, xlsx, zipped
from tests.files.test_untidy import ISO, with_periods

TANKS = "xl/worksheets/sheet4.xml"


def parts_of(charted=False, **options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as workbook:
        if charted:
            chart = workbook.add_chart({"type": "line"})
            chart.add_series({"values": "=Periods!$A$2:$A$4"})
            workbook.add_chartsheet().set_chart(chart)
        for title, rows in sheets().items():
            page = workbook.add_worksheet(title)
            for number, row in enumerate(rows):
                page.write_row(number, 0, row)
    return unzipped(file.getvalue())


def edited(pattern, replacement, only="", **options):
    before = parts_of(**options)
    after = {n: re.sub(pattern, replacement, x) if only in n else x for n, x in before.items()}
    assert after != before
    return after


def renamed(old, new, parts=None):
    return {name.replace(old, new): xml for name, xml in (parts or parts_of()).items()}


def prefixed():
    parts = edited(rb"<(/?)(?=[a-zA-Z])", rb"<\1x:", "worksheets/")
    return {
        n: x.replace(b"<x:worksheet xmlns=", b"<x:worksheet xmlns:x=") for n, x in parts.items()
    }


INLINE = b'<c r="F2" t="inlineStr"><v>80.5</v><is><t>80.5</t></is></c>'
LAYOUTS = {
    "inline strings": lambda: parts_of(constant_memory=True),
    "inline string with a value": lambda: edited(rb'<c r="F2">.*?</c>', INLINE, TANKS),
    "capital letter": lambda: renamed("sharedStrings", "SharedStrings"),
    "other workbook name": lambda: renamed(
        "workbook.xml", "workbook2.xml", edited(rb"workbook\.xml", b"workbook2.xml")
    ),
    "other folder": lambda: renamed("xl/", "book/", edited(rb"xl/", b"book/")),
    "backslashes": lambda: renamed("/", "\\"),
    "absolute targets": lambda: edited(b'Target="', b'Target="/xl/', "workbook.xml.rels"),
    "unlinked strings": lambda: edited(rb"<Relationship [^>]*sharedStrings[^>]*>", b""),
    "no styles": lambda: {n: xml for n, xml in parts_of().items() if "styles" not in n},
    "prefixes": prefixed,
    "strict": lambda: edited(
        rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006",
        rb"purl.oclc.org/ooxml/\1",
    ),
    "no addresses": lambda: edited(rb' r="\w+"', b"", "sheet6"),
    "wrong dimension": lambda: edited(rb'<dimension ref="[^"]*"', b'<dimension ref="A1"'),
    "indented": lambda: edited(rb"(<row |<c |<v>|</c>|</row>|<si>)", rb"\n  \1"),
    "phonetic guides": lambda: edited(b"</t></si>", b'</t><rPh sb="0" eb="1"><t>x</t></rPh></si>'),
    "chart sheet": lambda: parts_of(charted=True),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert_same(read_bytes(zipped(LAYOUTS[layout]()), "plant.xlsx"), expected())


def test_a_million_empty_formatted_rows():
    row = b'<row r="%d" s="0" customFormat="1"><c r="A%d" s="0"/><c r="B%d" s="0"></c></row>'
    rows = b"".join(row % (i, i, i) for i in range(6, 1_048_577))
    parts = parts_of()
    parts[TANKS] = parts[TANKS].replace(b"</sheetData>", rows + b"</sheetData>")
    assert_same(read_bytes(zipped(parts), "plant.xlsx"), expected())


def test_a_stray_cell_in_the_far_corner():
    stray = b'<row r="1048576"><c r="XFD1048576" t="str"><v>end</v></c></row></sheetData>'
    assert_same(read_bytes(zipped(edited(b"</sheetData>", stray)), "plant.xlsx"), expected())


def test_a_long_sheet_of_notes():
    book = sheets() | {"Lab": [[f"sample {i}", i, i / 7] for i in range(4_000)]}
    assert_same(read_bytes(xlsx(book), "plant.xlsx"), expected())
    assert_same(read_bytes(xlsb(book), "plant.xlsb"), expected())


def test_an_indented_ods_with_a_million_empty_rows(from_libreoffice):
    parts = unzipped(from_libreoffice["ods"]["untidy"])
    empty = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        b'table:number-columns-repeated="1024"/></table:table-row></table:table>'
    )
    xml = parts["content.xml"].replace(b"</table:table>", empty)
    parts["content.xml"] = re.sub(rb"(</?table:|<text:p>)", rb"\n  \1", xml)
    assert_same(read_bytes(zipped(parts), "plant.ods"), expected(ISO))


def binary_plant():
    book = with_periods([Styled(serial, DATE) for serial in (46447, 46448, 46459)], ISO)
    book["Tank qualities"][2][2] = Styled(0.007, PERCENT)
    book["Tanks"][4][6] = Amended("99", "101.25")
    book["Connections"][2][4] = None
    return xlsb(book, Connections=[(1, 2, 4, 4)])


def test_a_binary_workbook():
    assert_same(read_bytes(binary_plant(), "plant.xlsb"), expected(ISO))


def test_faults_in_a_binary_workbook():
    book = sheets()
    book["Tanks"][1][2:4] = Error(7), Styled(0, STRUCK)
    assert sorted(message.partition(". ")[0] for message in problems(xlsb(book))) == [
        'Sheet "Tanks", cell C2: the cell shows the error "#DIV/0!"',
        'Sheet "Tanks", cell D2: the cell is struck out',
    ]
