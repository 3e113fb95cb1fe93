from pathlib import Path

import openpyxl
import pytest

from blendcore.files.read import read
from blendcore.files.workbook.schedules import schedule_workbook
from blendcore.files.write import write
from tests.daily.plants import BATCHES, depot

SOURCE = "depot.json --schedule old.xlsx"


@pytest.fixture(autouse=True)
def files(cli):
    write(depot(), "depot.json")
    Path("old.xlsx").write_bytes(schedule_workbook(depot(), BATCHES))
    Path("lab.csv").write_text("Tank,Stock,Sulfur\nSour,940,2\n")


def test_a_day_is_rolled_solved_kept_and_rolled_again(cli, store):
    # Sour is now on spec by itself. Each unit of it in place of Sweet saves 2, and is two changes.
    found = cli(f"roll {SOURCE} --readings lab.csv --add 0 --change-cost 3 --threads 1 --json").json
    assert found["periods"] == [2, 3, 4] and found["old_schedule"]["holds"]
    assert found["stock_drift"] == [{"tank": "Sour", "planned": 950, "measured": 940, "drift": -10}]
    assert not found["changes"] and found["profit"] == pytest.approx(800, abs=0.1)
    assert found["stability"]["cost"] == pytest.approx(100, abs=0.1)

    said = cli(f"roll --run {found['id']} --add 0 --change-cost 0.5 --threads 1").out
    assert "Dropped" in said and "The first change is in 3." in said
    assert "after 50.00 charged for changes" in said and "costs nothing" in said
    parents = {scenario.name: scenario.parent_name for scenario in store.scenarios.all()}
    assert (parents["depot, from 2"], parents["depot, from 3"]) == ("depot", "depot, from 2")


def test_the_morning_without_solving(cli, store):
    Path("off.csv").write_text("Tank,Sulfur\nMix,2.5\n")
    line = f"roll {SOURCE} --readings lab.csv --readings off.csv --no-solve"
    status, out, _ = cli(f"{line} --labels 10 20 -o today.json")
    assert status == 0 and "first breaks in 2" in out and "Added 10 to 20" in out
    today = read("today.json")
    assert today.periods == [2, 3, 4, 10, 20] and today.opening.values[0] == 940
    assert today.opening_quality.values[0, :3].tolist() == [2, 1, 2.5]
    assert not store.scenarios.all()


def test_tickets_of_chosen_days(cli):
    assert "Blend" in cli(f"tickets {SOURCE}").out
    assert cli(f"tickets {SOURCE} --days 4 1..2 -o t.xlsx").status == 0
    names = ["Day 1", "Day 1 B1", "Day 2", "Day 2 D1", "Day 4", "Day 4 D1"]
    assert openpyxl.load_workbook("t.xlsx").sheetnames == names
    assert cli(f"tickets {SOURCE} --days all -o t.pdf").status == 0
    assert Path("t.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("roll depot.json", "Give FILE with --schedule, or --run"),
        ("roll --run 7", "Run 7"),
        (f"roll {SOURCE} --freeze 9", "Give from 0 to 3"),
        (f"roll {SOURCE} --change-cost nan", "0 or more"),
        (f"roll {SOURCE} -o depot.json", "it is also the input"),
        (f"tickets {SOURCE} --days 3..2", "2 comes before 3"),
        (f"tickets {SOURCE} --days 5", 'there is no period "5"'),
        (f"tickets {SOURCE} -o old.xlsx", "it is also the input"),
    ],
)
def test_refusals(cli, line, message):
    status, _, err = cli(line)
    assert status == 2 and message in err
