import io
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.figures import as_text
from blendcore.views.reports.tickets import tickets
from blendcore.views.tables.tickets import days_of
from tests.daily.plants import BATCHES, depot, terminal, terminal_schedule
from tests.schedule.small import moves
from tests.views.test_reports import tool


def rows(slip, title):
    return as_text(slip.tables[title]).to_numpy().tolist()


def test_a_blend_and_its_delivery():
    (first, second), footnote = days_of(depot(), BATCHES, [0, 1])
    [blend], [delivery] = first.slips, second.slips
    assert (first.title, blend.number, blend.title) == ("Day 1", "B1", "Blend into Mix")
    assert rows(blend, "Components") == [
        ["Sour", "50", "50.0", "1,000", "950"],
        ["Sweet", "50", "50.0", "1,000", "950"],
    ]
    assert rows(blend, "Stock in Mix") == [
        ["Before", "0"],
        ["This ticket", "100"],
        ["After", "100"],
    ]
    for slip in (blend, delivery):
        assert rows(slip, "Expected qualities") == [["Sulfur", "2", "–", "2", "Fuel", "On spec"]]
        assert slip.amount == "100 t" and not slip.warnings
    assert "keeps every rule" in footnote


def test_amounts_typed_in_from_the_tickets_hold():
    plant, sour = depot(opening_quality={"Sour": 2.5, "Sweet": 1}), 200 / 3
    schedule = moves([sour, 0, sour, 0], [100 - sour, 0, 100 - sour, 0], [0, 100, 0, 100])
    assert not replay(plant, Schedule(schedule.flow.round(1))).holds
    typed = np.zeros((3, 4))
    for t, day in enumerate(days_of(plant, schedule, range(4))[0]):
        for slip in day.slips:
            for source, amount, *_ in rows(slip, next(iter(slip.tables))):
                typed[plant.tanks.index(source), t] = float(amount)
    assert replay(plant, Schedule(typed)).holds and typed[0, 0] != sour


def test_every_ticket_of_a_broken_schedule_says_so():
    schedule = moves([50, 0, 60, 0], [50, 0, 40, 0], [0, 100, 0, 100])
    days, footnote = days_of(depot(), schedule, range(4))
    assert all(slip.warnings for day in days for slip in day.slips) and "breaks 1 rule" in footnote
    verdicts = [rows(day.slips[0], "Expected qualities")[0][-1] for day in days]
    assert verdicts == ["On spec", "On spec", "OFF SPEC", "OFF SPEC"]


def test_a_blend_that_is_topped_up_is_not_called_off_spec():
    schedule = moves([50, 0, 0, 0], [0, 50, 0, 0], [0, 0, 100, 0])
    [day], _ = days_of(depot(), schedule, [0])
    assert rows(day.slips[0], "Expected qualities")[0][-1].startswith("Not yet")


def test_headers_running_tanks_and_orders():
    days, _ = days_of(terminal(), terminal_schedule(), range(8))
    cargo, header, running, delivery, lifting = days[3].slips
    assert [slip.title for slip in (cargo, header, running, delivery, lifting)] == [
        *("Cargo Barge into Base", "Blend into Line", "Blend into Live", "Delivery to Jetty"),
        "Lifting of Tern from Jetty",
    ]
    assert "Stock in Line" not in header.tables
    assert [amount for _, amount in rows(running, "Stock in Live")] == ["10", "40", "−10", "40"]
    assert rows(running, "Expected qualities") == rows(delivery, "Expected qualities")
    # 30 of Base at 88 and 80, and 10 of Booster at 104 (counting as 116) and 90.
    still = days[0].slips[1]
    assert rows(still, "Expected qualities")[2][:3] == ["AKI", "87.25", "88.75"]
    assert "It must settle: do not draw it before 4." in still.notes
    for slip in (slip for day in days for slip in day.slips):
        for frame in (frame for title, frame in slip.tables.items() if title.startswith("Stock")):
            *parts, after = frame.iloc[:, 1]
            assert sum(parts) == pytest.approx(after)


def test_the_files_keep_names_as_text(tmp_path):
    name, plant = "=1+1 #strong[$x$] <b>", depot()
    plant = replace(
        plant, data=plant.data.assign_coords(period=np.array([name, "a/b", 3, 4], object))
    )
    book = openpyxl.load_workbook(io.BytesIO(tickets(plant, BATCHES, [0, 1], "xlsx", name)))
    assert len(book.sheetnames) == 4
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert {name, 50, "Blend into Mix: 100 t"} <= {cell.value for cell in cells}
    assert all(cell.data_type != "f" for cell in cells)

    (file := tmp_path / "tickets.pdf").write_bytes(tickets(plant, BATCHES, [0, 1], "pdf", name))
    text = subprocess.check_output([tool("Poppler", "pdftotext"), "-layout", file, "-"], text=True)
    pages = text.split("\f")[:-1]
    assert len(pages) == 4 and all(name in page for page in pages)
    assert "Blend into Mix" in pages[1] and "Delivery to Fuel" in pages[3]


def test_a_fill_is_not_judged_by_a_draw_that_it_misses():
    schedule = moves([0, 60, 0, 0], [50, 0, 0, 0], [0, 50, 60, 0])
    [day], _ = days_of(depot(), schedule, [1])
    assert rows(day.slips[0], "Expected qualities")[0][-1] == "OFF SPEC"
