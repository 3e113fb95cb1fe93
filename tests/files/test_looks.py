"""Formatting that changes what a person reads is honoured or named, in every kind of workbook."""

import datetime

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from blendcore.files.read import read_bytes
from tests.files.books import assert_same, expected, problems, unzipped, xlsx, zipped
from tests.files.test_untidy import DATES, ISO, with_periods


def struck(text):
    return TextBlock(InlineFont(strike=True), text)


def shifted(text, way):
    return TextBlock(InlineFont(vertAlign=way), text)


def honoured():
    """Old values beside the new, a lowered figure in a name, and hours up to 24:00."""
    book = with_periods([8 / 24, 16 / 24, 1.0])
    for rows in book.values():
        for row in rows:
            row[:] = ["H2S" if value == "Sulfur" else value for value in row]

    def change(workbook):
        for title, cells in HOURS.items():
            for cell in cells.split():
                workbook[title][cell].number_format = "[h]:mm" if title == "Demands" else "h:mm"
        workbook["Tanks"]["H2"].font = Font(strike=True)  # among the notes
        workbook["Tanks"]["F2"].font = Font(strike=False, vertAlign="baseline")
        workbook["Tanks"]["C2"].number_format = '#,##0 "bbl"'
        workbook["Demands"].row_dimensions[2].hidden = True

    tanks = {
        "G5": CellRichText(struck("99"), "101.25"),
        "F3": CellRichText("95", struck(" 90")),
        "A2": CellRichText(struck("Old "), "N", TextBlock(InlineFont(b=True), "A")),
        "H1": "Notes",
        "H2": "ask the lab",
    }
    lowered = CellRichText("H", shifted("2", "subscript"), "S")
    return xlsx(book, change, Tanks=tanks, Qualities={"A3": lowered})


HOURS = {
    "Periods": "A2 A3 A4",
    "Arrivals": "B2 B4",
    "Demands": "B2 B3",
    "Tanks by period": "B2 C2 B3",
}


def named():
    def change(workbook):
        for cell in (*workbook["Demands"][3], workbook["Tanks"]["C2"], workbook["Specs"]["D1"]):
            cell.font = Font(strike=True)
        workbook["Tanks"]["E2"].number_format = '0 "kbbl"'

    tanks = {
        "E3": CellRichText("10", shifted("4", "superscript")),
        "F2": CellRichText("80", shifted("1", "superscript")),
        "F3": CellRichText(struck("9"), struck("5")),
    }
    flows = {"D1": CellRichText("Max flow (10", shifted("3", "superscript"), " bbl)")}
    return xlsx(None, change, Tanks=tanks, Connections=flows)


BOOKS = {"honoured": honoured, "named": named}


@pytest.fixture(params=["as written", "xlsx", "xls", "ods"])
def saved(request):
    if request.param == "as written":
        return lambda name: BOOKS[name]()
    return request.getfixturevalue("from_libreoffice")[request.param].get


def test_what_is_honoured(saved):
    plant = read_bytes(saved("honoured"), "plant")
    wanted = expected(["08:00", "16:00", "24:00"])
    assert (plant.periods, plant.tanks) == (wanted.periods, wanted.tanks)
    assert plant.qualities == ["Octane", "H₂S"]
    for name in ("price", "cost", "opening", "min_demand", "spec_max"):
        assert plant.array(name).tolist() == wanted.array(name).tolist(), name


def test_what_is_named(saved):
    found = dict(message.split(": ", 1) for message in problems(saved("named")))
    assert {where: what.partition(". ")[0] for where, what in found.items()} == {
        'Sheet "Demands", row 3': "the row is struck out",
        'Sheet "Specs", cell D1': "the cell is struck out",
        'Sheet "Tanks", cell C2': "the cell is struck out",
        'Sheet "Tanks", cell F3': "the cell is struck out",
        'Sheet "Tanks", cell E3': '"10⁴" is not a number',
        'Sheet "Tanks", cell F2': '"80¹" is not a number',
        'Sheet "Tanks", cell E2': 'its format says "kbbl", but the plan uses "bbl"',
        'Sheet "Connections", cell D1': 'the header says "10³", and the plan\'s units do not',
    }


def test_an_ods_cell_takes_the_style_of_its_column_and_of_its_parent(from_libreoffice):
    parts = unzipped(from_libreoffice["ods"]["untidy"])
    styles = (
        b'<style:style style:name="gone" style:family="table-cell"><style:text-properties '
        b'style:text-line-through-style="solid"/></style:style><style:style style:name="heir" '
        b'style:family="table-cell" style:parent-style-name="gone"/></office:automatic-styles>'
    )
    before, mark, after = parts["content.xml"].partition(b'table:name="Arrivals"')
    column = b'><table:table-column table:default-cell-style-name="heir"/>'
    xml = before + mark + after.replace(b">", column, 1)
    parts["content.xml"] = xml.replace(b"</office:automatic-styles>", styles)
    assert [m.partition(". ")[0] for m in problems(zipped(parts))] == [
        f'Sheet "Arrivals", cell A{row}: the cell is struck out' for row in (1, 2, 3, 4)
    ]


@pytest.mark.parametrize("number", [27, 31, 57, 81])
def test_built_in_date_formats_of_asian_versions(number):
    parts = unzipped(xlsx(with_periods(DATES, ISO)))
    before, styles = parts["xl/styles.xml"].split(b"<cellXfs")
    changed = styles.replace(b'numFmtId="164"', b'numFmtId="%d"' % number)
    assert changed != styles
    parts["xl/styles.xml"] = before + b"<cellXfs" + changed
    assert_same(read_bytes(zipped(parts), "plant.xlsx"), expected(ISO))


@pytest.mark.parametrize(
    ("listed", "used", "periods"),
    [
        ([datetime.time(8), datetime.time(16), "24:00"], ["8:00", "16:00", "24:00"], None),
        (
            ["2027-03-01 08:00", "2027-03-01 16:00", "2027-03-01 24:00"],
            None,
            ["2027-03-01 08:00", "2027-03-01 16:00", "2027-03-02"],
        ),
    ],
)
def test_the_end_of_the_day_as_text(listed, used, periods):
    plant = read_bytes(xlsx(with_periods(listed, used)), "plant.xlsx")
    assert_same(plant, expected(periods or ["08:00", "16:00", "24:00"]))
