from math import nan

import numpy as np
import pytest

from blendcore.daily import stability
from blendcore.daily.edits import Edits
from blendcore.daily.roll import roll_forward
from blendcore.errors import InputError
from blendcore.schedule.replay import replay
from blendcore.solve.driver import solve
from blendcore.solve.settings import Settings
from tests.daily.plants import BATCHES, depot
from tests.schedule.small import moves


def test_each_change_can_be_undone_and_survives_the_address():
    start = Edits(depot(), BATCHES)
    edits = start.change((0, 0), 0.1, (0, 2)).add((0, 2), 0.2).delete((2, 3)).pin((1, 0))
    edits = edits.add((1, 1), 1e-7).restore((2, 3))
    assert edits.pins == {(0, 0): 0, (0, 2): 50.3, (1, 0): 50, (1, 1): 1e-7}
    assert start.with_text(edits.to_text()).steps == edits.steps
    assert edits.undo().flow[2, 3] == 0 and edits.flow[2, 3] == 100
    for _ in edits.steps:
        edits = edits.undo()
    assert not edits.pins and np.array_equal(edits.flow, BATCHES.flow)


@pytest.mark.parametrize("text", ["3_0_5", "0_4_5", "0_0_-5", "0_0_nan", "0_0", "0_0_" + "9" * 16])
def test_a_damaged_address_is_refused(text):
    with pytest.raises(InputError):
        Edits(depot(), BATCHES).with_text(text)


def test_withdrawals_follow_a_changed_delivery():
    original = moves(*BATCHES.flow, withdrawal=[0, 100, 0, 100])
    outcome = replay(depot(), Edits(depot(), original).change((2, 3), 80).schedule())
    assert outcome.holds and outcome.profit == 500


def test_a_repair_keeps_the_changes_and_solves_the_rest():
    edits = Edits(depot(), BATCHES).change((1, 2), 30)
    assert not replay(depot(), edits.schedule()).holds
    plant = edits.pinned_plant()
    np.testing.assert_equal(plant.fixed_flow.values[1], [nan, nan, 30, nan])
    result = solve(plant, Settings(threads=1), start=edits.schedule())
    assert result.schedule.flow[1, 2] == pytest.approx(30)
    assert 480 <= result.profit < 600  # cutting the second batch down to 60 would earn 480
    assert replay(depot(), result.schedule).holds


def test_a_change_that_no_schedule_could_keep_is_named():
    with pytest.raises(InputError, match=r'"Sour" to "Mix" in day 1.*150'):
        Edits(depot(), BATCHES).change((0, 0), 150).pinned_plant()


def test_a_cost_keeps_the_rest_of_a_repair_near_and_leaves_a_freeze_as_it_is():
    today = roll_forward(depot(), BATCHES, 1).plan(freeze=1)
    edits = Edits(today, BATCHES).change((2, 3), 80)
    plant = edits.pinned_plant(cost=2)
    assert stability.frozen_periods(plant) == 1
    assert stability.change_charge(plant, edits.schedule()) == 0
    assert (
        stability.change_charge(plant, moves([50, 0, 40, 0], [50, 0, 40, 0], [0, 100, 0, 80])) == 40
    )


def test_a_purchase_that_a_change_makes_needless_is_not_paid():
    plant = depot(opening={"Sour": 50}, max_purchase={"Sour": 50}, purchase_premium={"Sour": 1})
    edits = Edits(plant, moves(*BATCHES.flow, purchase=[0, 0, 50, 0]))
    outcome = replay(plant, edits.delete((0, 2)).delete((1, 2)).delete((2, 3)).schedule())
    assert outcome.holds and outcome.profit == 300
