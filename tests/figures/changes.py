"""Changes to a plant that must leave its optimum as it is, or scale it by a known factor."""

from math import inf
from typing import NamedTuple

import numpy as np

from blendcore.instance.fields import FIELDS, TABLES
from blendcore.instance.plant import Instance
from tests.features.units import with_amounts_times


class Changed(NamedTuple):
    """The optimum of `plant` is `factor` times the original's."""

    plant: Instance
    words: str
    factor: float = 1.0


def huge(rng, may_be_open=True):
    return inf if may_be_open and rng.random() < 0.25 else 10.0 ** rng.integers(6, 15)


def is_kind(plant, *kinds):
    return np.isin(plant.array("kind"), kinds)


def with_slack_limits(plant, rng):
    """Returns a plant with some limits that are sure to be slack, and its change. They are twice
    all the material that there can ever be, which nothing passes more than once a period."""
    lengths = plant.array("period_length")
    material = plant.array("opening").sum() + plant.array("arrival").sum()
    material += (plant.array("max_purchase") * lengths).sum() + plant.array("order_amount").sum()
    slack, size = 2 * material / min(lengths.min(), 1), huge(rng)
    stores = is_kind(plant, "supply", "blend", "demand")[:, None]
    may = {
        "max_flow": plant.array("max_flow") > 0,
        "max_level": stores,
        "max_demand": is_kind(plant, "demand")[:, None],
        "max_inflow": ~is_kind(plant, "supply")[:, None],
        "max_outflow": ~is_kind(plant, "demand")[:, None],
    }
    odds = rng.choice([0.2, 0.6, 1.0])
    chosen = {name: where & (rng.random((len(where), 1)) < odds) for name, where in may.items()}

    def at(limit):
        return plant.replace(**{n: np.where(c, limit, plant.array(n)) for n, c in chosen.items()})

    return at(slack), Changed(at(size), f"slack limits of {size:g}")


def with_endless_supplies(plant, rng):
    """Supplies that can be bought, or are in stock, beyond all that their lines can carry."""
    lengths, supply = plant.array("period_length"), is_kind(plant, "supply")
    flow = np.minimum(plant.array("max_flow"), 15)
    endless = supply & (rng.random(len(supply)) < 0.7)
    endless &= np.isnan(plant.array("arrival_quality")).all(axis=(0, 2))
    endless &= ~np.isin(plant.tanks, plant.array("order_tank"))

    def unless_endless(name, value):
        return np.where(endless, value, plant.array(name).T).T

    plant = plant.replace(
        max_flow=flow,
        max_level=unless_endless("max_level", inf),
        **{name: unless_endless(name, 0.0) for name in ("holding_cost", "closing_value")},
    )
    name = rng.choice(["max_purchase", "opening"])
    enough = 20 + 2 * (flow * lengths).sum() / min(lengths.min(), 1)
    size = huge(rng, name == "max_purchase")
    base, changed = (plant.replace(**{name: unless_endless(name, x)}) for x in (enough, size))
    return base, Changed(changed, f"a slack {name} of {size:g}")


def widened(plant, tanks, arcs):
    """With more tanks and connections, whose fields have their defaults."""
    kinds = dict(zip(plant.tanks, plant.array("kind"), strict=True)) | tanks
    return rearranged(plant, kinds, plant.arcs + arcs)


def rearranged(plant, kinds, arcs):
    blank = Instance.create(kinds, arcs, plant.periods, plant.qualities)
    places = {
        "tank": [list(kinds).index(tank) for tank in plant.tanks],
        "arc": [arcs.index(arc) for arc in plant.arcs],
    }
    fields = {}
    for name, field in FIELDS.items():
        for axis in places.keys() & field.dims:
            fields[name] = blank.array(name).copy()
            fields[name][(slice(None),) * field.dims.index(axis) + (places[axis],)] = plant.array(
                name
            )
    for axis in TABLES:
        if count := plant.data.sizes[axis]:
            blank = blank.with_rows(axis, [{}] * count)
    return blank.replace(**{name: plant.array(name) for name in FIELDS} | fields)


def with_cells(plant, **cells):
    """Each field's value at one tank or connection."""
    fields = {}
    for name, values in cells.items():
        fields[name] = plant.array(name).copy()
        axis = FIELDS[name].dims.index("arc" if "arc" in FIELDS[name].dims else "tank")
        for place, value in values.items():
            at = (plant.arcs if isinstance(place, tuple) else plant.tanks).index(place)
            np.moveaxis(fields[name], axis, 0)[at] = value
    return plant.replace(**fields)


def _with_supply(plant, rng, size, cost):
    """The new supply "SX" is like the first one."""
    first = plant.array("opening_quality")[:, plant.tanks.index("S1")]
    stock = "max_purchase" if size == inf or rng.random() < 0.5 else "opening"
    return with_cells(
        plant, opening_quality={"SX": first}, cost={"SX": cost}, **{stock: {"SX": size}}
    )


def with_line_apart(plant, rng):
    size, loss = huge(rng), rng.choice([0, 0, 1e-3, 1, 1e3])
    wider = widened(plant, {"SX": "supply", "DX": "demand"}, [("SX", "DX")])
    wider = with_cells(
        _with_supply(wider, rng, size, cost=2 + loss),
        max_flow={("SX", "DX"): size},
        max_demand={"DX": size},
        price={"DX": 2},
        fixed_cost={("SX", "DX"): rng.choice([0, 1])},
    )
    return plant, Changed(wider, f"a line apart of {size:g} that loses {loss:g} a unit")


def _prohibitive(rng):
    return 10.0 ** rng.integers(6, 10)


def with_connected_giant(plant, rng):
    """A supply, an outlet or both. The plant has them at a modest size too, as even a loss may
    pay. That size is more than the tanks at their other ends can take or give."""
    blends = np.array(plant.tanks)[is_kind(plant, "blend") & ~plant.array("running")].tolist()
    if not blends:
        return with_line_apart(plant, rng)
    tank, size = blends[rng.integers(len(blends))], huge(rng)
    arcs = [("SX", tank), (tank, "DX"), ("SX", "DX")]
    arcs = [arcs[i] for i in [[0], [1], [0, 1], [0, 2], [1, 2], [0, 1, 2]][rng.integers(6)]]
    wider = widened(plant, {"SX": "supply", "DX": "demand"}, arcs)
    cost = rng.choice([0, 3, 30, _prohibitive(rng)])
    price, seed = rng.choice([0, -1, -_prohibitive(rng)]), rng.integers(2**30)

    def at(limit):
        sized = _with_supply(wider, np.random.default_rng(seed), limit, cost)
        return with_cells(
            sized,
            max_flow=dict.fromkeys(arcs, limit),
            max_demand={"DX": limit},
            price={"DX": price},
        )

    words = f"{arcs} of {size:g}, with the cost {cost:g} and the price {price:g}"
    return at(200 / min(plant.array("period_length").min(), 1)), Changed(at(size), words)


def _factor(rng):
    return 10.0 ** rng.choice([-6, -4, -3, 3, 4, 6])


def in_other_amounts(plant, rng):
    """Either the money grows with the amounts, or the prices per unit make up for them."""
    factor = _factor(rng)
    changed = with_amounts_times(plant, factor)
    if rng.random() < 0.5:
        return plant, Changed(changed, f"amounts and money times {factor:g}", factor)
    return plant, Changed(_with_money_times(changed, 1 / factor), f"amounts times {factor:g}")


def _with_money_times(plant, factor):
    names = [name for name, field in FIELDS.items() if field.unit.startswith("money")]
    return plant.replace(**{name: plant.array(name) * factor for name in names})


def in_other_money(plant, rng):
    factor = _factor(rng)
    return plant, Changed(_with_money_times(plant, factor), f"money times {factor:g}", factor)


def in_other_quality(plant, rng):
    """The first quality, made linear if its index has a unit of its own."""
    factor, first = _factor(rng), np.arange(len(plant.qualities)) == 0
    keeps = ~first | np.isin(plant.array("rule"), ["linear", "power", "rvp"])
    plant = plant.replace(rule=np.where(keeps, plant.array("rule"), "linear"))
    name, fields = plant.qualities[0], {}
    for key, field in FIELDS.items():
        if field.unit == "quality":
            own = first if field.dims[0] == "quality" else plant.array("uplift_quality") == name
            fields[key] = (plant.array(key).T * np.where(own, factor, 1)).T
    fields["term_weight"] = plant.array("term_weight") / np.where(
        plant.array("term_of") == name, factor, 1
    )
    return plant, Changed(plant.replace(**fields), f"{name} times {factor:g}")


def reordered(plant, rng):
    kinds = dict(zip(plant.tanks, plant.array("kind"), strict=True))
    kinds = {plant.tanks[i]: kinds[plant.tanks[i]] for i in rng.permutation(len(kinds))}
    arcs = [plant.arcs[i] for i in rng.permutation(len(plant.arcs))]
    return plant, Changed(rearranged(plant, kinds, arcs), "another order")


CHANGES = (
    with_slack_limits,
    with_endless_supplies,
    with_line_apart,
    with_connected_giant,
    in_other_amounts,
    in_other_money,
    in_other_quality,
    reordered,
)
