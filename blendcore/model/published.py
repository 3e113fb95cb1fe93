"""The paper's quality balance and specs, with nothing added."""

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.model.plant_arrays import PlantArrays
from blendcore.model.products import Bilinear, Products
from blendcore.model.reach import OFF_SPEC
from blendcore.rules.network import Network


def add_quality_balance(net: Network, plant: PlantArrays) -> Bilinear:
    """[22] and [25], which are the balance [9] with W for each product:

    W_IC(t) = W_IC(t − 1) + Σ F·C_IN from supplies + Σ W_FC into the tank − Σ W_FC out of it
    """
    program, blends, outlets = net.program, plant.blends, plant.outlets
    level, flow = net.level.pick("tank", blends, "term"), net.flow.pick("arc", outlets, "term")
    initial = Labelled(plant.content @ plant.opening_share, "component", "tank")
    each = Labelled(np.ones(len(plant.content)), "component")
    whole = each * Labelled(np.ones((len(blends), plant.periods)), "pool", "period")
    quality = program.variable("quality", whole)  # C [15]
    stock = program.variable("stock_carried", each * program.most(level))  # W_IC, for I·C
    stream = program.variable("stream_carried", each * program.most(flow))  # W_FC, for F·C(t − 1)

    opening = (initial * net.given.opening).pick("tank", blends, "term")
    fresh = net.flow * initial.pick("tank", plant.origin, "arc")
    supplied = fresh.gather("arc", plant.enters[blends] * plant.is_supply[plant.origin], "term")
    received, sent = (
        stream.gather("term", ends[np.ix_(blends, outlets)], "term")
        for ends in (plant.enters, plant.leaves)
    )
    program.add("quality_balance", stock == stock.previous(opening) + supplied + received - sent)
    first = Labelled(np.arange(plant.periods) == 0, "period")
    program.add("first_period", stream == fresh.pick("arc", outlets, "term"), first)

    owner, later = np.searchsorted(blends, plant.origin[outlets]), np.arange(1, plant.periods)
    flow, stream = flow.pick("period", later), stream.pick("period", later)
    most = program.most(flow)
    products = [
        Products(
            "stock", level, stock, np.arange(len(blends)), program.least(level), program.most(level)
        ),
        Products("stream", flow, stream, owner, 0 * most, most),
    ]
    return Bilinear(quality, 0 * whole, whole, [term for term in products if term.high.values.size])


def close_off_spec(net: Network, plant: PlantArrays) -> None:
    """[4] and [5] where the quality is known: a supply, or an opening stock in the first period,
    cannot go where it misses a spec."""
    share = plant.opening_share[:, plant.origin]
    excess = np.einsum("krat,ra->kat", plant.excess[:, :, plant.destination], share)
    known = plant.is_supply[plant.origin, None] | (np.arange(plant.periods) == 0)
    off = Labelled(known & (excess > OFF_SPEC).any(axis=0), "arc", "period")
    net.program.add("spec_known", net.in_use <= 0, off)


def meet_specs(net: Network, plant: PlantArrays, terms: Bilinear, periods: np.ndarray) -> None:
    """[4] and [5]: C(t − 1) <= C_UP + M·(1 − Y), and the same for the lower limit, negated.

    What is sent in each of the `periods` has the next of the qualities, from the first on.
    """
    arcs = plant.outlets[(plant.is_demand & ~net.p.spec_on_mix)[plant.destination[plant.outlets]]]
    owner, demand = np.searchsorted(plant.pools, plant.origin[arcs]), plant.destination[arcs]
    quality, low, high = (
        x.pick("period", np.arange(len(periods))).pick("pool", owner, "delivery")
        for x in (terms.quality, terms.low, terms.high)
    )
    weight = Labelled(
        plant.spec_weight[:, :, demand][..., periods], "spec", "component", "delivery", "period"
    )
    limit = Labelled(plant.spec_limit[:, demand][..., periods], "spec", "delivery", "period")
    big_m = ((weight * low).at_least(weight * high).sum("component") - limit).at_least(0)
    in_use = net.in_use.pick("arc", arcs, "delivery").pick("period", periods)
    value = (weight * quality).sum("component")
    net.program.add("spec", value <= limit + big_m * (1 - in_use), big_m > 0)
