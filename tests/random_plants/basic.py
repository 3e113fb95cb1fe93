"""Plants with what the paper has, and with the features of a single tank or connection."""

from math import inf, nan

import numpy as np

from blendcore.instance.plant import Instance

KINDS = {"S": "supply", "B": "blend", "D": "demand", "H": "header"}
# Seed modulo 8 gives the supplies, blending tanks, demands and periods.
_SHAPES = (
    (2, 1, 2, 4),
    (3, 2, 2, 3),
    (2, 2, 2, 3),
    (3, 1, 3, 4),
    (2, 2, 2, 1),
    (3, 0, 2, 3),
    (2, 2, 3, 3),
    (2, 1, 2, 5),
)
# Rule, exponent, unit, and the ends of the values.
QUALITIES = (
    ("linear", nan, "", 82, 101),
    ("linear", nan, "%", 0.0001, 0.0009),
    ("rvp", nan, "psi", 2, 50),
    ("viscosity", nan, "cSt", 2, 400),
    ("flash point", nan, "°C", 35, 90),
    ("flash point", nan, "°F", 100, 200),
    ("pour point", nan, "°C", -40, 15),
    ("pour point", nan, "K", 235, 290),
    ("power", 2.0, "", 1, 9),
    ("power", -0.5, "", 1, 9),
)


class Dice:
    """Draws figures of two decimals for the tanks of some kinds, or for the connections."""

    def __init__(self, seed, plant=None):
        self.rng, self.plant = np.random.default_rng(seed), plant

    def between(self, low, high, shape=None):
        return np.round(self.rng.uniform(low, high, shape), 2)

    def chance(self, share, shape=None):
        return self.rng.random(shape) < share

    def some(self, field, low, high, share=1.0, kinds="SBD"):
        """The field, with about a share of the entries that it has for these kinds drawn anew."""
        old = self.plant.data[field]
        chosen = self.chance(share, old.shape)
        if old.dims[0] == "tank":
            chosen = (chosen.T & [tank[0] in kinds for tank in self.plant.tanks]).T
        return np.where(chosen, self.between(low, high, old.shape), old.values)


def plain_plant(seed):
    """What the paper's model holds: cycles, heels, minimum flows, empty tanks, disposal."""
    dice = Dice([0, seed])
    *counts, periods = _SHAPES[seed % len(_SHAPES)]
    plant = _network(dice, counts, periods, qualities=dice.rng.integers(1, 3))
    supply, blend, demand = (np.array([t[0] == kind for t in plant.tanks]) for kind in "SBD")
    tanks, arcs = len(plant.tanks), len(plant.arcs)

    stocked = blend & dice.chance(0.9 if periods == 1 else 0.5, tanks)
    opening = dice.between(2, 8, tanks) * (supply | stocked)
    values = np.array([_spread(dice, supply) for _ in plant.qualities])
    plant = plant.replace(
        opening=opening,
        min_level=dice.between(0.5, 2, tanks) * (stocked & dice.chance(0.5, tanks)),
        max_level=np.where(supply, 8 + 4 * periods, 10) + dice.between(-1, 6, tanks),
        arrival=dice.between(0, 6, (tanks, periods)) * supply[:, None],
        opening_quality=np.where(supply | stocked, values, nan),
        cost=np.round(1 + 3 * values[0], 2) * supply,
        min_flow=dice.between(0.5, 3, arcs) * dice.chance(0.4, arcs),
        max_flow=dice.between(4, 12, arcs),
        fixed_cost=dice.between(0.1, 1.5, arcs) * dice.chance(0.7, arcs),
        unit_cost=dice.between(0, 0.3, arcs),
        range_min=0.0,
        range_max=1.0,
    )
    return _with_market(dice, plant, demand)


def _network(dice, counts, periods, qualities):
    supply, blend, demand = (
        [f"{kind}{i + 1}" for i in range(count)] for kind, count in zip("SBD", counts, strict=True)
    )
    arcs = [
        (origin, destination)
        for origins, destinations, share in (
            (supply, blend, 0.9),
            (blend, blend, 0.6),
            (blend, demand, 0.9),
            (supply, demand, 0.2 if blend and periods > 1 else 0.9),
        )
        for origin in origins
        for destination in destinations
        if origin != destination and dice.chance(share)
    ]
    return Instance.create(
        {tank: KINDS[tank[0]] for tank in supply + blend + demand},
        arcs,
        list(range(1, periods + 1)),
        [f"Q{q + 1}" for q in range(qualities)],
    )


def _spread(dice, supply):
    """Values in [0, 1], with two supplies far apart so that blending matters."""
    values = dice.between(0.1, 0.9, len(supply))
    ends = dice.rng.permutation(np.flatnonzero(supply))[:2]
    values[ends] = dice.between(0, 0.15), dice.between(0.85, 1)
    return values


def _with_market(dice, plant, demand):
    """Specs lie around a mix of the supplies, and a richer grade sells for more."""
    tanks, periods = plant.arrival.shape
    supplies = plant.opening_quality.values[:, [tank[0] == "S" for tank in plant.tanks]]
    centre = supplies @ dice.rng.dirichlet(np.full(supplies.shape[1], 1.5), tanks).T
    blends = periods > 1 and any(tank[0] == "B" for tank in plant.tanks)
    width = dice.between(0.03, 0.25, centre.shape) + (0 if blends else 0.2)
    least = dice.between(0.5, 3, (tanks, periods)) * dice.chance(0.2, (tanks, periods))
    least[:, 0] *= dice.chance(0.2)
    least *= dice.chance(0.55)
    price = np.round(3 + 5 * centre[0], 2) + dice.between(0, 2, tanks)
    return plant.replace(
        spec_min=np.where(demand, np.round(centre - width, 2).clip(0), -inf),
        spec_max=np.where(demand, np.round(centre + width, 2).clip(None, 1), inf),
        price=np.where(dice.chance(0.08, tanks), -1.0, price) * demand,
        max_level=np.where(demand, dice.between(0, 3, tanks), plant.max_level.values[:, 0]),
        min_demand=least * demand[:, None],
        max_demand=(least + dice.between(0, 6, (tanks, periods))) * demand[:, None],
    )


def split_plant(seed):
    """A pool serves a cheap grade and, through a second tank, a dear one.

    A relaxation gains by sending each its own quality, so these have a real gap, which few of the
    other plants have.
    """
    dice = Dice([2, seed])
    demand = np.zeros((6, 3))
    demand[4, 1], demand[5, 2] = dice.between(1, 3), dice.between(4, 6)
    return Instance.create(
        {tank: KINDS[tank[0]] for tank in ("S1", "S2", "B1", "B2", "D1", "D2")},
        [("S1", "B1"), ("S2", "B1"), ("B1", "D1"), ("B1", "B2"), ("B2", "D2")],
        [1, 2, 3],
        ["Q1"],
        opening=[15, 15, 0, 0, 0, 0],
        opening_quality=[[dice.between(0.9, 1), dice.between(0, 0.1), nan, nan, nan, nan]],
        cost=[1, dice.between(4, 6), 0, 0, 0, 0],
        max_level=[15, 15, 30, dice.between(6, 9), dice.between(4, 10), 0],
        max_flow=15,
        fixed_cost=dice.between(0.1, 1, 5),
        spec_max=[[inf, inf, inf, inf, dice.between(0.7, 1), dice.between(0.15, 0.35)]],
        price=[0, 0, 0, 0, dice.between(3, 5), dice.between(7, 9)],
        min_demand=demand,
        max_demand=demand,
    )


def featured_plant(seed):
    """A plain plant in real units, with each optional feature added at even odds."""
    plant = plain_plant(seed)
    dice = Dice([1, seed])
    for feature in _FEATURES:
        dice.plant = plant
        if dice.chance(0.5):
            plant = plant.replace(**feature(dice, plant))
    plant = _in_real_units(dice, plant)
    return _with_density(dice, plant) if dice.chance(0.4) else plant


def _by_period(dice, plant):
    def shaken(field, low, high):
        return np.round(
            plant.data[field].values * dice.between(low, high, plant.data[field].shape), 2
        )

    shift = dice.between(-0.08, 0.08, plant.spec_min.shape)
    return {
        **{
            field: shaken(field, 0.7, 1.3) for field in ("price", "cost", "unit_cost", "fixed_cost")
        },
        **{field: shaken(field, 0.8, 1.2) for field in ("max_flow", "max_level")},
        **{field: shaken(field, 0.5, 1.0) for field in ("min_flow", "min_level")},
        "spec_min": plant.spec_min.values + shift,
        "spec_max": plant.spec_max.values + shift,
    }


def _one_sided(dice, plant):
    side = dice.rng.integers(3, size=plant.spec_min.shape[:2])[..., None]
    return {
        "spec_min": np.where(side == 0, -inf, plant.spec_min),
        "spec_max": np.where(side == 1, inf, plant.spec_max),
    }


def _outages(dice, plant):
    return {
        "tank_outage": dice.chance(0.07, plant.tank_outage.shape),
        "arc_outage": dice.chance(0.1, plant.arc_outage.shape),
    }


def _pumps(dice, _plant):
    return {
        "max_inflow": dice.some("max_inflow", 2, 8, 0.5, "BD"),
        "max_outflow": dice.some("max_outflow", 2, 8, 0.5, "SB"),
    }


def _soft_demand(dice, plant):
    penalty = dice.some("shortfall_penalty", 0, 5, 0.8, "D")
    least = np.where(np.isfinite(penalty), dice.between(0, 5, penalty.shape), plant.min_demand)
    most = np.where(np.isfinite(penalty) & dice.chance(0.1, penalty.shape), inf, plant.max_demand)
    return {"shortfall_penalty": penalty, "min_demand": least, "max_demand": np.fmax(least, most)}


def _purchases(dice, plant):
    most = dice.some("max_purchase", 1, 6, 0.7, "S")
    fixed = dice.chance(0.15, most.shape) & (most > 0)
    return {
        "opening": np.where([tank[0] == "S" for tank in plant.tanks], 1.0, plant.opening),
        "arrival": np.round(plant.arrival.values / 3, 2),
        "max_purchase": most,
        "purchase_premium": dice.some("purchase_premium", 0, 2, 0.8, "S"),
        "fixed_purchase": np.where(fixed, most / 2, nan),
    }


def _holding(dice, _plant):
    return {"holding_cost": dice.some("holding_cost", 0, 0.4, 0.7)}


def _closing(dice, plant):
    target = dice.some("closing_target", 0.5, 3, 0.25)
    return {
        "closing_target": np.minimum(target, plant.max_level.values[:, -1]),
        "closing_value": dice.some("closing_value", -0.5, 3, 0.5),
    }


def _fixed(dice, plant):
    """Forbid a few transfers, fix one into a blending tank, and fix a few withdrawals."""
    flow = np.where(dice.chance(0.1, plant.max_flow.shape), 0.0, nan)
    out = dict(zip(plant.tanks, plant.tank_outage.values, strict=True))
    options = [
        (a, t)
        for a, (origin, destination) in enumerate(plant.arcs)
        for t in np.flatnonzero(~(plant.arc_outage.values[a] | out[origin] | out[destination]))
        if origin[0] == "S" and destination[0] == "B"
    ]
    if options:
        at = options[dice.rng.integers(len(options))]
        flow[at] = max(plant.min_flow.values[at], dice.between(0.3, 2))
    chosen = dice.chance(0.1, plant.max_demand.shape) & (plant.max_demand.values > 0)
    return {"fixed_flow": flow, "fixed_withdrawal": np.where(chosen, plant.min_demand, nan)}


_FEATURES = (
    _by_period,
    _one_sided,
    _outages,
    _pumps,
    _soft_demand,
    _purchases,
    _holding,
    _closing,
    _fixed,
)


def _in_real_units(dice, plant):
    picks = [QUALITIES[i] for i in dice.rng.integers(len(QUALITIES), size=len(plant.qualities))]
    rule, exponent, unit, low, high = map(np.array, zip(*picks, strict=True))

    def stretched(field):
        shares = plant.data[field].values.T
        return np.where(np.isfinite(shares), low + (high - low) * shares.clip(0, 1), shares).T

    ranged = dice.chance(0.5, len(picks))
    return plant.replace(
        **{field: stretched(field) for field in ("opening_quality", "spec_min", "spec_max")},
        rule=rule.tolist(),
        exponent=exponent,
        unit=unit.tolist(),
        range_min=np.where(ranged, low, nan),
        range_max=np.where(ranged, low + (high - low), nan),
    )


def _with_density(dice, plant):
    """Add a density, at times with a spec, and blend the first quality by mass."""
    kinds = dict(zip(plant.tanks, plant.data["kind"].values, strict=True))
    by_quality = [name for name, array in plant.data.items() if "quality" in array.dims]
    others = {name: array.values for name, array in plant.data.items() if name not in by_quality}
    qualities = [*plant.qualities, "Density"]
    wider = Instance.create(kinds, plant.arcs, plant.periods, qualities, **others)
    fields = {name: wider.data[name].values.copy() for name in by_quality}
    for name, values in fields.items():
        values[: len(plant.data[name])] = plant.data[name].values
    known = np.isfinite(plant.opening_quality.values[0])
    fields["opening_quality"][-1] = np.where(known, dice.between(0.6, 1.0, len(known)), nan)
    fields["spec_max"][-1, -1] = 0.9 if dice.chance(0.3) else inf
    fields["is_density"][-1] = fields["by_mass"][0] = True
    return wider.replace(**fields)
