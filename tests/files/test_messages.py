"""What cannot be read for certain gets a message with its place, its cause and a remedy."""

import datetime
import io

import pytest
import xlsxwriter

from blendcore.errors import InputError
from blendcore.files.read import read
from tests.files.books import csv_files, problems, sheets, unzipped, xlsx, zipped
from tests.files.test_untidy import with_periods

CELLS = [
    ("Tanks", {"C2": "1,500"}, "C2", "may mean 1.5 or 1500"),
    ("Tanks", {"C2": "1.500"}, "C2", "may mean 1.5 or 1500"),
    ("Tanks", {"C2": "1,500", "F2": "80,5", "F3": "95.0"}, "C2", "may mean"),
    ("Tanks", {"C2": "1,50,0"}, "C2", "is not a number"),
    ("Tanks", {"C2": "15 m3"}, "C2", "is not a number"),
    ("Tanks", {"C2": "nan"}, "C2", "is not a number"),
    ("Tanks", {"C2": True}, "C2", "is not a number"),
    ("Tanks", {"C2": datetime.datetime(2027, 5, 1)}, "C2", "date or time 2027-05-01"),
    ("Tanks", {"D4": "10%"}, "D4", "is a percentage"),
    ("Tanks", {"C2": "=1000+500"}, "C2", "no saved value"),
    ("Tanks", {"C2": "#DIV/0!"}, "C2", 'the error "#DIV/0!"'),
    ("Tanks", {"C2": -5}, "C2", "is negative"),
    ("Tanks", {"C2": 1e30}, "C2", "too large"),
    ("Tanks", {"E2": None}, "E2", '"Max stock" is blank'),
    ("Tanks", {"F3": None}, "F3", '"Cost" is blank'),
    ("Tanks", {"G2": 99}, "G2", "for demand tanks only"),
    ("Tanks", {"B2": "suply"}, "B2", 'Did you mean "supply"?'),
    ("Tanks", {"D4": 9500}, "D4", "min stock (9,500) is above the max stock (9,000)"),
    ("Tanks", {"A6": "NA", "B6": "supply"}, "A6", "already in row 2"),
    ("Tanks", {"H1": "Holdng cost", "H2": 1}, "H1", 'Did you mean "Holding cost"?'),
    ("Tanks", {"C1": "Openign stock (bbl)"}, "C1", 'Did you mean "Opening stock"?'),
    ("Tanks", {"C1": "On hand"}, "C1", 'Is it "Opening stock"?'),
    ("Tanks", {"C1": None}, "C1", "a header is missing"),
    ("Tanks", {"H1": "Capacity", "H2": 1}, "H1", 'second column stands for "Max stock"'),
    ("Tanks", {"E1": "Max stock (m³)"}, "E1", 'the plan uses "bbl"'),
    ("Tanks", {"E1": "Max stock (thousand bbl)"}, "E1", '"thousand"'),
    ("Tanks", {"F2": "$80.50", "F3": "95 €"}, "F3", "one currency"),
    ("Connections", {"D1": "Max flow (bbl/h)"}, "D1", "per hour"),
    ("Connections", {"B2": "070"}, "B2", 'there is no tank "070". Did you mean "007"?'),
    ("Connections", {"C2": "no limit"}, "C2", 'cannot be "no limit"'),
    ("Connections", {"A5": "101", "B5": "007", "D5": 1}, "A5", "leave the demand tank"),
    ("Connections", {"A5": "007", "B5": "NA", "D5": 1}, "B5", "enter the supply tank"),
    ("Connections", {"A5": "007", "B5": "007", "D5": 1}, "B5", "itself"),
    ("Connections", {"A5": "NA", "B5": "007", "D5": 1}, "A5", "already in row 2"),
    ("Tank qualities", {"C2": None}, "C2", '"Value" is blank'),
    ("Tank qualities", {"C2": "88%"}, "C2", 'is in "RON"'),
    ("Tank qualities", {"D1": "Unit", "D3": "ppm"}, "D3", '"ppm" here and "%"'),
    ("Specs", {"B2": "Octan"}, "B2", 'Did you mean "Octane"?'),
    ("Specs", {"D2": 90}, "C2", "min spec (92) is above the max spec (90)"),
    ("Arrivals", {"A2": "Nafta aneja"}, "A2", 'Did you mean "Nafta añeja"?'),
    ("Arrivals", {"B2": None}, "B2", '"Period" is blank'),
    ("Arrivals", {"B2": 9}, "B2", 'there is no period "9"'),
    ("Arrivals", {"A2": "007"}, "C2", "for supply tanks only"),
    ("Demands", {"B3": 2}, "A3", "same thing as row 2"),
    ("Demands", {"C3": -1}, "C3", "is negative"),
    ("Demands", {"D2": 900}, "C2", "in period 2, the demand (1,000) is above"),
    ("Tanks by period", {"C2": 1}, "C2", "comes before the first"),
    ("Tanks by period", {"D3": "maybe"}, "D3", "Write one of: yes, no"),
    ("Tanks by period", {"F1": "Max stock", "F4": 50, "A4": "007", "B4": 2}, "F4", "in period 2"),
    ("Periods", {"A5": "Total"}, "A5", "not like the other periods"),
    ("Periods", {"A5": 3}, "A5", "already in row 4"),
    ("Periods", {"A2": 2, "A3": 1}, "A3", "earliest first"),
    ("Qualities", {"C1": "By mass", "C3": "yes"}, "C3", "needs a density"),
    ("Qualities", {"C1": "Blending rule", "C3": "power"}, "C3", "needs an exponent"),
    ("About", {"B2": 3}, "B2", "Update blendcore"),
    ("About", {"A5": "Curency"}, "A5", 'Did you mean "Currency"?'),
]


@pytest.mark.parametrize(("sheet", "cells", "cell", "cause"), CELLS)
def test_one_fault_gives_one_message(sheet, cells, cell, cause):
    (message,) = problems(xlsx(**{sheet: cells}))
    assert message.startswith(f'Sheet "{sheet}", cell {cell}: ')
    assert cause in message


def test_all_problems_come_at_once():
    book = sheets()
    del book["Demands"], book["Tank qualities"][2]
    found = problems(
        xlsx(book, Tanks={"C2": "x", "D4": 9500}, Connections={"B2": "TK"}, Specs={"D2": "#N/A"})
    )
    assert sorted(message.partition(": ")[0] for message in found) == [
        'Sheet "Connections", cell B2',
        'Sheet "Demands"',
        'Sheet "Specs", cell D2',
        'Sheet "Tank qualities"',
        'Sheet "Tanks", cell C2',
        'Sheet "Tanks", cell D4',
    ]


def test_ambiguous_dates():
    found = problems(xlsx(with_periods(["01/02/2027", "01/03/2027", "01/04/2027"])))
    assert len(found) == 3
    assert found[0].startswith(
        'Sheet "Periods", cell A2: "01/02/2027" may mean 2027-02-01 or 2027-01-02'
    )


def test_a_formula_whose_saved_zero_is_only_a_placeholder():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as workbook:
        for title, rows in sheets().items():
            page = workbook.add_worksheet(title)
            for number, row in enumerate(rows):
                page.write_row(number, 0, ["=1000+500" if v == 2500 else v for v in row])
    (message,) = problems(file.getvalue())
    assert message.startswith('Sheet "Arrivals", cell C2: the formula has no saved value')


@pytest.mark.parametrize("name", ["Tanks by peroid", "Outages"])
def test_a_misnamed_optional_sheet_is_not_ignored(name):
    book = sheets()
    book[name] = book.pop("Tanks by period")
    (message,) = problems(xlsx(book))
    assert message.startswith(f'Sheet "{name}": it looks like the table "Tanks by period"')


@pytest.mark.parametrize("sheet", list(sheets())[1:])
def test_a_missing_required_column_is_named_once(sheet):
    book = sheets()
    title = book[sheet][0][0]
    book[sheet] = [[*row[1:], "x"] for row in book[sheet]]
    (message,) = problems(xlsx(book))
    assert message.startswith(f'Sheet "{sheet}"')
    assert title in message


def test_sheets_without_rows_say_what_to_add():
    book = {title: rows[:1] for title, rows in sheets().items()}
    assert [m.partition(". ")[0] for m in problems(xlsx(book))] == [
        'Sheet "Tanks": it has no rows',
        'Sheet "Periods": it has no rows',
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"2500", b"2,500", 'File "Arrivals.csv", row 2: it has more fields than the header'),
        (b"2500", b"#N/A", 'File "Arrivals.csv", cell C2: the cell shows the error'),
        (b"2500", b'"2500', 'File "Arrivals.csv", row 2: a quotation mark is not closed'),
        (b"2500", b"\x81", 'File "Arrivals.csv": it is not text'),
    ],
)
def test_faults_of_csv(old, new, message):
    files = csv_files(sheets())
    files["Arrivals.csv"] = files["Arrivals.csv"].replace(old, new)
    (found,) = problems(zipped(files), "plant.zip")
    assert found.startswith(message)


def test_a_failed_export_is_not_a_table_without_rows():
    (found,) = problems(zipped(csv_files(sheets()) | {"Demands.csv": b""}), "plant.zip")
    assert found.startswith('File "Demands.csv": there is no header row')


def test_a_csv_with_another_separator_does_not_lend_its_decimal_mark():
    files = csv_files(sheets()) | {"Demands.csv": b"Tank;Period;Demand\n101;2;1.000"}
    (found,) = problems(zipped(files), "plant.zip")
    assert "may mean 1 or 1000" in found


def locked_zip():
    content = bytearray(zipped(csv_files(sheets())))
    content[content.index(b"PK\x01\x02") + 8] |= 1
    return bytes(content)


def with_entities():
    parts = unzipped(xlsx())
    parts["xl/styles.xml"] = b'<!DOCTYPE a [<!ENTITY b "bb">]><a>&b;</a>'
    return zipped(parts)


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
LOCKED_ODS = {
    "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
    "META-INF/manifest.xml": "<manifest:encryption-data/>",
}
FILES = {
    "locked.xlsx": (lambda: OLE + "EncryptedPackage".encode("utf-16-le"), "password"),
    "locked.ods": (lambda: zipped(LOCKED_ODS), "password"),
    "locked.zip": (locked_zip, "password"),
    "half.xlsx": (lambda: xlsx()[:3000], "cut short"),
    "half.xls": (lambda: OLE, "cut short"),
    "empty.xlsx": (bytes, "empty"),
    "report.xlsx": (lambda: b"%PDF-1.7", "a PDF"),
    "export.xls": (lambda: b"<html><table>", "a web page"),
    "letter.xlsx": (lambda: zipped({"word/document.xml": "<a/>"}), "no workbook"),
    "binary.xlsb": (lambda: zipped({"xl/workbook.bin": "x"}), "damaged"),
    "text.xlsx": (lambda: b"hello", "not a kind of file"),
    "Tanks.csv": (lambda: b"Tank,Type", "only one table"),
    "budget.xlsx": (lambda: xlsx({"Budget": [["Year", 2027]]}), "none of the tables"),
    "entities.xlsx": (with_entities, "no spreadsheet writes"),
}


@pytest.mark.parametrize("name", FILES)
def test_wrong_files(name):
    make, cause = FILES[name]
    (message,) = problems(make(), name)
    assert message.startswith(f'File "{name}": ')
    assert cause in message


def test_missing_file_and_empty_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path / "plant.xlsx")
    with pytest.raises(InputError, match="holds 0 CSV files"):
        read(tmp_path)
