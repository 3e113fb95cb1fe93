"""Each wide table gives the same instance as its long form, and messages name its own cells."""

import io

import openpyxl
import pytest
from openpyxl.styles import Font

from blendcore.api import Settings, solve
from blendcore.files.read import read_bytes
from blendcore.files.template import template
from blendcore.files.workbook.layout import SHEETS
from tests.files.books import assert_same, csv_files, expected, problems, sheets, xlsx, zipped
from tests.files.test_untidy import DATES, ISO, with_periods

_ = None
ANEJA = "Nafta añeja"
ASSAY = [["NA", 88, 0.7], [ANEJA, 98.5, 0.05], ["007", 91, 0.3]]
OUTAGE = [["Tank", "Period", "Outage"], ["NA", 3, "yes"]]
ABOUT = [["Setting", "Value"], ["Format version", 2], *sheets()["About"][2:]]
FORMS = {
    "assay": {"Tank qualities": [["Tank", "Octane", "Sulfur"], *ASSAY]},
    "assay with units": {"Tank qualities": [["Component", "octane (RON)", "Sulfur wt%"], *ASSAY]},
    "assay with names on the right": {
        "Tank qualities": [row[::-1] for row in (["Component", "Octane", "Sulfur"], *ASSAY)]
    },
    "assay with a row of units": {
        "Tank qualities": [["June"], [], [_, "Octane", "Sulfur"], [_, "RON", "%"], *ASSAY]
    },
    "assay with tanks across": {
        "Tank qualities": [
            ["Property", "Unit", "NA", ANEJA, "007", "Method"],
            ["Octane", "RON", 88, 98.5, 91, "D2699"],
            ["Sulfur", "%", 0.7, 0.05, 0.3, "D4294"],
        ]
    },
    "specs with a column of limits": {
        "Specs": [["Quality", "Limit", "101"], ["Octane", "min", 92], ["Sulfur", "Máximo", 0.5]]
    },
    "specs with limits in headers": {
        "Specs": [["Quality", "101 min", "Max 101"], ["Octane", 92, "-"], ["Sulfur (%)", _, 0.5]]
    },
    "specs with two header rows": {
        "Specs": [["Quality", "101", _], [_, "Min", "Max"], ["Octane", 92], ["Sulfur", _, 0.5]]
    },
    "specs with limits in rows": {"Specs": [[_, "101"], ["Octane min", 92], ["Sulfur, max", 0.5]]},
    "specs with limits in cells": {
        "Specs": [["Quality", "101"], ["Octane", "≥ 92"], ["Sulfur", "0.5 % max"]]
    },
    "specs with qualities across": {
        "Specs": [["Grade", "Min Octane", "Sulfur max (%)"], ["101", 92, 0.5]]
    },
    "arrivals": {
        "Arrivals": [
            ["Tank", 1, 2, 3, "Total", "Notes"],
            ["NA", 2500, 0, _, 2500, 7],
            [ANEJA, 1000, 1000, 250.5, 2250.5],
            ["Total", 3500, 1000, 250.5],
        ]
    },
    "arrivals with all periods": {
        "Arrivals": [
            ["Tank (bbl)", "all", "Day 1", "Day 3"],
            ["NA", _, 2500],
            [ANEJA, 1000, _, 250.5],
        ]
    },
    "arrivals with tanks across": {
        "Arrivals": [["Day", "NA", ANEJA], [1, 2500, 1000], [2, _, 1000], [3, _, 250.5]]
    },
    "demands": {
        "Demands": [
            ["Tank", "Figure", 1, 2, 3],
            ["101", "Demand (bbl)", _, 1000, 1500],
            ["101", "Max demand", _, 3000],
        ]
    },
    "demands with limits in rows": {
        "Demands": [["Product", 3, 2], ["101", 1500, 1000], ["101 max", _, 3000]]
    },
    "prices and outages": {
        "Tanks by period": [
            ["Tank", _, 1, 2, 3],
            ["101", "Price", _, 103, 103],
            ["NA", "Outage", _, _, "x"],
        ]
    },
    "prices named in the corner": {
        "About": ABOUT,
        "Tanks by period": [["Outage", 3], ["NA", "yes"]],
        "Prices": [["Price ($/bbl)", 1, 2, 3], ["101", 101.25, 103, 103], ["NA", 80.5]],
    },
    "prices in the long form": {
        "About": ABOUT,
        "Tanks by period": OUTAGE,
        "Prices": [["Tank", "Period", "Last period", "Price"], ["101", 2, 3, 103]],
    },
    "notes called prices": {"Prices": [["Crude", 1, 2, 3], ["Brent", 70, 71, 72]]},
    "connections with figures": {
        "Connections": [
            ["From \\ To", "Figure", "007", "101"],
            *(
                ["NA", figure, value]
                for figure, value in (("Max flow", 5000), ("Fixed cost", 1200))
            ),
            ["NA", "Unit cost", 0.1],
            *([ANEJA, "Min flow", 50], [ANEJA, "Max flow", 5000], [ANEJA, "Fixed cost", 1200]),
            *([ANEJA, "Unit cost", -0.25], ["007", "Max flow", _, 8000]),
        ]
    },
}


def as_csv(book):
    return zipped(csv_files(book, delimiter=";", mark=","))


@pytest.mark.parametrize("save", [xlsx, as_csv])
@pytest.mark.parametrize("form", FORMS)
def test_the_same_instance(form, save):
    assert_same(read_bytes(save(sheets() | FORMS[form]), "plant"), expected())


def read(**changes):
    book = sheets() | {title.replace("_", " "): rows for title, rows in changes.items()}
    return read_bytes(as_csv(book), "plant.zip")


@pytest.mark.parametrize(
    "matrix",
    [
        [["From/To", "NA", "007", "101"], ["NA", "-", 5000, 0], [ANEJA, _, "x"], ["007", _, _, 1]],
        [["Max flow (bbl)", "007", "101"], ["NA", 5000], [ANEJA, "no limit", "no"], ["007", 0, 1]],
        [["To \\ From", "NA", ANEJA, "007"], ["007", 5000, "yes"], ["101", _, _, 1]],
    ],
)
def test_a_matrix_of_connections(matrix):
    long = [["From", "To", "Max flow"], ["NA", "007", 5000], [ANEJA, "007"], ["007", "101", 1]]
    assert_same(read(Connections=matrix), read(Connections=long))


def test_a_range_in_one_cell_and_specs_for_some_periods():
    wide = [["Quality", "Period", "101"], ["Octane", _, "92–95,5"], ["Octane", 3, "min 93"]]
    long = [["Tank", "Quality", "Min", "Max", "Period"], ["101", "Octane", 92, 95.5]]
    assert_same(read(Specs=wide), read(Specs=[*long, ["101", "Octane", 93, _, 3]]))


def test_connections_with_periods_across():
    wide = [["From", "To", "Figure", 2, 3], ["NA", "007", "Max flow", 10, 20]]
    long = [["From", "To", "Period", "Max flow"], ["NA", "007", 2, 10], ["NA", "007", 3, 20]]
    assert_same(read(Connections_by_period=wide), read(Connections_by_period=long))


@pytest.mark.parametrize("header", [DATES, ["01/03/2027", "02/03/2027", "13/03/2027"]])
def test_dates_across_and_merged_headers(header):
    book = with_periods(DATES) | FORMS["specs with two header rows"]
    book["Arrivals"] = [["Tank", *header], ["NA", 2500], [ANEJA, 1000, 1000, 250.5]]

    def merge(workbook):
        workbook["Specs"].merge_cells("B1:C1")
        workbook["Specs"].merge_cells("A1:A2")

    assert_same(read_bytes(xlsx(book, merge), "plant.xlsx"), expected(ISO))


@pytest.mark.parametrize(
    ("title", "rows", "place", "cause"),
    [
        ("Demands", [["Tank", 2, 3], ["101", 5, "lots"]], "cell C2", "is not a number"),
        ("Demands", [["Tank", 2, 3], ["101", 5, -1]], "cell C2", "is negative"),
        ("Demands", [["Tank", 2, 3], ["110", 5, 5]], "cell A2", 'Did you mean "101"?'),
        ("Demands", [["Tank", 2, 2], ["101", 5, 6]], "cell A2", "same thing as cell B2"),
        ("Demands", [["Tank", 2], ["101", 5, 6]], "cell C1", '"Period" is blank'),
        ("Demands", [["Demand (kbbl)", 2, 3], ["101", 5, 6]], "cell A1", 'the plan uses "bbl"'),
        ("Demands", [["Tank", "Unit", 2, 3], ["101", "m³", 5, 6]], "cell B2", 'plan uses "bbl"'),
        ("Demands", [["Tank", "Figure", 2], ["101", "Stock", 5]], "cell B2", "Demand, Max demand"),
        ("Arrivals", [["Tank", 1, 4], ["NA", 5, 5], [ANEJA, 5, 5]], "cell C1", 'no period "4"'),
        ("Tank qualities", [["Tank", "Octane", "Sulfur (ppm)"], *ASSAY], "cell C1", '"ppm" here'),
        ("Tank qualities", [["Tank", "Octane", "Sulfur (gr)"], *ASSAY], "cell C1", '"gr" here'),
        ("Specs", [["Quality", "101"], ["Octane", 92]], "cell B2", "a min or a max"),
        ("Specs", [["Quality", "101"], ["Octane", "95-92"]], "cell B2", "is above the max"),
        ("Specs", [["Quality", "101 max (ppm)"], ["Sulfur", 9]], "cell B1", '"ppm" here'),
        ("Tanks by period", [["Tank", 2], ["101", 103]], "cell B2", 'Add a column "Figure"'),
        ("Connections", [[_, "007", "101"], ["NA", 1, 0], ["007", 0, 1]], "row 1", "1 may mark"),
        ("Connections", [[_, "007", "TK"], ["NA", "x", "x"]], "cell C1", 'no tank "TK"'),
    ],
)
def test_one_fault_gives_one_message_at_its_own_cell(title, rows, place, cause):
    (message,) = problems(as_csv(sheets() | {title: rows}), "plant.zip")
    assert message.startswith(f'File "{title}.csv", {place}: ')
    assert cause in message


def test_headers_that_are_none_of_the_periods():
    found = problems(as_csv(sheets() | {"Demands": [["Tank", "Mon"], ["101", 5]]}), "plant.zip")
    assert any("In a wide table, the headers must be the plan's period" in m for m in found)


def test_a_struck_row_and_a_struck_period():
    def strike(workbook):
        for cell in (*workbook["Arrivals"][2], workbook["Arrivals"]["C1"]):
            cell.font = Font(strike=True)

    found = problems(xlsx(sheets() | FORMS["arrivals"], strike))
    assert [message.partition(". ")[0] for message in found] == [
        'Sheet "Arrivals", cell C1: the cell is struck out',
        'Sheet "Arrivals", row 2: the row is struck out',
    ]


def test_prices_need_version_2_and_may_not_repeat_another_sheet():
    prices = {"Prices": [["Tank", 1, 2], ["101", 99, 100]]}
    (message,) = problems(as_csv(sheets() | prices | {"Tanks by period": OUTAGE}), "plant.zip")
    assert 'the sheet "Prices", which needs format version 2' in message
    (message,) = problems(as_csv(sheets() | prices | {"About": ABOUT}), "plant.zip")
    assert 'sets the same thing as File "Tanks by period.csv", row 2' in message


def test_the_template_solves_as_it_is():
    plant = read_bytes(template(), "template.xlsx")
    assert (len(plant.tanks), len(plant.arcs), len(plant.periods)) == (7, 8, 5)
    assert plant.array("spec_min")[0, -2:, 0].tolist() == [91, 95]
    assert solve(plant, Settings(gap=0.05, time_limit=120, threads=1)).profit > 0


def test_the_template_hides_what_is_optional_and_has_notes_and_drop_downs():
    workbook = openpyxl.load_workbook(io.BytesIO(template()))
    assert workbook["About"]["B2"].value == 2
    for sheet in SHEETS[1:]:
        page = workbook[sheet.title]
        assert (page.sheet_state == "hidden") == sheet.optional
        assert page["A1"].comment.text
        assert sheet.title == "Periods" or page.data_validations.dataValidation
    kinds, *_others = workbook["Tanks"].data_validations.dataValidation
    assert kinds.formula1 == '"supply,blending,demand,header"'
