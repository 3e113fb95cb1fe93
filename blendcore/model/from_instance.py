"""From an instance to the plain arrays that the search needs."""

from typing import NamedTuple

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.model.components import components
from blendcore.model.network import state_network
from blendcore.model.plant_arrays import Checks, PlantArrays
from blendcore.model.sources import Materials, find_materials
from blendcore.rules import RULES, recipes
from blendcore.rules.mixing import Sources
from blendcore.rules.network import Network
from blendcore.rules.values import Values

ON_LIMIT = 1e-9  # an excess this small is the rounding of an assay that equals the limit


class Loose(NamedTuple):
    """The network with each limit as the planner stated it, and what follows from that."""

    net: Network
    materials: Materials
    plant: PlantArrays


def loose_plant(instance: Instance) -> Loose:
    net = state_network(Values(instance.data))
    materials = find_materials(net)
    return Loose(net, materials, plant_of(net, materials))


def plant_of(net: Network, materials: Materials) -> PlantArrays:
    """The limits are read off the rules' own variables."""
    p, given, program, sources = net.p, net.given, net.program, materials.sources
    least = {name: program.least(x).values for name, x in program.variables.items()}
    most = {name: program.most(x).values for name, x in program.variables.items()}
    min_feed, max_feed = materials.feed_range(net)
    content, spec_weight, spec_limit = components(p, sources)
    return PlantArrays(
        is_supply=p.is_supply,
        is_blend=p.is_blend,
        is_demand=p.is_demand,
        is_running=p.is_running,
        is_header=p.is_header,
        opening=p.opening,
        origin=p.origin,
        destination=p.destination,
        min_level=least["level"],
        max_level=most["level"],
        max_inflow=given.max_inflow.values,
        max_outflow=given.max_outflow.values,
        arrival=p.arrival,
        min_purchase=least["purchase"],
        demand=p.min_demand,
        min_withdrawal=least["withdrawal"],
        max_shortfall=most["shortfall"],
        min_flow=np.maximum(given.min_flow.values, least["flow"]),
        max_flow=np.where(most["in_use"], most["flow"], 0),
        must_run=least["flow"] > 0,
        source_tank=sources.component,
        opening_share=materials.opening_share,
        feed_tank=materials.feed_tank,
        feed_share=materials.feed_share,
        min_feed=min_feed,
        max_feed=max_feed,
        source_price=recipes.source_prices(p, sources),
        checks=_checks(p, sources),
        content=content,
        spec_weight=spec_weight,
        spec_limit=spec_limit,
    )


def _checks(p: Values, sources: Sources) -> Checks:
    """Conditions that every source meets are left out."""
    stated = (c for rule in RULES if rule.conditions for c in rule.conditions(p, sources))
    conditions = tuple(c for c in stated if c.arcs.size and (c.excess > ON_LIMIT).any())
    arcs = [
        (i, some)
        for i, c in enumerate(conditions)
        for some in (c.arcs[None] if c.together else c.arcs[:, None])
    ]
    excess = np.reshape(
        [c.excess for c in conditions], (len(conditions), len(sources.component), p.periods)
    )
    sizes = np.array([len(some) for _, some in arcs], int)
    return Checks(
        conditions=conditions,
        excess=np.where(np.abs(excess) > ON_LIMIT, excess, 0.0),
        condition=np.array([i for i, _ in arcs], int),
        single=sizes == 1,
        check=np.repeat(np.arange(len(arcs)), sizes),
        arc=np.concatenate([np.zeros(0, int), *(some for _, some in arcs)]),
    )
