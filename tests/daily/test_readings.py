import io
from math import nan

import numpy as np
import openpyxl
import pytest

from blendcore.daily.readings_file import read_readings, readings_workbook
from blendcore.errors import InputError
from tests.daily.plants import terminal
from tests.schedule.small import small_plant

PLANT = small_plant(qualities=("C5", "C5+"), unit="%")


def assert_usual(readings):
    np.testing.assert_equal(readings.level, [1250.5, nan, 0, nan])
    np.testing.assert_equal(readings.quality, [[nan] * 4, [2.5, nan, nan, nan]])


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "Tank\tStock\tC5\tC5+\nSour\t1,250.5\t\t2.5\nMix\t0\t-\t\nTotal\t1,250.5\n",
        "Morning report\n\nTanque;Nivel (t);c5+ (%);Notes\nsour;1.250,5;2,5 %;7\nMix;0;;\n",
        "Date,Tank,Gauge,Quality,Value,Unit\n1,Sour,1250.5,C5+,2.5,%\n1,Mix,0,,,\n1,Mix,0,C5,,\n",
    ],
)
def test_wide_and_long_tables(text):
    assert_usual(read_readings(text.encode(), "pasted", PLANT))


def test_the_blank_workbook_filled_in():
    book = openpyxl.load_workbook(io.BytesIO(readings_workbook(PLANT)))
    book.active["B2"], book.active["D2"], book.active["B4"] = 1250.5, 2.5, 0
    assert_usual(read_readings(saved(book), "readings.xlsx", PLANT))


def test_gauges_and_lab_results_on_long_sheets_of_any_name():
    book = openpyxl.Workbook()
    for row in [("Tank", "Level"), *[("Mix", 0)] * 80, ("Sour", 1250.5)]:
        book.active.append(row)
    for title, value in (("From the lab", 2.5), ("Notes of last week", 9)):
        sheet = book.create_sheet(title)
        sheet.append(("Tank", "C5+"))
        sheet.append(("Sour", value))
    assert_usual(read_readings(saved(book), "morning.xlsx", PLANT))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Tank,Stock\nStil,5", 'cell A2: there is no tank "Stil". Did you mean "Still"'),
        ("Tank,Stock\nStill,-5", "cell B2: -5 cannot be a stock"),
        ("Tank,Stock\nStill,full", '"full" is not a number'),
        ("Tank;Stock\nStill;1.250", "may mean 1.25 or 1250"),
        ("Tank,Stock (bbl)\nStill,5", 'the plan uses "m3"'),
        ("Tank,Stock,RONN\nStill,5,91", 'cell C1: there is no quality "RONN". Did you mean "RON"'),
        ("Tank,Stock\nStill,5\nStill,6", "cell B3: another figure .* cell B2"),
        ("Tank,Stock\nLine,5", "a header holds no stock"),
        ("Tank,AKI\nStill,88", '"AKI" is worked out from other qualities'),
        ("Tank,RON (ppm)\nStill,88", '"RON" is in "octane" in the plan, not "ppm"'),
        ("Tank,Quality,Value\nStill,,88", '"Quality" is blank'),
        ("Still,5", "there is no header row"),
        ("Tank,Stock\nStill,", "it holds no reading"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_readings(text.encode(), "today.csv", terminal().replace(unit="octane"))
