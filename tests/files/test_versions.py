"""Files of the first release open whole, and that release refuses what it would misread."""

import io
import json

import openpyxl
import pytest

from blendcore.files.json.instances import to_json
from blendcore.files.read import read, read_bytes
from blendcore.files.versions import version_of
from blendcore.files.workbook.schedules import read_schedule, schedule_workbook
from blendcore.files.write import to_workbook
from blendcore.instance.fields import FIELDS
from blendcore.instance.scope import is_set
from tests.files.books import assert_same, expected, problems, sheets, xlsx
from tests.files.full_plant import full_plant
from tests.files.released import FLOW, FOLDER, first_version_plant

OLD = first_version_plant()
GROUPS = {
    "Groups": [["Group", "Max flow"], ["Pump", 900]],
    "Group connections": [["Group", "From", "To"], ["Pump", "NA", "007"]],
}


def test_the_old_plant_uses_every_old_field():
    assert [n for n, f in FIELDS.items() if (f.since == 1) != is_set(OLD, n).any()] == []


@pytest.mark.parametrize("name", ["plant.xlsx", "plant.json"])
def test_old_files_open_whole(name):
    assert_same(read(FOLDER / name), OLD)


def test_an_old_schedule_opens_whole():
    content = (FOLDER / "schedule.xlsx").read_bytes()
    assert read_schedule(content, "schedule.xlsx", OLD).flow.tolist() == FLOW


def test_an_old_plant_has_the_text_by_which_old_stores_know_it():
    assert to_json(OLD) == (FOLDER / "plant.json").read_text(encoding="utf-8")


def outline(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    headers = {page.title: {cell.value for cell in page[1]} for page in book}
    return headers, [row[:2] for row in book["About"].values]


def test_an_old_plant_is_written_with_only_the_old_sheets_columns_and_settings():
    assert outline(to_workbook(OLD)) == outline((FOLDER / "plant.xlsx").read_bytes())


def test_a_reader_of_version_1_refuses_what_is_new(monkeypatch):
    plant = full_plant()
    workbook, text = to_workbook(plant), to_json(plant)
    assert outline(workbook)[1][1] == ("Format version", 2)
    assert outline(schedule_workbook(plant))[1][1] == ("Format version", 2)
    assert json.loads(text)["blendcore"]["version"] == 2
    monkeypatch.setattr("blendcore.files.workbook.labels.VERSION", 1)
    monkeypatch.setattr("blendcore.files.json.reader.VERSION", 1)
    for content, name in ((workbook, "plant.xlsx"), (text.encode(), "plant.json")):
        (message,) = problems(content, name)
        assert "Update blendcore" in message


@pytest.mark.parametrize(
    ("book", "cells", "used"),
    [
        (sheets() | GROUPS, {}, 'the sheet "Groups"'),
        (sheets(), {"Tanks": {"H1": "Settling time", "H4": 1}}, '"Settling time" on "Tanks"'),
        (sheets(), {"About": {"A6": "Round to", "B6": 10}}, '"Round to" on "About"'),
    ],
)
def test_what_is_added_to_an_old_workbook_needs_the_new_version(book, cells, used):
    (message,) = problems(xlsx(book, **cells))
    assert message.startswith(f'Sheet "About", cell B2: the plan uses {used}, which needs format')
    raised = cells | {"About": cells.get("About", {}) | {"B2": 2}}
    assert version_of(read_bytes(xlsx(book, **raised), "a.xlsx")) == 2


def test_a_workbook_without_a_version_is_asked_for_one():
    book = {title: rows for title, rows in (sheets() | GROUPS).items() if title != "About"}
    (message,) = problems(xlsx(book))
    assert 'add the row "Format version" with 2' in message


def test_notes_in_an_old_workbook_stay_notes():
    notes = {
        "Orders": [["Ask Ana about these"], ["PO 1"]],
        "People": [["Name", "Tank"], ["Ana", "007"]],
        "Last month": [["Tank", "Quality", "Value"], ["NA", "Octane", 87]],
    }
    assert_same(read_bytes(xlsx(sheets() | notes), "plant.xlsx"), expected())
    (message,) = problems(xlsx(sheets() | notes, About={"B2": 2}))
    assert message.startswith('Sheet "Orders": there is no header row')
