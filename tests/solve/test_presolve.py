from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.solve.linear.presolve import fix, restrict
from tests.solve.searching import Search, highest, two_layers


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
