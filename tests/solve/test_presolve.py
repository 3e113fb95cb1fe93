from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.solve.linear import highs
from blendcore.solve.linear.condense import condense
from blendcore.solve.linear.presolve import fix, restrict
from tests.solve.searching import Search, excess, highest, two_layers


def program(rows, row_high, binary):
    count = len(binary)
    return Matrix(
        rows=sparse.csr_array(np.array(rows, float)),
        row_low=np.full(len(rows), -np.inf),
        row_high=np.array(row_high, float),
        low=np.zeros(count),
        high=np.ones(count),
        profit=np.ones(count),
        binary=np.array(binary),
        columns={},
        network_rows=np.zeros(0, int),
    )


def test_a_closed_switch_takes_its_flow_and_rows_with_it():
    model = program([[1, -1, 0, 0], [1, 0, 1, 1]], [0, 1.5], [False, True, False, False])
    part = restrict(fix(model, np.array([1]), np.array([0.0])))
    assert part.kept.tolist() == [2, 3]
    assert part.model.rows.toarray().tolist() == [[1, 1]]
    assert part.expand(np.array([0.5, 1.0])).tolist() == [0, 0, 0.5, 1]


def test_rounding_in_a_row_fixes_no_column_that_hardly_counts_there():
    model = program([[1, -1e-14]], [-1e-15], [False, False])
    assert 1 in restrict(replace(model, row_high=np.array([-1e-14 - 1e-15]))).kept


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_stays_whatever_is_fixed(seed):
    model, random = Search(two_layers(0)).model, np.random.default_rng(seed)
    held = random.choice(np.flatnonzero(model.binary & (model.high > model.low)), 6, replace=False)
    model = fix(model, held, 1.0 * (random.random(6) < 0.3))
    part = restrict(model)
    assert len(part.kept) < (model.high > model.low).sum()
    assert highest(part.model) + part.fixed_profit == pytest.approx(highest(model), abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_a_condensed_program_is_smaller_and_its_optimum_is_the_wholes(seed):
    model, random = Search(two_layers(seed)).model, np.random.default_rng(seed)
    (solver := highs.load(model)).run()
    held = np.flatnonzero(model.binary & (random.random(len(model.low)) < 0.8))
    model = fix(model, held, highs.solution(solver)[held].round())
    part = condense(restrict(model))
    (solver := highs.load(part.model, integer=False)).run()
    point = part.expand(highs.solution(solver))
    assert part.model.rows.shape[0] < restrict(model).model.rows.shape[0]
    assert excess(model, point) < 1e-6
    assert model.profit @ point == pytest.approx(solver.getObjectiveValue() + part.fixed_profit)
    assert model.profit @ point == pytest.approx(
        highest(restrict(model).model, False) + restrict(model).fixed_profit
    )


def test_condensing_leaves_a_contradiction_one():
    model = program([[1, -1, 0], [1, 0, 0], [0, -1, 0], [1, 1, 1]], [0, 0.3, -0.6, 2], [False] * 3)
    model = replace(model, row_low=np.array([0, -np.inf, -np.inf, -np.inf]))
    assert highest(condense(restrict(model)).model) == -np.inf
