from dataclasses import replace

import numpy as np
from scipy import sparse

from blendcore.api import Settings, read
from blendcore.solve.branching.cuts import add_cuts
from blendcore.solve.linear.presolve import with_rows
from tests.model.solving import built, optimum


def test_borrowed_cuts_hold_for_every_point_above_their_floor(benchmarks):
    """Each cut is maximised over the model without cuts."""
    _, model = built(read(benchmarks / "instances" / "blend029.json"), Settings())
    with_cuts, floor = add_cuts(model, 60)
    above = with_rows(model, sparse.csr_array(model.profit[None]), [floor + 1e-5], [np.inf])
    cuts = range(model.rows.shape[0], with_cuts.rows.shape[0])
    assert len(cuts) > 0
    for cut in cuts:
        assert with_cuts.row_low[cut] == -np.inf
        most = optimum(replace(above, profit=with_cuts.rows[[cut]].toarray()[0]))
        assert most is None or most <= with_cuts.row_high[cut] + 1e-6
