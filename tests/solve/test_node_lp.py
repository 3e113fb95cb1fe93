import numpy as np
import pytest

from blendcore.solve.branching.node_lp import NodeLp
from blendcore.solve.linear.presolve import fix, restrict, with_rows
from tests.solve.searching import Search, highest, two_layers


@pytest.fixture
def search():
    return Search(two_layers(0))


def test_moving_between_nodes_gives_what_a_fresh_program_does(search):
    lp, random = NodeLp(search.model, search.splits, search.work, True), np.random.default_rng(0)
    values = []
    for _ in range(12):
        held, value = (random.random(len(lp.binaries)) < chance for chance in (0.3, 0.4))
        lp.set_binaries(1.0 * (held & value), 1.0 * (~held | value))
        fixed = fix(search.model, lp.part.kept[lp.binaries[held]], value[held])
        values.append(highest(fixed, integer=False))
        assert lp.solve(-np.inf, 60) == pytest.approx(values[-1], abs=1e-6)
        assert lp.solve_safely(60) == pytest.approx(values[-1], abs=1e-6)
    assert 0 < np.isfinite(values).sum() < len(values)


def test_a_cut_binds_until_it_is_taken_away(search):
    lp, row = NodeLp(search.model, search.splits, search.work, True), search.counts.sum(axis=0)
    row = type(search.counts)(row[None])
    free = lp.solve(-np.inf, 60)
    half = float((row @ lp.point())[0]) / 2
    lp.set_cuts((lp.limit(row, half),))
    expected = highest(with_rows(search.model, row, [-np.inf], [half]), integer=False)
    assert lp.solve(-np.inf, 60) == pytest.approx(expected)
    assert expected < free - 1e-3
    lp.set_cuts(())
    assert lp.solve(-np.inf, 60) == pytest.approx(free)


def test_a_price_is_on_the_binarys_own_side_and_no_more_than_flipping_it_loses(search):
    lp, random = NodeLp(search.model, search.splits, search.work, True), np.random.default_rng(1)
    columns, flipped = lp.part.kept[lp.binaries], 0
    for _ in range(25):
        held, side = (random.random(len(columns)) < chance for chance in (0.15, 0.5))
        lp.set_binaries(1.0 * (held & side), 1.0 * (~held | side))
        if (value := lp.solve(-np.inf, 60)) == -np.inf:
            continue
        point, price = lp.solution()
        node = fix(search.model, columns[held], side[held])
        for i in np.flatnonzero((np.abs(price) > 1e-6) & ~held):
            assert point[columns[i]] == pytest.approx(float(price[i] < 0))
            other = highest(fix(node, columns[i], float(price[i] > 0)), integer=False)
            assert other <= value - abs(price[i]) + 1e-6
            flipped += 1
    assert flipped > 5


def test_a_lean_program_reaches_the_wholes_optimum_with_few_of_its_rare_rows(search):
    lp, cuts = NodeLp(search.model, search.splits, search.work, True, lean=True), []
    for chance in (0.0, 0.1, 0.2):
        held = np.random.default_rng(3).random(len(lp.binaries)) < chance
        lp.set_binaries(1.0 * held, np.ones(len(held)))
        optimum = highest(fix(search.model, lp.part.kept[lp.binaries[held]], 1.0), integer=False)
        while (value := lp.solve(-np.inf, 60)) > -np.inf and (cut := lp.missing()):
            assert value >= optimum - 1e-6
            lp.set_cuts(cuts := (*cuts, cut))
        assert value == pytest.approx(optimum, abs=1e-6)
    rare = len(restrict(search.model).rows) - len(lp.part.rows)
    assert 0 < sum(len(cut.high) for cut in cuts) < rare / 2
