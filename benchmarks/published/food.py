"""Food manufacture: oils are bought and kept by month, and blended into one product."""

from math import inf

from benchmarks.published.parts import Case, Row, assembled, limit, with_groups
from blendcore.instance.plant import Instance

_TRICKLE = 1e-5  # of a line's capacity: what counts as using an oil, where the case does not say


def food_plant(case: Case) -> Instance:
    oils, lines = case["oils"], case.get("lines", [])
    months = max(len(oil["purchase_price"]) for oil in oils.values())
    product = "Product" if "Product" not in oils else "Blended product"
    least, most = case["product"]["hardness"]
    sale = {"kind": "demand", "max_level": 0, "max_demand": inf, "price": case["product"]["price"]}
    sale |= {"spec_on_mix": True, "spec_min": least, "spec_max": most}
    tanks = [*((name, _oil(oil, months)) for name, oil in oils.items()), (product, sale)]
    capacity = {
        name: min((line["max_per_month"] for line in lines if name in line["oils"]), default=inf)
        for name in oils
    }
    use = case.get("min_use") or 0
    arcs = [((name, product), {"min_flow": use, "max_flow": capacity[name]}) for name in oils]
    plant = assembled(tanks, arcs, range(1, months + 1), ["Hardness"], period_name="month")

    groups: list[tuple[str, list[str], Row]] = [
        (f"Line {n}", line["oils"], {"group_max_flow": line["max_per_month"]})
        for n, line in enumerate(lines, 1)
    ]
    if case.get("max_oils") is not None:
        groups.append(("All oils", list(oils), {"max_running": case["max_oils"]}))
    pairs = dict.fromkeys(map(tuple, case.get("requires", [])))
    batch = 0 if use else _TRICKLE * min(capacity.values())
    for name in dict.fromkeys(name for pair in pairs for name in pair):
        groups.append((f"Use of {name}", [name], {"min_batch": batch}))
    plant = with_groups(plant, [(n, [(o, product) for o in used], row) for n, used, row in groups])
    needs = [
        {"requirement_group": f"Use of {one}", "requirement_needs": f"Use of {other}"}
        for one, other in pairs
    ]
    return plant.with_rows("requirement", needs)


def _oil(oil: Case, months: int) -> Row:
    """Its price is paid as it is bought, and it closes at exactly its closing stock."""
    if len(oil["purchase_price"]) != months:
        raise ValueError(f"an oil does not have {months} purchase prices")
    room, closing = limit(oil, "max_stock"), limit(oil, "closing")
    return {
        "kind": "supply",
        "opening": oil["opening"],
        "max_level": [room] * (months - 1) + [min(room, closing)],
        "closing_target": oil.get("closing") or 0,
        "holding_cost": oil["holding_cost"],
        "max_purchase": inf,
        "purchase_premium": oil["purchase_price"],
        "opening_quality": oil["hardness"],
    }
