"""Crude oil scheduling: vessels, storage and charging tanks, and crude units fed without a gap."""

import math
from collections.abc import Iterator

from benchmarks.published.parts import Arc, Case, Row, assembled, with_groups
from blendcore.instance.plant import Instance

LEAST_UNLOADING = 1e-3  # of a cargo, per day: a vessel that moves less has broken off


def period_lengths(case: Case, step: float) -> list[float]:
    horizon = case["horizon_days"]
    return [min(step, horizon - t * step) for t in range(math.ceil(horizon / step))]


def crude_units(case: Case) -> list[str]:
    tanks = case["storage_tanks"] | case["charging_tanks"]
    return list(dict.fromkeys(end for _, end in case["lines"] if end not in tanks))


def crude_plant(case: Case, step: float) -> Instance:
    """`step` is the length of a period, in days."""
    crudes, vessels, units = case["crudes"], case["vessels"], crude_units(case)
    count = len(next(iter(crudes.values()))["quality"])
    tanks: list[tuple[str, Row]] = [
        (name, {"kind": "supply", "max_level": 0, "opening_quality": crudes[v["crude"]]["quality"]})
        for name, v in vessels.items()
    ]
    stores = [*case["storage_tanks"].items(), *case["charging_tanks"].items()]
    tanks += [(name, _tank(tank, crudes)) for name, tank in stores]
    tanks += [(name, {"kind": "demand", "max_level": 0, "max_demand": math.inf}) for name in units]
    rate, least = {"max_flow": case["max_rate_per_day"]}, case["min_cdu_rate_per_day"]
    arcs = [((a, b), rate | {"min_flow": least if b in units else 0}) for a, b in case["lines"]]
    lengths = period_lengths(case, step)
    plant = assembled(
        tanks,
        arcs,
        range(1, len(lengths) + 1),
        [f"Quality {q + 1}" for q in range(count)],
        period_length=lengths,
        period_name="day" if step == 1 else "period",
        description="" if step == 1 else "A period is half a day, and rates are per day.",
    )
    totals = [
        {"quota_group": f"Charges of {name}", "min_total": t["demand"], "max_total": t["demand"]}
        for name, t in case["charging_tanks"].items()
    ]
    arriving = sorted(vessels.items(), key=lambda item: item[1]["arrival"])
    cargoes = [_cargo(name, vessel, step) for name, vessel in arriving]
    plant = with_groups(plant, _groups(case, plant.arcs, units)).with_rows("quota", totals)
    return plant.with_rows("order", cargoes).with_rows("recipe", list(_margins(case, units)))


def _tank(tank: Case, crudes: Case) -> Row:
    row = {"kind": "blend", "opening": tank["opening"]}
    row |= {"min_level": tank["min"], "max_level": tank["max"]}
    if tank["opening"]:
        row["opening_quality"] = crudes[tank["crude"]]["quality"]
    if "spec" in tank:
        row["spec_min"], row["spec_max"] = zip(*tank["spec"], strict=True)
    return row


def _cargo(name: str, vessel: Case, step: float) -> Row:
    return {
        "order_name": name,
        "order_tank": name,
        "order_amount": vessel["volume"],
        "order_first": math.ceil(vessel["arrival"] / step) + 1,
        "order_min_rate": LEAST_UNLOADING * vessel["volume"],
        "order_unbroken": True,
        "order_berth": "Berth",
        "order_in_turn": True,
    }


def _groups(case: Case, arcs: list[Arc], units: list[str]) -> Iterator[tuple[str, list[Arc], Row]]:
    feeds = [arc for arc in arcs if arc[1] in units]
    for unit in units:
        into = [arc for arc in feeds if arc[1] == unit]
        yield f"Feed of {unit}", into, {"min_running": 1, "max_running": 1}
    for tank in case["charging_tanks"]:
        yield f"Charges of {tank}", [arc for arc in feeds if arc[0] == tank], {"max_running": 1}
    yield "All charges", feeds, {"run_by": "connection", "max_runs": case["max_cdu_runs"]}
    for name, vessel in case["vessels"].items():
        if len(lines := [arc for arc in arcs if arc[0] == name]) > 1:
            one_line = {"run_by": "connection", "max_runs": 1}
            batch = {"min_batch": LEAST_UNLOADING * vessel["volume"]}
            yield f"Unloading of {name}", lines, one_line | batch


def _margins(case: Case, units: list[str]) -> Iterator[Row]:
    """Each cargo and each opening stock earns its crude's margin at the units it can reach."""
    stores = case["storage_tanks"] | case["charging_tanks"]
    stocked = {name: tank for name, tank in stores.items() if tank["opening"]}
    for name, holder in (case["vessels"] | stocked).items():
        reached = [name]
        for tank in reached:
            reached += [b for a, b in case["lines"] if a == tank and b not in reached]
        margin = case["crudes"][holder["crude"]]["margin"]
        for unit in (unit for unit in units if unit in reached):
            yield {"recipe_component": name, "recipe_tank": unit, "component_price": margin}
