"""Pooling: one period, in which pools are headers and specs hold on each product's mixture."""

from math import inf

from benchmarks.published.parts import Case, Row, assembled, limit, with_groups
from blendcore.instance.plant import Instance


def pooling_plant(case: Case) -> Instance:
    qualities = list(dict.fromkeys(q for s in case["supplies"].values() for q in s["quality"]))
    tanks = [(name, _supply(supply, qualities)) for name, supply in case["supplies"].items()]
    tanks += [
        (name, {"kind": "header", "max_inflow": limit(pool, "max_throughput")})
        for name, pool in case.get("pools", {}).items()
    ]
    tanks += [(name, _product(product, qualities)) for name, product in case["products"].items()]
    arcs = [
        (
            (arc["origin"], arc["to"]),
            {"max_flow": limit(arc, "max"), "unit_cost": arc.get("cost", 0)},
        )
        for arc in case["arcs"]
    ]
    plant = assembled(tanks, arcs, [1], qualities)
    if case.get("max_total") is None:
        return plant
    sales = [arc for arc in plant.arcs if arc[1] in case["products"]]
    return with_groups(plant, [("All products", sales, {"group_max_flow": case["max_total"]})])


def _supply(supply: Case, qualities: list[str]) -> Row:
    """Its least amount arrives and cannot be kept, and the rest may be bought."""
    least = supply.get("min") or 0
    return {
        "kind": "supply",
        "max_level": 0,
        "arrival": least,
        "max_purchase": limit(supply, "max") - least,
        "cost": supply["cost"],
        "opening_quality": [supply["quality"][quality] for quality in qualities],
    }


def _product(product: Case, qualities: list[str]) -> Row:
    row: Row = {
        "kind": "demand",
        "max_level": 0,
        "min_demand": product.get("min") or 0,
        "max_demand": limit(product, "max"),
        "price": product["price"],
        "spec_on_mix": True,
    }
    for side, open_end in (("spec_min", -inf), ("spec_max", inf)):
        given = {q: value for q, value in (product.get(side) or {}).items() if value is not None}
        if strange := given.keys() - set(qualities):
            raise ValueError(f"no supply has the quality {min(strange)!r}")
        row[side] = [given.get(quality, open_end) for quality in qualities]
    return row
