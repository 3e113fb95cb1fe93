"""Schedules in multiples of a step."""

import json
import subprocess
import sys

import numpy as np
import pytest

from blendcore.api import Instance, Schedule, Settings, read, replay
from blendcore.solve.preparing import prepare
from blendcore.solve.rounding import round_schedule
from tests.figures.in_process import solved
from tests.random_plants import ruled_plant


def rounded(plant, schedule, step):
    built = prepare(plant, Settings())
    return round_schedule(plant, built.plant, built.model, schedule, step, seconds=300)


def two_components(**changes):
    """Sour (3 %) costs 1 and sweet (0 %) costs 4. Up to 100 sells at 5 with at most 1 %."""
    return Instance.create(
        {"Sour": "supply", "Sweet": "supply", "Mix": "blend", "Fuel": "demand"},
        [("Sour", "Mix"), ("Sweet", "Mix"), ("Mix", "Fuel")],
        [1, 2],
        ["Sulfur"],
        opening=[200, 200, 0, 0],
        max_level=[200, 200, 100, 0],
        opening_quality=[[3, 0, np.nan, np.nan]],
        spec_max=[[np.inf, np.inf, np.inf, 1]],
        cost=[1, 4, 0, 0],
        price=[0, 0, 0, 5],
        max_demand=[0, 0, 0, 100],
        max_flow=100,
    ).replace(**changes)


BEST = Schedule(np.array([[100 / 3, 0], [200 / 3, 0], [0, 100]]))


@pytest.mark.parametrize(("step", "sour", "sweet"), [(1, 33, 67), (5, 30, 70), (0.5, 33, 67)])
def test_the_cheap_component_is_rounded_down(step, sour, sweet):
    found = rounded(two_components(), BEST, step)
    assert found.schedule.flow.tolist() == [[sour, 0], [sweet, 0], [0, 100]]
    assert not found.off_step.any()


def test_what_cannot_be_rounded_is_marked():
    demand = np.zeros((4, 2))
    demand[3, 1] = 97
    plant = two_components(min_demand=demand, max_demand=demand)
    found = rounded(plant, Schedule(BEST.flow * 0.97), 10)
    assert replay(plant, found.schedule).holds
    assert np.argwhere(found.off_step).tolist() == [[2, 1]]
    assert found.schedule.flow[2, 1] == pytest.approx(97)


def test_plants_with_every_rule_still_hold():
    changed = 0
    for seed in (0, 1, 2, 3, 5, 6):
        plant = ruled_plant(seed)
        if schedule := solved(plant, gap=0.05).schedule:
            found = rounded(plant, schedule, 0.25)
            assert replay(plant, found.schedule).holds
            on_step = found.schedule.flow[~found.off_step] / 0.25
            assert on_step == pytest.approx(on_step.round(), abs=1e-6)
            changed += found.schedule is not schedule
    assert changed >= 3


def test_a_rounded_run_passes_the_independent_checker(benchmarks, tmp_path):
    instance = benchmarks / "instances" / "blend029.json"
    result = solved(read(instance), round_to=0.01)
    amounts = np.array([row["amount"] for row in result.to_dict()["schedule"]])
    assert amounts == pytest.approx(amounts.round(2), abs=1e-12)
    assert 0 <= result.rounding_cost < 0.5
    (tmp_path / "result.json").write_text(json.dumps(result.to_dict()))
    checker = [sys.executable, benchmarks / "check_schedule.py", instance, tmp_path / "result.json"]
    assert subprocess.run(checker, check=False).returncode == 0
