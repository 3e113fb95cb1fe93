"""The sheets and columns that the declarations make."""

import io
from collections import Counter
from math import inf, nan
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from blendcore.files.json.instances import from_json, to_json
from blendcore.files.parsing.naming import column_named, sheet_named
from blendcore.files.read import read_bytes
from blendcore.files.workbook.frames import from_tables, to_tables
from blendcore.files.workbook.layout import BY_TITLE, CHOICES, SETTINGS, SHEETS
from blendcore.files.workbook.reference import updated
from blendcore.files.workbook.schedules import read_schedule, schedule_workbook
from blendcore.files.write import to_workbook
from blendcore.schedule.decisions import Schedule
from tests.files.books import assert_same, csv_files, problems, sheets, xlsx, zipped
from tests.files.full_plant import changed, full_plant, member
from tests.files.test_round_trip import AWKWARD

PLANT = full_plant()


def typed_out(plant):
    book = openpyxl.load_workbook(io.BytesIO(to_workbook(plant)))
    return {
        page.title: [list(row) for row in page.values] for page in book if page.title != "Guide"
    }


BOOK = typed_out(PLANT)


def edited(title, row, column, value):
    """The workbook with one cell changed. Rows count from 1 under the header."""
    rows = [list(cells) for cells in BOOK[title]]
    titles = [header.partition(" (")[0] for header in rows[0]]
    rows[row][titles.index(column)] = value
    return xlsx(BOOK | {title: rows})


def test_every_name_of_a_sheet_or_a_column_finds_it_and_no_other():
    for sheet in SHEETS:
        assert len(sheet.title) <= 31 and "|" in sheet.names
        assert {sheet_named(name, SHEETS) for name in sheet.names.split("|")} == {sheet}
        assert sheet_named(f"June - {sheet.title}.csv", SHEETS, is_file=True) == sheet
        assert max(Counter(column.key for column in sheet.columns).values()) == 1
        for column in sheet.columns:
            assert {column_named(name, sheet)[0] for name in column.names.split("|")} == {column}


def test_the_workbook_the_tables_and_csv_lose_nothing():
    assert_same(read_bytes(to_workbook(PLANT), "plant.xlsx"), PLANT)
    assert_same(from_tables(to_tables(PLANT)), PLANT)
    assert_same(read_bytes(zipped(csv_files(BOOK, delimiter=";", mark=",")), "plant.zip"), PLANT)


def test_awkward_names_of_groups_orders_and_labels_stay_as_they_are():
    groups = [{"group_name": name, "group_max_flow": [1, 2, 2]} for name in AWKWARD]
    members = [member(name, "T1", "Ship", member_grade=name.lower()) for name in AWKWARD]
    cargo = {"order_tank": "Naphtha", "order_amount": 1, "cargo_quality": [90, 80, nan, 0.7]}
    orders = [{"order_name": name, "order_berth": name.upper()} | cargo for name in AWKWARD]
    plant = PLANT.with_rows("group", groups).with_rows("member", members)
    plant = plant.with_rows("order", orders).with_rows("requirement", [])
    plant = plant.with_rows("quota", [{"quota_group": name} for name in AWKWARD])
    assert_same(read_bytes(to_workbook(plant), "plant.xlsx"), plant)
    assert_same(from_tables(to_tables(plant)), plant)
    assert_same(from_json(to_json(plant)), plant)


def test_the_reference_in_the_docs_is_up_to_date():
    page = (Path(__file__).parents[2] / "docs" / "workbook.md").read_text(encoding="utf-8")
    assert page == updated(page), (
        "run python -m blendcore.files.workbook.reference docs/workbook.md"
    )


def test_periods_that_are_dates_are_referred_to_as_dates():
    days = ["2027-03-30", "2027-03-31", "2027-04-01"]
    plant = type(PLANT)(PLANT.data.assign_coords(period=np.array(days, dtype=object)))
    for name in ("quota_first", "quota_last", "order_first", "order_due", "order_last"):
        plant = plant.replace(**{name: [t and days[int(t) - 1] for t in plant.array(name)]})
    assert_same(read_bytes(to_workbook(plant), "plant.xlsx"), plant)


def test_a_value_that_is_blank_in_some_periods_stays_blank():
    plant = changed(PLANT, "arrival_quality", np.s_[0, 0, :2], 89.5)
    assert_same(from_tables(to_tables(plant)), plant)


def test_in_spanish():
    lists = [SETTINGS, *(CHOICES[key] for key in ("kind", "run_by", "flag", "limit"))]
    words = dict(names.split("|")[:2] for found in lists for names in found.values())
    book = {}
    for title, (header, *rows) in BOOK.items():
        sheet = BY_TITLE[title]
        spanish = [(column_named(h, sheet) or [None])[0] for h in header]
        header = [column.names.split("|")[1] if column else "Notas" for column in spanish]
        book[sheet.names.split("|")[1]] = [header, *([words.get(v, v) for v in r] for r in rows)]
    assert "Grupos por periodo" in book and "cabezal" in str(book["Tanques"])
    assert_same(read_bytes(xlsx(book), "planta.xlsx"), PLANT)


@pytest.mark.parametrize(
    ("title", "row", "column", "value", "message"),
    [
        ("Group connections", 3, "Group", "Dosnig", 'A4: there is no group "Dosnig". Did you mean'),
        ("Group connections", 3, "From", "Naphta", 'B4: there is no tank "Naphta"'),
        ("Group connections", 3, "To", "Ship", 'no connection from "Ethanol" to "Ship"'),
        ("Groups", 1, "Runs by", "colour", '"colour" is not one of the choices'),
        ("Groups", 1, "Max runs", 1.5, 'for group "Blender", the max runs (1.5) must be a whole'),
        ("Groups by period", 1, "Group", "Pump", 'A2: there is no group "Pump"'),
        ("Group totals", 2, "Last period", 1, "after the last"),
        ("Recipes", 1, "Min share", -0.1, "C2: for recipe"),
        ("Recipes by period", 1, "Tank", "T1", 'there is no recipe "Ethanol" with "T1"'),
        ("Orders", 1, "Tank", None, 'B2: "Tank" is blank'),
        ("Orders", 1, "Due period", 7, 'E2: there is no period "7"'),
        ("Orders", 1, "Min rate", 41, "the min rate (41) is above the max rate (40)"),
        ("Cargo qualities", 1, "Order", "Brage", 'Did you mean "Barge"?'),
        ("Blend values", 1, "Blend value", None, 'D2: "Blend value" is blank'),
        ("Derived qualities", 2, "Of", "RON", "A3: for term"),
        ("Periods", 2, "Length", 0, "C3: for the plan in day 2, the length is 0"),
        ("Tanks", 3, "Max stock", 5, 'E4: for tank "Mixer", the max stock (5) is for supply'),
        ("Tanks", 4, "Max stock", None, 'E5: "Max stock" is blank'),
        ("About", 9, "Value", "five", 'B10: "five" is not a number'),
    ],
)
def test_one_fault_gives_one_message(title, row, column, value, message):
    (found,) = problems(edited(title, row, column, value))
    assert found.startswith(f'Sheet "{title}", cell ') and message in found


def test_a_list_without_its_names_is_reported_once():
    (found,) = problems(xlsx(BOOK | {"Groups": [row[1:] for row in BOOK["Groups"]]}))
    assert 'the column "Group" is missing' in found


def test_a_header_may_be_said_to_hold_nothing():
    assert_same(read_bytes(edited("Tanks", 3, "Max stock", 0), "plant.xlsx"), PLANT)


@pytest.mark.parametrize(
    ("title", "cell", "share"),
    [("Max share", "15 %", 0.15), ("Max share (%)", 15, 0.15), ("Max share", "no limit", 1)],
)
def test_a_share_as_a_percentage(title, cell, share):
    book = BOOK | {"Recipes": [["Component", "Tank", title], ["Ethanol", "Ship", cell]]}
    assert read_bytes(xlsx(book), "plant.xlsx").max_share[0, 0] == share


def test_blank_capacities():
    plant = read_bytes(xlsx(Tanks={"E5": None}, Connections={"D2": None}), "plant.xlsx")
    assert (plant.max_level[3] == 0).all() and (plant.max_flow[0] == inf).all()
    (found,) = problems(xlsx(Tanks={"E5": None, "C5": 10}))
    assert 'E5: "Max stock" is blank' in found


def test_with_lengths_in_hours_rates_are_per_hour():
    book = sheets() | {"Periods": [["Period", "Length (h)"], [1, 8], [2, 8], [3, 24]]}
    hourly = {"About": {"B2": 2}, "Connections": {"D1": "Max flow (bbl/h)"}}
    assert read_bytes(xlsx(book, **hourly), "a.xlsx").period_length.values.tolist() == [8, 8, 24]
    (found,) = problems(xlsx(book, About={"B2": 2}, Connections={"D1": "Max flow (bbl/day)"}))
    assert 'the header says "day"' in found


@pytest.mark.parametrize("served", [None, [[0, 15, 25.5], [0, 0, 0]], [[0] * 3] * 2])
def test_a_schedule_keeps_what_its_orders_move(served):
    schedule = Schedule(np.ones((6, 3)), served=served and np.array(served, dtype=float))
    back = read_schedule(schedule_workbook(PLANT, schedule), "mine.xlsx", PLANT)
    assert (back.served if served is None else back.served.tolist()) == served


def test_two_rows_for_one_line_and_period_are_added_up():
    rows = "Period,From,To,Amount\n2,T1,Ship,5\n3,T1,Ship,1\n2,T1,Ship,2.5\n"
    notices = []
    assert read_schedule(rows.encode(), "mine.csv", PLANT, notices).flow[4].tolist() == [0, 7.5, 1]
    (notice,) = notices
    assert notice.endswith('"T1" to "Ship" has 2 rows in day 2. They are added up, to 7.5.')
