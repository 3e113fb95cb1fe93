"""Whole runs: what they report, and how they end."""

import json
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import psutil
import pytest

from blendcore.api import InputError, Instance, Result, Settings, Status, read, replay, solve
from tests.runs.plants import hard

SAMPLES = Path(__file__).parents[2] / "sample_data"


def solver_processes():
    children = psutil.Process().children()
    return [c for c in children if "blendcore.solve.processes.main" in " ".join(c.cmdline())]


@pytest.mark.parametrize(
    ("name", "best", "threads"), [("blend531", 20.039, 1), ("mpbp_6", 337.155, 2)]
)
def test_public_optima_are_proved_and_pass_the_checker(benchmarks, tmp_path, name, best, threads):
    path, stored = benchmarks / "instances" / f"{name}.json", tmp_path / "result.json"
    result = solve(read(path), Settings(threads=threads))
    assert result.status == Status.OPTIMAL
    assert result.profit == pytest.approx(best, rel=1e-4)
    assert result.bound >= best * (1 - 1e-6)
    assert result.gap <= 1e-4
    for before, after in pairwise(result.history):
        assert before.bound is None or after.bound <= before.bound * (1 + 1e-6)
        assert before.profit is None or after.profit >= before.profit
    stored.write_text(json.dumps(result.to_dict()))
    subprocess.run([sys.executable, benchmarks / "check_schedule.py", path, stored], check=True)


def test_one_thread_repeats_itself_and_a_result_can_be_stored():
    instance = read(SAMPLES / "tiny.xlsx")
    first, second = (solve(instance, Settings(threads=1)) for _ in range(2))
    assert (first.bound, first.profit, first.nodes) == (second.bound, second.profit, second.nodes)
    assert np.array_equal(first.schedule.flow, second.schedule.flow)
    stored = json.loads(json.dumps(first.to_dict()))
    assert Result.from_dict(instance, stored).to_dict() == stored
    arrays = first.to_xarray()
    for row in stored["schedule"]:
        where = {"origin": row["from"], "destination": row["to"], "period": row["period"]}
        assert arrays["flow"].sel(where) == row["amount"]
    assert arrays["tank_quality"].dims == ("quality", "tank", "period")


def test_cancelling_keeps_the_best_so_far():
    instance, seen = hard(), []
    result = solve(
        instance,
        Settings(threads=1),
        on_progress=seen.append,
        cancelled=lambda: bool(seen) and None not in (seen[-1].profit, seen[-1].bound),
    )
    assert result.status == Status.CANCELLED
    assert result.bound > result.profit >= seen[-1].profit - 1.01 * seen[-1].allowance
    assert replay(instance, result.schedule).holds
    assert solver_processes() == []


def test_the_limit_holds_when_the_solver_hangs():
    def freeze(_):
        for process in solver_processes():
            process.suspend()

    result = solve(read(SAMPLES / "tiny.xlsx"), Settings(time_limit=3), on_progress=freeze)
    assert (result.status, result.profit, result.bound) == (Status.TIME_LIMIT, None, None)
    assert solver_processes() == []


def test_a_solver_that_dies_is_an_error():
    def kill(_):
        for process in solver_processes():
            process.kill()

    with pytest.raises(RuntimeError, match="process ended"):
        solve(read(SAMPLES / "tiny.xlsx"), on_progress=kill)


@pytest.mark.parametrize("method", ["global", "rmp"])
def test_a_plant_where_nothing_pays_is_optimal_at_zero(method):
    tanks = {"in": "supply", "mix": "blend", "out": "demand"}
    instance = Instance.create(
        *(tanks, [("in", "mix"), ("mix", "out")], [1, 2], []),
        **{"opening": [5, 0, 0], "max_flow": 5, "fixed_cost": 100, "price": [0, 0, 1]},
    )
    result = solve(instance, Settings(method=method, threads=1))
    assert (result.status, result.profit, result.bound, result.gap) == (Status.OPTIMAL, 0, 0, 0)


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("precision", -12),
        ("partitions", 10**6),
        ("base", 1),
        ("time_limit", float("nan")),
        ("gap", -1),
        ("threads", 0),
        ("method", "simplex"),
        ("as_published", True),
    ],
)
def test_a_bad_setting_is_named(setting, value):
    with pytest.raises(InputError, match=f'Setting "{setting.replace("_", " ")}"'):
        Settings(**{setting: value})
