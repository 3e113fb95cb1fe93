"""The tightened model: every source is followed through every tank and stream."""

from dataclasses import dataclass

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.linear import Linear
from blendcore.model.binding import worst_excess
from blendcore.model.plant_arrays import PlantArrays
from blendcore.model.reach import Reach, highest
from blendcore.model.sources import Materials
from blendcore.rules.network import Network


@dataclass(frozen=True)
class BySource:
    """Amounts of each source. In a period a pool splits what it has into its outlets' streams and
    one more stream, that which stays."""

    sent: Linear  # (source, outlet, period)
    stays: Linear  # (source, pool, period)
    split: Linear


def add_feeds(net: Network, materials: Materials, spare: float = 0.0) -> None:
    """One variable for each feed into a supply whose assays differ, which the search follows.
    It may be `spare` more than the limits allow, for a model in which they move."""
    feeds, regular = len(materials.feed_tank), len(materials.feed_tank) - len(materials.lots)
    if not feeds:
        return
    tanks = materials.feed_tank[:regular]
    most = materials.feed_range(net)[1]
    fed = net.program.variable("fed", Labelled(most + spare, "feed", "period"))
    arrived = fed.pick("feed", np.arange(regular)) - net.gained.pick("tank", tanks, "feed")
    arrival = net.given.arrival.pick("tank", tanks, "feed")
    net.limit("arrival", arrived == arrival, row=Labelled(tanks, "feed"))
    first = 0
    for lots in net.lots:
        own = np.flatnonzero((materials.lots >= first) & (materials.lots < first + len(lots.tank)))
        amount = lots.amount.pick("lot", materials.lots[own] - first, "feed")
        net.program.require("fed", fed.pick("feed", regular + own) == amount)
        first += len(lots.tank)


def track_sources(net: Network, plant: PlantArrays, limits: Reach) -> BySource:
    """Each source balances by itself, and the sources add up to each flow."""
    program, pools, outlets = net.program, plant.pools, plant.outlets
    origin = plant.origin[outlets]
    share = highest(plant, limits, np.eye(len(plant.source_tank)))[..., :-1].clip(0)
    exists = _in_the_plant(net, plant)[plant.source_tank, None]
    most_sent = np.minimum(share[:, origin] * limits.max_flow[outlets], exists)
    room = np.where(plant.stage[:, None] > 0, limits.max_level[:, 1:], limits.max_split)
    most_held = np.minimum(share[:, pools] * room[pools], exists)
    sent = program.variable("sent", Labelled(most_sent, "source", "outlet", "period"), thin=True)
    stays = program.variable("stays", Labelled(most_held, "source", "pool", "period"), thin=True)

    entering = _fresh(net, plant, plant.enters[pools], "pool")
    entering += sent.gather("outlet", plant.enters[np.ix_(pools, outlets)], "pool")
    if plant.feed_tank.size:
        fed = program.variables["fed"] * Labelled(plant.feed_share, "source", "feed", "period")
        entering += fed.gather("feed", pools[:, None] == plant.feed_tank, "pool")
    at_once = Labelled(plant.stage[pools] > 0, "pool")
    opening = Labelled((plant.opening_share * plant.opening)[:, pools], "source", "pool")
    split = stays + sent.gather("outlet", plant.leaves[np.ix_(pools, outlets)], "pool")
    held = (stays + entering * ~at_once).previous(opening)
    program.add("source_balance", split == (held + entering * at_once if at_once.any() else held))

    flow, in_use = (x.pick("arc", outlets, "outlet") for x in (net.flow, net.in_use))
    program.add("source_sum", sent.sum("source") == flow)
    mixes = (share[:, origin] > 0).sum(axis=0) > 1
    known = Labelled(mixes & (share[:, origin].sum(axis=0) <= 1 + 1e-12), "outlet", "period")
    program.add("known_mix", sent == flow * Labelled(share[:, origin], *sent.dims), known)
    scarce = Labelled((most_sent > 0) & (most_sent < limits.max_flow[outlets]), *sent.dims)
    program.add("source_max", sent <= in_use * program.most(sent), scarce)
    found = BySource(sent, stays, split)
    _share_capacity(net, plant, limits, found, share)
    _keep_shares_in_range(net, plant, limits, found, share)
    return found


def _in_the_plant(net: Network, plant: PlantArrays) -> np.ndarray:
    """The most (tank, period) of each tank's own material that there has been by each period."""
    return (
        net.program.most(net.received + net.given.arrival).values.cumsum(axis=1)
        + plant.opening[:, None]
    )


def _fresh(net: Network, plant: PlantArrays, members: np.ndarray, dim: str) -> Linear:
    """By source, the sums with these weights (dim, arc) of the streams whose mix never changes."""
    share = Labelled(plant.opening_share[:, plant.origin], "source", "arc")
    return (share * net.flow).gather("arc", members * ~plant.is_pool[plant.origin], dim)


def _share_capacity(
    net: Network, plant: PlantArrays, limits: Reach, s: BySource, most: np.ndarray
) -> None:
    """Where a mix passes straight through, each source takes its one share of every capacity."""
    pools, outlets, program = plant.pools, plant.outlets, net.program
    streams = plant.leaves @ (limits.max_flow > 0) + (limits.max_level[:, 1:] > 0)
    splits = (plant.stage[:, None] > 0) & (streams > 1) & (most.sum(axis=0) > 1 + 1e-12)
    if not splits.any():
        return
    where = Labelled(splits[pools], "pool", "period")
    share = program.variable(
        "share", Labelled(most[:, pools], *s.stays.dims).where(where), thin=True
    )
    program.add("shares", share.sum("source") == 1, where)
    present = program.most(share) > 0
    capacity = Labelled(limits.max_split[pools], "pool", "period")
    program.add("share_of_pool", s.split <= share * capacity, present)
    owner = np.searchsorted(pools, plant.origin[outlets])
    capacity = Labelled(limits.max_flow[outlets], "outlet", "period")
    of_owner = share.pick("pool", owner, "outlet")
    program.add("share_of_line", s.sent <= of_owner * capacity, program.most(of_owner) > 0)


def _keep_shares_in_range(
    net: Network, plant: PlantArrays, limits: Reach, s: BySource, most: np.ndarray
) -> None:
    """Each stream of a supply or a running tank has shares within the pool's range. A large stock
    makes that range narrow, as one period's inflow can change it little."""
    stores = (plant.stage > 0) & ~plant.is_header
    if not stores.any():
        return
    least = -highest(plant, limits, -np.eye(len(most)))[..., :-1]
    open_ = stores[:, None] & (most.sum(axis=0) > 1 + 1e-12)
    for name, dim, tanks, amounts in (
        ("sent", "outlet", plant.origin[plant.outlets], s.sent),
        ("stays", "pool", plant.pools, s.stays),
    ):
        low, high = (Labelled(x[:, tanks].clip(0, 1), *amounts.dims) for x in (least, most))
        whole, where = amounts.sum("source"), Labelled(open_[tanks], dim, "period")
        net.program.add(
            f"{name}_share_max", amounts <= high * whole, where & (high > 0) & (high < 0.9)
        )
        net.program.add(f"{name}_share_min", amounts >= low * whole, where & (low > 0.1))


def limit_modes(net: Network, plant: PlantArrays, limits: Reach) -> None:
    """A tank that is drawn takes nothing in, and the reverse."""
    blends, filling = plant.blends, net.program.variables["filling"]
    inflow, outflow = (x.pick("tank", blends, "blend") for x in (net.inflow, net.outflow))
    most_in, most_out = (
        Labelled(x[blends], "blend", "period") for x in (limits.max_inflow, limits.max_outflow)
    )
    waits = Labelled(~plant.is_running[blends], "blend")
    net.program.add("fill_total", inflow <= most_in * filling, waits)
    net.program.add("draw_total", outflow <= most_out * (1 - filling), waits)


def cover_demand(net: Network, plant: PlantArrays, limits: Reach) -> None:
    """Unless a connection into it runs, a demand tank has only its stock to meet the demand."""
    need, slack = plant.demand + plant.min_level, net.program.variables
    needed = Labelled(plant.is_demand[:, None] & (plant.demand > 0), "tank", "period")
    covers = Labelled(np.minimum(limits.max_flow, need[plant.destination]), "arc", "period")
    running = (net.in_use * covers).gather("arc", plant.enters, "tank")
    otherwise = net.level_before + slack["shortfall"] + slack["purchase"]
    net.program.add("cover", running + otherwise >= Labelled(need, "tank", "period"), needed)


def price_sources(net: Network, plant: PlantArrays, s: BySource | None) -> None:
    """A delivery earns by what it is made of."""
    price = plant.source_price[:, plant.destination]
    if not price.any():
        return
    constant = plant.opening_share[:, plant.origin] * ~plant.is_pool[plant.origin]
    net.program.earn(net.flow * Labelled(np.einsum("ra,rat->at", constant, price), "arc", "period"))
    if s:
        net.program.earn(s.sent * Labelled(price[:, plant.outlets], *s.sent.dims))


def meet_checks(net: Network, plant: PlantArrays, limits: Reach, s: BySource | None) -> None:
    """The streams of a check meet it. While a single one runs, so does its whole pool, and what
    stays there."""
    checks, program, by_check = plant.checks, net.program, worst_excess(plant, limits)
    # A single stream of a constant mix that could miss its check has been closed.
    varies = np.bincount(checks.check, plant.is_pool[plant.origin[checks.arc]], len(by_check)) > 0
    chosen = np.flatnonzero(by_check.any(axis=1) & (varies | ~checks.single))
    if not chosen.size:
        return
    members = np.zeros((len(by_check), len(plant.origin)))
    members[checks.check, checks.arc] = 1
    excess = Labelled(checks.excess[checks.condition[chosen]], "check", "source", "period")
    worst = Labelled(by_check[chosen], "check", "period")
    streams = _fresh(net, plant, members[chosen], "check")
    if s:
        streams += s.sent.gather("outlet", members[np.ix_(chosen, plant.outlets)], "check")
    program.add("spec_stream", (streams * excess).sum("source") <= 0, worst > 0)
    if not s:
        return
    arcs = members[chosen].argmax(axis=1)
    tanks, single = plant.origin[arcs], Labelled(checks.single[chosen], "check")
    owner, idle = plant.is_pool.cumsum()[tanks] - 1, 1 - net.in_use.pick("arc", arcs, "check")
    big_m = worst * Labelled(limits.max_split[tanks], "check", "period").where(single)
    stores = Labelled(~plant.is_header[tanks], "check")
    for name, amount, where in [
        ("spec_stays", s.stays, single & stores),
        ("spec_tank", s.split, single),
    ]:
        beyond = (amount.pick("pool", owner, "check") * excess).sum("source")
        program.add(name, beyond <= big_m * idle, where & (worst > 0))


def price_at_best(net: Network, plant: PlantArrays) -> None:
    """For a program without sources: no delivery earns more than its dearest source would."""
    price = plant.source_price[:, plant.destination]
    if price.any():
        possible = plant.is_pool[plant.origin] | (plant.opening_share[:, plant.origin] > 0)
        best = price.max(axis=0, initial=-np.inf, where=possible[..., None])
        net.program.earn(net.flow * Labelled(best, "arc", "period"))
