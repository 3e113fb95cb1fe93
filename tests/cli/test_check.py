import json
from pathlib import Path

import numpy as np
import pytest

from blendcore.files.workbook.schedules import schedule_workbook
from blendcore.files.write import write
from blendcore.schedule.decisions import Schedule
from tests.runs.plants import infeasible, tiny


def test_a_feasible_plan(cli):
    done = cli("check tiny.json --threads 1")
    assert done.status == 0 and "The plan is feasible" in done.out


def test_an_infeasible_plan_gets_a_remedy_that_works(cli):
    write(infeasible(), "bad.xlsx")
    done = cli("check bad.xlsx --threads 1 --json --save-remedy mended.xlsx")
    assert (done.status, done.json["status"]) == (1, "infeasible")
    assert done.json["remedies"][0]["changes"] and "Fuel" in done.err
    assert cli("check mended.xlsx --threads 1 --json").json["status"] == "feasible"


def test_a_hand_made_schedule_is_set_against_the_optimised_one(cli):
    cautious = Schedule(np.array([[10.0, 0], [0, 0], [0, 10]]))
    Path("mine.xlsx").write_bytes(schedule_workbook(tiny(), cautious))
    done = cli("check tiny.json --schedule mine.xlsx --threads 1")
    assert done.status == 0
    assert "can be run, and earns 20.00" in done.out and "30.00 more" in done.out


def test_an_off_spec_schedule_exits_with_1(cli):
    greedy = Schedule(np.array([[0, 0], [10.0, 0], [0, 10]]))
    Path("mine.json").write_text(json.dumps(greedy.to_dict(tiny())))
    done = cli("check tiny.json --schedule mine.json --threads 1 --time-limit 0.001 --json")
    (fault,) = done.json["faults"]
    assert (done.status, done.json["profit"], fault["period"]) == (1, pytest.approx(80), 2)
    assert "sulfur" in fault["message"]
