"""Branching on splits: it blames the right one, cuts off the point, and keeps every true table."""

from dataclasses import replace

import numpy as np
import pytest

from blendcore.api import Instance, Settings
from blendcore.solve.branching.splits import SOURCES, STREAMS, Factor, Focus, Splits
from blendcore.solve.linear import highs
from blendcore.solve.linear.presolve import fix
from blendcore.solve.linear.repair import Repair
from blendcore.solve.linear.work_count import WorkCount
from blendcore.solve.preparing import prepare
from tests.random_plants import split_plant


def haverly():
    nan, inf = np.nan, np.inf
    return Instance.create(
        dict.fromkeys("ABC", "supply") | {"Pool": "header"} | dict.fromkeys("XY", "demand"),
        [("A", "Pool"), ("B", "Pool"), ("Pool", "X"), ("Pool", "Y"), ("C", "X"), ("C", "Y")],
        [1],
        ["Sulfur"],
        opening=[300, 300, 300, 0, 0, 0],
        max_level=[300, 300, 300, inf, 0, 0],
        opening_quality=[[3, 1, 2, nan, nan, nan]],
        cost=[6, 16, 10, 0, 0, 0],
        price=[0, 0, 0, 0, 9, 15],
        max_demand=[0, 0, 0, 0, 100, 200],
        spec_max=[[inf, inf, inf, inf, 2.5, 1.5]],
        spec_on_mix=[False] * 4 + [True] * 2,
    )


def best_point(model):
    solver = highs.load(model)
    solver.run()
    return highs.solution(solver)


@pytest.fixture(params=["header", "tank"])
def relaxed(request):
    plant, _, model = prepare(
        haverly() if request.param == "header" else split_plant(1), Settings()
    )[:3]
    return plant, model, Splits(plant, model), best_point(model)


def test_the_pool_that_unmixes_is_blamed_and_both_sides_cut_the_point_off(relaxed):
    _, _, splits, point = relaxed
    suspects = splits.suspects(point, Focus())
    assert {suspect.factor.blend for suspect in suspects} == {0}
    assert {suspect.factor.axis for suspect in suspects} == {SOURCES, STREAMS}
    for suspect in suspects:
        for side in (1, -1):
            columns, rows = splits.rows(replace(suspect.factor, side=side), [])
            assert (rows @ point[columns]).min() < -1e-6


def test_a_true_schedule_has_no_suspect(relaxed):
    plant, model, splits, point = relaxed
    assert splits.suspects(Repair(plant, model, WorkCount()).repair(point).point, Focus()) == []


def test_every_true_table_keeps_the_rows_of_its_side(relaxed):
    _, model, splits, point = relaxed
    period, random = splits.suspects(point, Focus())[0].factor.period, np.random.default_rng(0)
    cells = splits.cells[:, splits.streams[0], period]
    sources, streams = (np.flatnonzero(model.high[cells].any(axis=axis)) for axis in (1, 0))
    for _ in range(50):
        shares = [np.zeros(size) for size in cells.shape]
        for share, used in zip(shares, (sources, streams), strict=True):
            share[used] = random.dirichlet(np.ones(len(used)))
        true = np.zeros(len(point))
        true[cells] = np.outer(*shares) / model.unit[cells]
        if "share" in model.columns:
            own = model.columns["share"][:, 0, period]
            true[own] = shares[SOURCES] / model.unit[own]
        earlier = []
        for axis in (SOURCES, STREAMS, SOURCES):
            index, value = random.choice((sources, streams)[axis]), random.random()
            factor = Factor(
                0, period, axis, index, value, 1 if shares[axis][index] >= value else -1
            )
            columns, rows = splits.rows(factor, earlier)
            assert (rows @ true[columns]).min() >= -1e-12
            earlier.append(factor)


def test_pinned_splits_are_exact_at_their_own_flows(relaxed):
    plant, model, splits, point = relaxed
    point, flow = Repair(plant, model, WorkCount()).repair(point).point, model.columns["flow"]
    everywhere = np.ones((len(plant.pools), plant.periods), bool)
    pinned = splits.pin(model, plant.moves(model, point), everywhere)
    found, sent = best_point(fix(pinned, flow, point[flow])), model.columns["sent"]
    assert pinned.rows.shape[0] > model.rows.shape[0]
    assert found[sent] == pytest.approx(point[sent], abs=1e-6)
