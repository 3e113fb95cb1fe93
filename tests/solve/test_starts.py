"""Runs that begin from earlier schedules and results."""

import json
from dataclasses import replace

import numpy as np
import pytest

from blendcore.api import InputError, Instance, Result, Schedule, Settings, Status, solve

ONE = Settings(threads=1)
FLOW = np.array([[10.0, 0], [0, 10]])  # earns 30


def plant(tanks=("in", "mix", "out"), periods=(1, 2)):
    kinds = {"in": "supply", "mix": "blend", "out": "demand", "spare": "supply"}
    arcs = [("spare", "mix")] * ("spare" in tanks) + [("in", "mix"), ("mix", "out")]
    return Instance.create(
        *({tank: kinds[tank] for tank in tanks}, arcs, periods, []),
        opening=[10 * (tank == "in") for tank in tanks],
        price=[3 * (tank == "out") for tank in tanks],
        max_level=10,
        max_flow=10,
    )


def at_once(instance, start):
    return solve(instance, ONE, start=start, cancelled=lambda: True)


def earlier(instance, **changes):
    result = at_once(instance, Schedule(FLOW))
    return replace(result, bound=31.0, **changes)


def test_the_best_start_that_holds_is_kept_before_building():
    result = at_once(plant(), [Schedule(FLOW / 2), Schedule(FLOW), Schedule(FLOW * 2)])
    assert (result.profit, result.from_start, result.bound) == (30, 1, None)


def test_a_start_is_improved_on():
    result = solve(plant(), ONE, start=Schedule(FLOW / 2))
    assert (result.status, result.profit, result.from_start) == (Status.OPTIMAL, 30, None)
    assert result.history[0].profit == 15


def test_only_a_result_of_the_same_input_passes_on_its_bound():
    assert at_once(plant(), earlier(plant())).bound == pytest.approx(31)
    dearer = plant().replace(price=[0, 0, 4])
    result = at_once(dearer, earlier(plant()))
    assert (result.profit, result.bound) == (40, None)


def test_a_result_of_the_first_release_loads_but_its_bound_is_not_trusted():
    stored = json.loads(json.dumps(earlier(plant()).to_dict()))
    for key in ("reason", "warnings", "from_start", "rounding_cost", "allowance"):
        del stored[key]
    old = Result.from_dict(plant(), stored)
    assert (old.bound, old.why) == (31, "The run was stopped on request.")
    assert at_once(plant(), old).bound is None


def test_a_result_of_another_plant_is_matched_by_names():
    result = at_once(plant(("out", "spare", "mix", "in"), (0, 1, 2)), earlier(plant()))
    assert result.schedule.flow.tolist() == [[0, 0, 0], [0, 10, 0], [0, 0, 10]]


@pytest.mark.parametrize("start", [Schedule(np.zeros((3, 2))), "result.json"])
def test_a_start_that_cannot_be_used_is_named(start):
    with pytest.raises(InputError, match="Start 1"):
        solve(plant(), start=start)
