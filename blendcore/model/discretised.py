"""The qualities and products that RMP and RDM add to the tightened model."""

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.model.plant_arrays import PlantArrays
from blendcore.model.products import Bilinear, Products
from blendcore.model.reach import Reach, ranges
from blendcore.model.tightened import BySource
from blendcore.rules.network import Network


def mixing_periods(plant: PlantArrays) -> np.ndarray:
    """The periods in which a pool may split a mix that is not known beforehand."""
    return np.arange(0 if plant.stage.any() else 1, plant.periods)


def add_qualities(net: Network, plant: PlantArrays, limits: Reach, s: BySource) -> Bilinear:
    """The quality of what each pool splits. In an ordinary blending tank it does not change from
    one period to the next unless the tank is filled."""
    program, pools, periods = net.program, plant.pools, mixing_periods(plant)
    low, high = (
        Labelled(x[:, pools][..., periods], "component", "pool", "period")
        for x in ranges(plant, limits, plant.content)
    )
    quality = program.variable("quality", high, low)
    waits = plant.is_blend[pools] & ~plant.is_running[pools]
    if waits.any():
        filling = program.variables["filling"].pick(
            "blend", plant.is_blend.cumsum()[pools] - 1, "pool"
        )
        step = quality - quality.previous()
        room = filling.previous().pick("period", periods) * (high - low)
        free = (periods > periods[0]) & (periods > limits.settled)
        where = Labelled(waits[:, None] & free, "pool", "period")
        program.add("quality_rises", step <= room, where)
        program.add("quality_falls", step >= -room, where)
    return Bilinear(quality, low, high, [_products(net, plant, limits, s)])


def _products(net: Network, plant: PlantArrays, limits: Reach, s: BySource) -> Products:
    """The terms are each pool's whole amount, what stays of it, and each outlet's stream. Each
    carries the quality-weighted sum of its sources."""
    program, pools, outlets, periods = (
        net.program,
        plant.pools,
        plant.outlets,
        mixing_periods(plant),
    )
    each = np.arange(len(pools))
    owner = np.r_[each, each, np.searchsorted(pools, plant.origin[outlets])]
    before, after = limits.min_level[pools, :-1], limits.min_level[pools, 1:]
    most, max_flow = limits.max_split[pools], limits.max_flow[outlets]
    room = np.where(plant.stage[pools, None] > 0, limits.max_level[pools, 1:], most)
    low = Labelled(
        np.r_[before, np.minimum(before, after), 0 * max_flow][:, periods], "term", "period"
    )
    high = Labelled(np.r_[most, room, max_flow][:, periods], "term", "period")
    content = Labelled(plant.content, "component", "source")

    amount = program.variable("term_amount", high)
    carried = program.variable(
        "term_carried", Labelled(plant.content.max(axis=1), "component") * high
    )
    splits = (each[:, None] == owner) * np.where(np.arange(len(owner)) < len(each), 1, -1)
    program.add("split_amount", amount.gather("term", splits, "pool") == 0)
    program.add("split_carried", carried.gather("term", splits, "pool") == 0)
    for dim, first, parts in (("pool", len(each), s.stays), ("outlet", 2 * len(each), s.sent)):
        terms, parts = first + np.arange(parts.size(dim)), parts.pick("period", periods)
        program.add(f"{dim}_by_source", amount.pick("term", terms, dim) == parts.sum("source"))
        by_source = (parts * content).sum("source")
        program.add(f"{dim}_carried_by_source", carried.pick("term", terms, dim) == by_source)
    return Products("term", amount, carried, owner, low, high, splits)
