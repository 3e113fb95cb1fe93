from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from blendcore.solve.branching.cuts import add_cuts
from blendcore.solve.linear.presolve import with_rows
from tests.solve.searching import Search, highest, two_layers


def in_odd_units(model):
    """HiGHS rescales such columns, and states its cuts in its own."""
    unit = np.where(model.binary, 1, np.random.default_rng(0).choice([0.03, 1, 40], len(model.low)))
    rows = sparse.csr_array(model.rows * unit)
    return replace(
        model, rows=rows, low=model.low / unit, high=model.high / unit, profit=model.profit * unit
    )


@pytest.mark.parametrize(("seed", "change"), [(0, replace), (1, in_odd_units)])
def test_borrowed_cuts_hold_for_every_point_above_their_floor(seed, change):
    """Each cut is maximised over the model without cuts."""
    model = change(Search(two_layers(seed)).model)
    with_cuts, floor = add_cuts(model, 60)
    above = with_rows(model, sparse.csr_array(model.profit[None]), [floor + 1e-5], [np.inf])
    cuts = range(model.rows.shape[0], with_cuts.rows.shape[0])
    assert highest(with_cuts, integer=False) < highest(model, integer=False) - 1e-4
    assert max(highest(with_cuts), floor) >= highest(model) - 1e-6
    for cut in cuts[:12]:
        assert with_cuts.row_low[cut] == -np.inf
        most = highest(replace(above, profit=with_cuts.rows[[cut]].toarray()[0]))
        assert most <= with_cuts.row_high[cut] + 1e-5
