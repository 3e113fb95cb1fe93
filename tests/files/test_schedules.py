"""Hand-made schedules."""

import json

import numpy as np
import pytest

from blendcore.errors import InputError
from blendcore.files.workbook.schedules import read_schedule, schedule_workbook
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from tests.files.books import expected, xlsx
from tests.files.test_untidy import ISO

FLOW = np.array([[1200.5, 0, 0], [1 / 3, 0, 0], [0, 0, 2000]])
HEADER = ["Period", "From", "To", "Amount"]


@pytest.mark.parametrize("periods", [(1, 2, 3), ISO, ("01", "1", "x")])
def test_workbook_and_json_round_trip(periods):
    plant = expected(periods)
    schedule = Schedule(FLOW, None, np.array([[0, 0, 0]] * 3 + [[0, 0, 1500.0]]))
    files = {
        "mine.xlsx": schedule_workbook(plant, schedule),
        "result.json": json.dumps(schedule.to_dict(plant) | {"profit": 1}).encode(),
    }
    for name, content in files.items():
        back = read_schedule(content, name, plant)
        assert (back.flow == FLOW).all() and (back.withdrawal == schedule.withdrawal).all()
        assert back.purchase is None


def test_the_blank_workbook_is_a_schedule_that_moves_nothing():
    schedule = read_schedule(schedule_workbook(expected()), "blank.xlsx", expected())
    assert schedule.flow.shape == (3, 3) and not schedule.flow.any()
    assert schedule.withdrawal is None


def test_one_csv_in_spanish():
    text = "Programa\nOrigen;Destino;Fecha;Cantidad (bbl)\nNafta añeja;007;13/03/2027;1.200,5\n"
    flow = read_schedule(text.encode("cp1252"), "junio.csv", expected(ISO)).flow
    assert flow.tolist() == [[0, 0, 0], [0, 0, 1200.5], [0, 0, 0]]


def test_a_long_sheet_of_any_name_is_read_to_its_end():
    rows = [[t, "NA", "007", t] for t in range(1, 201)]
    plant = Instance.create({"NA": "supply", "007": "blend"}, [("NA", "007")], range(1, 201), [])
    flow = read_schedule(xlsx({"Hoja1": [HEADER, *rows]}), "mine.xlsx", plant).flow
    assert flow.tolist() == [list(range(1, 201))]


def test_all_problems_at_once():
    rows = [[1, "NA", "007", 5], [1, "NA", "007", 6], [1, "NA", "101", 5], [4, "N A", "007", -5]]
    book = {
        "Transfers": [HEADER, *rows],
        "Purchases": [["Period", "Tank", "Amount"], [1, "101", 1]],
    }
    with pytest.raises(InputError) as caught:
        read_schedule(xlsx(book), "mine.xlsx", expected())
    assert [str(problem).split(". ")[0] for problem in caught.value.problems] == [
        'Sheet "Transfers", cell B4: the plant has no connection "NA" to "101"',
        'Sheet "Transfers", cell B5: there is no tank "N A"',
        'Sheet "Transfers", cell A5: there is no period "4"',
        'Sheet "Transfers", cell D5: -5 cannot be an amount',
        'Sheet "Purchases", cell B2: the plant has no supply tank "101"',
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [(xlsx(), 'no sheet "Transfers"'), (b'{"schedule": null}', "no list"), (b"a,b", "is missing")],
    ids=range(3),
)
def test_files_that_hold_no_schedule(content, message):
    with pytest.raises(InputError, match=message):
        read_schedule(content, "mine", expected())
