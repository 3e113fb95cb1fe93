"""The commands that use the store."""

import json
import signal
import sys
from argparse import Namespace
from pathlib import Path
from subprocess import PIPE

import openpyxl
import pytest

from blendcore.cli.options import several_methods
from blendcore.files.write import write
from blendcore.runs.records import State
from blendcore.runs.store import Store
from blendcore.solve.result import Status
from tests.runs.plants import QUICK, all_gone, descendants, hard, has_schedule, tiny_result, until


def test_the_study_is_the_papers():
    args = Namespace(methods="study, global,rdm:-3:2,rmp:1", as_published=True)
    chosen = several_methods(
        Namespace(**vars(args), time_limit=9, gap=0, threads=None, round_to=None)
    )
    paper = [*(f"RMP N = {n}" for n in range(1, 6)), "RDM p = −1", "RDM p = −2"]
    assert [settings.label for settings in chosen] == [
        *(f"{name}, as published" for name in paper),
        *("Global", "RDM p = −3, base 2, as published"),
    ]
    assert {settings.time_limit for settings in chosen} == {9}


def test_compare_prints_the_table_and_leaves_other_peoples_runs_alone(cli, store, base):
    theirs = store.runs.create(
        QUICK, scenario="", instance_id=base.instance_id, state=State.QUEUED, threads=1
    )
    done = cli("compare tiny.json --methods rmp:1,rdm:-1")
    assert done.status == 0
    assert all(text in done.out for text in ("RMP N = 1", "RDM p = −1", "Bound", "50.00"))
    assert len(store.runs.find("finished")) == 2 and store.runs.get(theirs).state == State.QUEUED


def test_a_sweep_follows_the_price_and_can_be_reported(cli):
    done = cli("sweep tiny.json --vary price Fuel --range 100 120 2 --percent --json")
    points = [(run["value"], round(run["profit"], 1)) for run in done.json["runs"]]
    assert (done.status, points) == (0, [(100, 50), (120, 70)])
    assert cli(f"report -o sweep.xlsx --sweep {done.json['id']} --title =1+1").status == 0
    cells = [cell for row in openpyxl.load_workbook("sweep.xlsx").worksheets[0] for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_cancels_a_whole_grid(store, python, tmp_path):
    write(hard(), tmp_path / "hard.json")
    flags = ("--methods", "global,rmp:9", "--threads", "1024", "--gap", "0")
    command = python("-m", "blendcore", "sweep", tmp_path / "hard.json", *flags, stdout=PIPE)
    has_schedule(store, until(store.runs.find)[-1])
    processes = descendants(command.pid)
    command.send_signal(signal.SIGINT)
    out, _ = command.communicate(timeout=120)
    assert command.returncode == 0 and out.count(b"Cancelled") == 2
    assert [run.profit is not None for run in store.runs.find()] == [False, True]
    assert all_gone(processes)


def test_a_run_goes_on_for_longer(cli, store, base):
    short = store.runs.add(base.id, tiny_result(bound=60.0, status=Status.TIME_LIMIT))
    done = cli(f"runs longer {short.id} --json")
    assert (done.status, done.json["status"]) == (0, "optimal")
    assert done.json["settings"]["time_limit"] == 2 * QUICK.time_limit
    assert (done.json["start"], done.json["source"]["run"]) == ("continued", short.id)
    assert cli("runs longer 99").status == cli("runs longer 1 --time-limit 0").status == 2


def test_a_report_from_a_file(cli):
    assert cli("report tiny.json -o plan.pdf --threads 1").status == 0
    assert Path("plan.pdf").read_bytes().startswith(b"%PDF")


def test_a_report_on_a_saved_comparison_has_its_title_and_notes(cli, store, base):
    saved = store.comparisons.add("For Monday", [store.runs.add(base.id, tiny_result()).id], "Why")
    assert cli(f"report -o saved.html --comparison {saved.id}").status == 0
    assert "<title>For Monday" in Path("saved.html").read_text(encoding="utf-8")


def test_runs_are_listed_exported_and_imported(cli, store, base, tmp_path, monkeypatch):
    store.runs.add(base.id, tiny_result(), "[red]winter")
    summer = store.runs.add(base.id, tiny_result(12), "summer")
    assert "[red]winter" in cli("runs list").out
    assert [run["profit"] for run in cli("runs list SUMMER --json").json["runs"]] == [70]
    assert cli("runs export all.json").status == cli("runs export one.json", summer.id).status == 0
    assert len(json.loads(Path("one.json").read_bytes())["runs"]) == 1
    monkeypatch.setenv("BLENDCORE_HOME", str(tmp_path / "other"))
    assert "No runs are stored" in cli("runs list").out
    assert "Imported 1 run" in cli("runs import one.json").out
    assert "already had 1" in cli("runs import all.json").out
    assert {run.name for run in Store().runs.find()} == {"[red]winter", "summer"}


def test_a_run_whose_program_has_died_is_listed_as_interrupted(cli, store, base):
    orphan = {"instance_id": base.instance_id, "state": State.RUNNING, "owner": "gone"}
    store.runs.create(QUICK, scenario="Base", **orphan)
    assert cli("runs list --json").json["runs"][0]["state"] == "interrupted"
