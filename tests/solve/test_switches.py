"""The bounds that follow from fixed binaries lose no point, and reach the amounts."""

from dataclasses import replace

import numpy as np
import pytest

from blendcore.solve.branching.switches import Switches
from blendcore.solve.linear.presolve import fix, restrict
from tests.solve.searching import Search, highest, small_farm, two_layers


def switches_of(instance):
    search = Search(instance)
    part = restrict(search.model)
    return search, part, Switches(search.plant, search.model, part)


@pytest.mark.parametrize(
    "instance",
    [two_layers(0), small_farm(0, days=4), small_farm(1, days=4, in_line=True)],
    ids=["two layers", "farm", "in-line blender"],
)
def test_no_point_of_the_node_lies_outside_the_bounds(instance):
    _, part, switches = switches_of(instance)
    model, random, narrowed = part.model, np.random.default_rng(0), 0
    binaries = np.flatnonzero(model.binary)
    for _ in range(12):
        held = random.random(len(binaries)) < 4 / len(binaries)
        side = random.random(len(binaries)) < 0.5
        node = fix(model, binaries[held], side[held])
        low, high = switches.bounds(node.low[binaries], node.high[binaries])
        outwards = 1.0 * (high < node.high) - (low > node.low)
        most = highest(replace(node, profit=outwards), integer=False)
        assert most <= outwards @ np.where(outwards > 0, high, low) + 1e-6
        narrowed += np.isfinite(most) and outwards.any()
    assert narrowed > 3


def test_a_fill_shuts_the_tanks_outlets_down_to_their_sources():
    search, part, switches = switches_of(two_layers(0))
    columns, arcs = search.model.columns, list(search.instance.arcs)
    fill, draw = arcs.index(("a", "P")), arcs.index(("P", "R"))
    node = fix(part.model, part.position[columns["in_use"][fill, 1]], 1.0)
    _, high = switches.bounds(node.low[node.binary], node.high[node.binary])
    sent = columns["sent"][:, list(search.plant.outlets).index(draw)]
    amounts = np.vstack([columns["in_use"][draw], columns["flow"][draw], sent])
    most = part.expand(high)[amounts]
    assert not most[:, 1].any()
    assert np.count_nonzero(most[:, 2]) == 4  # the binary, the flow, and the sources a and b
