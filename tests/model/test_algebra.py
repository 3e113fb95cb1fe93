"""The labelled algebra, against xarray on the same figures."""

import highspy
import numpy as np
import pytest
import xarray as xr

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.matrix import NONE
from blendcore.algebra.program import Program
from blendcore.api import Settings, export_model
from tests.model.solving import bound
from tests.random_plants import ruled_plant

RANDOM = np.random.default_rng(0)


def value(x, point):
    return xr.DataArray(x.constant + (x.weights * point[x.columns]).sum(axis=-1), dims=x.dims)


def test_expressions_broadcast_and_sum_by_name():
    x = Program().variable("x", Labelled(np.ones((3, 4)), "arc", "period"))
    point, rate, members = RANDOM.random(12), RANDOM.random((2, 3)), RANDOM.integers(-1, 2, (5, 3))
    given, weights = value(x, point), xr.DataArray(rate, dims=("source", "arc"))
    by_source = Labelled(rate, "source", "arc")
    pairs = [
        (1 - by_source * x, 1 - weights * given),
        ((x * by_source + by_source).sum("arc"), (given * weights + weights).sum("arc")),
        (x.gather("arc", members, "tank"), xr.DataArray(members, dims=("tank", "arc")) @ given),
        (x.previous(7.0, lag=2), given.shift(period=2, fill_value=7.0)),
        (x.pick("arc", np.array([2, 2, 0]), "line"), given[[2, 2, 0]].rename(arc="line")),
        (x.last(), given.isel(period=-1)),
    ]
    for mine, theirs in pairs:
        xr.testing.assert_allclose(value(mine, point), theirs.transpose(*mine.dims))


def test_a_broken_row_without_variables_is_kept_and_an_open_one_is_not():
    program = Program()
    x = program.variable("x", Labelled([0.0, 0.0, 5.0], "tank"), thin=True)
    program.require("least", x >= Labelled([1, 0, -np.inf], "tank"))
    matrix = program.matrix()
    assert matrix.rows.toarray().tolist() == [[0, 0, 0]] and matrix.row_low.tolist() == [1]


def test_a_figure_that_is_no_number_is_refused():
    program = Program()
    x = program.variable("x", Labelled([1.0], "tank"))
    with pytest.raises(ValueError, match="most"):
        program.require("most", x <= Labelled([np.nan], "tank"))


@pytest.mark.parametrize("ranges", [None, {}])
def test_a_limit_is_a_tagged_row_when_loose_and_a_bound_otherwise(ranges):
    program = Program(ranges)
    x = program.variable("x", Labelled([np.inf, np.inf], "tank"))
    on = program.binary("on", Labelled([1, 1], "tank"))
    cells = Labelled([4, 5], "tank")
    program.limit("cap", x <= Labelled([3, 8], "tank"), None, cells, Labelled(2.0), None)
    program.switch("switch", x, on)
    matrix = program.matrix()
    if ranges is None:
        (limit,) = matrix.limits
        assert (limit.cell.tolist(), limit.rate.tolist()) == ([4, 5], [2, 2])
        assert matrix.unless.tolist() == [NONE, NONE, 2, 3]
    else:
        assert matrix.high.tolist() == [3, 8, 1, 1]
        assert matrix.rows.toarray().tolist() == [[1, 0, -3, 0], [0, 1, 0, -8]]


@pytest.mark.parametrize("seed", [1, 2, 5])
def test_linopy_exports_the_same_model(seed, tmp_path):
    plant, settings = ruled_plant(seed), Settings(method="rmp")
    export_model(plant, settings, tmp_path / "model.lp")
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / "model.lp"))
    solver.setOptionValue("mip_rel_gap", 1e-6)
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(bound(plant, settings), rel=1e-5)
