"""Repair, and the linearisation that it climbs on."""

import numpy as np
import pytest

from blendcore.api import Schedule, Settings, replay
from blendcore.solve.linear.repair import Repair
from blendcore.solve.linear.tangent import Pattern
from blendcore.solve.linear.work_count import WorkCount
from blendcore.solve.points import schedule_at
from blendcore.solve.preparing import prepare
from tests.random_plants import ruled_plant
from tests.schedule.small import SOUR_IN, SWEET_IN, small_plant


def repaired(instance, flow, **options):
    plant, _, model = prepare(instance, Settings())[:3]
    point, flow = model.low.copy(), np.array(flow, float)
    point[model.columns["flow"]], point[model.columns["in_use"]] = (
        flow / model.units("flow"),
        flow > 0,
    )
    plan = Repair(plant, model, WorkCount()).repair(point, **options)
    if plan is None:
        return None
    outcome = replay(instance, schedule_at(model, plan.point))
    assert outcome.holds
    assert model.constant + model.money * plan.profit == pytest.approx(outcome.profit)
    return plan.flow, outcome.profit


def test_an_off_spec_batch_becomes_the_best_one():
    flow, profit = repaired(small_plant(), [[70, 0], [10, 0], [0, 80]])
    assert flow == pytest.approx(np.array([[50, 0], [50, 0], [0, 100]]), abs=1e-9)
    assert profit == pytest.approx(300, abs=1e-9)


def test_connections_that_cannot_be_on_spec_give_nothing_or_are_dropped():
    plant, sour_only = small_plant(min_flow=5, fixed_cost=1), [[70, 0], [0, 0], [0, 70]]
    assert repaired(plant, sour_only) is None
    assert repaired(plant, sour_only, drop_off_spec=True)[0][2, 1] == 0


def test_a_schedule_that_earns_too_little_is_not_returned():
    assert repaired(small_plant(), [[70, 0], [10, 0], [0, 80]], worth=1e6) is None


def test_a_rules_rows_hold_without_repair_knowing_the_rule():
    members = [
        {"member_group": "Pump", "member_origin": a, "member_destination": b}
        for a, b in (SOUR_IN, SWEET_IN)
    ]
    plant = small_plant().with_rows("group", [{"group_name": "Pump"}]).with_rows("member", members)
    plant = plant.with_rows("quota", [{"quota_group": "Pump", "max_total": 40}])
    assert repaired(plant, [[70, 0], [10, 0], [0, 80]])[1] == pytest.approx(120)


def test_a_rules_own_binaries_are_completed():
    order = {"order_name": "Ship", "order_tank": "Fuel", "order_amount": 60, "order_unbroken": True}
    plant = small_plant(periods=3, max_demand={"Fuel": 0}).with_rows("order", [order])
    assert repaired(plant, [[30, 0, 0], [30, 0, 0], [0, 0, 60]])[1] == pytest.approx(180)


def test_a_price_by_component_steers_the_recipe():
    """Sweet earns 3 more, which outweighs the 2 that it costs more."""
    recipe = {"recipe_component": "Sweet", "recipe_tank": "Fuel", "component_price": 3}
    flow, profit = repaired(
        small_plant().with_rows("recipe", [recipe]), [[50, 0], [50, 0], [0, 100]]
    )
    assert (flow[0, 0], profit) == pytest.approx((0, 500))


def test_the_slopes_are_those_of_the_true_mixes():
    """No tank is overdrawn here, since the mix has a kink where one is."""
    compared = 0
    for seed in range(30):
        plant = prepare(ruled_plant(seed), Settings()).plant
        random, feeds = np.random.default_rng(seed), len(plant.feed_tank)
        moves = np.zeros((len(plant.origin) + feeds, plant.periods))
        moves[len(plant.origin) :] = random.uniform(1, 2, (feeds, plant.periods))
        for t in range(plant.periods):
            for stage in range(plant.stage.max() + 1):
                has = np.where(plant.is_pool, plant.trace(moves)[1][:, t], 5)
                for tank in np.flatnonzero((plant.stage == stage) & (has > 0)):
                    arcs = np.flatnonzero(plant.origin == tank)
                    moves[arcs, t] = has[tank] * random.dirichlet(np.full(len(arcs) + 1, 5))[1:]
                    if plant.is_header[tank] and arcs.size:
                        moves[arcs, t] *= has[tank] / moves[arcs, t].sum()
        pattern = Pattern(plant, moves > 0, np.ones(moves.shape))
        amounts = moves[pattern.move, pattern.period]
        at, step = pattern.at(amounts), 1e-7 * amounts
        if plant.is_header.any():  # scaling a whole period keeps each header balanced
            step = 1e-7 * amounts * (pattern.period == pattern.period.max())
        else:
            step *= random.uniform(-1, 1, len(step))
        after = pattern.at(amounts + step)
        assert after.beyond - at.beyond == pytest.approx(at.slope @ step, rel=1e-3, abs=1e-11)
        assert after.sales - at.sales == pytest.approx(at.sales_slope @ step, rel=1e-3, abs=1e-11)
        compared += len(at.beyond) > 0
    assert compared >= 20


def test_the_traced_mixes_are_the_replays():
    instance = small_plant(mix="header")
    plant, flow = (
        prepare(instance, Settings()).plant,
        np.array([[10, 30], [30, 10], [40, 40]], float),
    )
    sulfur = np.array([3, 1]) @ plant.trace(flow)[0][:, 2, :2]
    assert sulfur == pytest.approx(replay(instance, Schedule(flow)).stream_quality.values[0, 2])
