import json
import os
import signal
import sys
from subprocess import PIPE

import highspy
import pytest

from blendcore.files.read import read
from blendcore.files.write import write
from tests.runs.plants import all_gone, descendants, hard, infeasible, tiny, tiny_result


def test_json_follows_the_contract(cli):
    done = cli("solve tiny.json --threads 1 --json")
    answer = done.json
    assert (done.status, answer["status"], answer["settings"]["method"]) == (0, "optimal", "global")
    assert answer["profit"] == pytest.approx(50, abs=0.01) and answer["bound"] >= 50 - 1e-6
    assert answer["gap"] <= 1e-4 and answer["seconds"] > 0
    last = {"from": "Mix", "to": "Fuel", "period": 2, "amount": pytest.approx(10, abs=0.01)}
    assert answer["schedule"][-1] == last
    assert "building the model" in done.err


def test_names_are_shown_as_they_are_and_the_answer_comes_last(cli):
    write(tiny(product="[/bold] :smile: Añeja"), "odd.xlsx")
    done = cli("solve odd.xlsx --method rdm --precision=-2 --base 2 --as-published --threads 1")
    assert done.status == 0 and "[/bold] :smile: Añeja" in done.out
    assert "RDM p = −2, base 2, as published" in done.out
    assert done.out.splitlines()[-1].startswith("Profit 50.00.")


def test_only_a_proof_is_called_infeasible(cli):
    write(infeasible(), "bad.json")
    proved = cli("solve bad.json --threads 1")
    assert proved.status == 1 and "proved infeasible" in proved.out
    for command in ("solve", "check"):
        hurried = cli(f"{command} tiny.json --threads 1 --time-limit 0.001")
        assert hurried.status == 0 and "in the time allowed" in hurried.out
        assert "infeasible" not in (hurried.out + hurried.err).lower()


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_prints_the_best_found(python, tmp_path):
    write(hard(), tmp_path / "hard.json")
    flags = ("--json", "--threads", "1", "--gap", "0")
    streams = {"stdout": PIPE, "stderr": PIPE, "text": True, "start_new_session": True}
    command = python("-m", "blendcore", "solve", tmp_path / "hard.json", *flags, **streams)
    next(line for line in command.stderr if "profit" in line)
    solvers = descendants(command.pid)
    os.killpg(command.pid, signal.SIGINT)  # as a terminal does
    out, err = command.communicate(timeout=120)
    answer = json.loads(out)
    assert (command.returncode, answer["status"]) == (0, "cancelled")
    assert answer["profit"] is not None and "Traceback" not in err
    assert solvers and all_gone(solvers)


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_an_exported_model_can_be_solved_elsewhere(cli, name):
    assert cli(f"solve tiny.json --method rmp --export-model {name} --json").json == {"model": name}
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(name)
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(50, abs=0.01)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "commands"),
        ("slove", "invalid choice"),
        ("solve missing.xlsx --json", "missing.xlsx"),
        ("solve tiny.json --method best", "invalid choice"),
        ("solve tiny.json --method rdm --precision=-12", "precision"),
        ("solve tiny.json --method rmp --partitions 1000000", "partitions"),
        ("solve tiny.json --partitions 3", "Give --method rmp"),
        ("solve tiny.json --as-published", "no global method"),
        ("solve tiny.json --time-limit nan", "time limit"),
        ("solve tiny.json --export-model model.txt", ".lp or .mps"),
        ("convert tiny.json tiny.txt", "must end in"),
        ("convert tiny.json tiny.json", "also the input"),
        ("compare tiny.json --methods rmp:2:3", "is no method"),
        ("compare tiny.json --methods rmp:0", "partitions"),
        ("sweep tiny.json --values 1", "Say what to vary"),
        ("sweep tiny.json --vary price Fuel", "--range"),
        ("sweep tiny.json --vary price Fuel --range 1 2 0.5", "whole number"),
        ("sweep tiny.json --vary capacity Mix --values 5 -1", "at -1"),
        ("check tiny.json --schedule missing.xlsx", "cannot be read"),
        ("report -o r.pdf", "needs one source"),
        ("report -o nowhere/r.pdf tiny.json", "folder does not exist"),
        ("report -o r.pdf --runs 7", "Run 7"),
        ("runs import tiny.json", "holds no runs"),
        ("samples tiny.json", "cannot be made"),
    ],
)
def test_bad_input_exits_with_2_and_solves_nothing(cli, store, line, message):
    done = cli(line)
    assert (done.status, done.out) == (2, "") and message in done.err
    assert store.runs.find() == []


def test_any_other_failure_exits_with_3_and_no_traceback(cli, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("Traceback (most recent call last):\n  ...\nHiGHS gave up")

    monkeypatch.delenv("BLENDCORE_DEBUG", raising=False)
    monkeypatch.setattr("blendcore.cli.watching.solve", fail)
    done = cli("solve tiny.json --json")
    assert (done.status, done.out) == (3, "")
    assert "HiGHS gave up" in done.err and "Traceback" not in done.err


def test_convert_goes_both_ways(cli):
    assert cli("convert tiny.json a.xlsx").status == cli("convert a.xlsx b.json").status == 0
    assert read("b.json").data.identical(tiny().data)


def test_samples_are_copied_without_overwriting(cli, tmp_path):
    assert cli("samples here").status == 0
    sample, *others = (p for p in (tmp_path / "here").iterdir() if p.name != "template.xlsx")
    assert len(others) >= 2 and read(sample).tanks and sample.name in cli("samples").out
    sample.write_text("mine")
    assert cli("samples here").status == 0 and sample.read_text() == "mine"


def test_solve_loads_no_library_that_it_does_not_need(python):
    heavy = "{'streamlit', 'altair', 'linopy', 'distributed', 'typst'}"
    code = f"import sys, blendcore.cli.watching; print(sorted({heavy} & set(sys.modules)))"
    assert python("-c", code, stdout=PIPE, text=True).communicate()[0].strip() == "[]"


def test_a_terminal_that_knows_only_ascii_gets_no_escapes_and_no_error(python, store, base):
    store.runs.add(base.id, tiny_result(), "\x1b[2JAñeja")
    narrow = os.environ | {"PYTHONIOENCODING": "ascii"}
    out, _ = python("-m", "blendcore", "runs", "list", stdout=PIPE, env=narrow).communicate()
    assert "[2JAñeja" in out.decode() and b"\x1b" not in out


def test_a_start_gives_its_schedule_and_never_its_bound(cli, tmp_path):
    earlier = tmp_path / "earlier.json"
    earlier.write_text(json.dumps(tiny_result().to_dict() | {"bound": 1.0}))
    answer = cli(f"solve tiny.json --threads 1 --json --round-to 1 --start {earlier}").json
    assert answer["history"][0][1:] == [None, pytest.approx(50)]
    assert (answer["status"], answer["warnings"], answer["rounding_cost"]) == ("optimal", [], 0)
    assert cli("solve tiny.json --start missing.json").status == 2
