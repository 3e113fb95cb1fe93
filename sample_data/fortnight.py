"""An invented fortnight of gasoline blending for export."""

import datetime
from math import nan

from blendcore.instance.plant import Instance, Period
from sample_data.draft import ANY, Draft, at_least, at_most


def fortnight() -> Instance:
    """One in-line blender fills four tanks, each batch waits a day for its certificate, and ships
    lift it from one jetty. TK-2 and TK-3 swing between the grades."""
    days: list[Period] = [datetime.date(2027, 6, day).isoformat() for day in range(1, 15)]
    plant = Draft("fortnight", days, amount_unit="bbl", currency="$", period_name="day")
    for name, unit in (("RON", ""), ("MON", ""), ("Road octane", "AKI")):
        plant.quality(name, unit)
    plant.rows["term"] = [
        {"term_quality": "Road octane", "term_of": part, "term_weight": 0.5}
        for part in ("RON", "MON")
    ]
    plant.quality("RVP", "psi", rule="rvp")
    plant.quality("Sulfur", "ppm")
    rundowns = {  # qualities, cost, daily arrival, opening stock, capacity
        "Reformate": ([100, 89, nan, 3.5, 1], 98, 5_000, 25_000, 70_000),
        "FCC naphtha": ([92, 80.5, nan, 7, 18], 86, 9_000, 50_000, 100_000),
        "Alkylate": ([96, 93.5, nan, 4.8, 5], 101, 3_500, 20_000, 60_000),
        "Light naphtha": ([72, 70, nan, 11.5, 3], 68, 2_000, 10_000, 30_000),
    }
    for name, (quality, cost, arrival, opening, capacity) in rundowns.items():
        plant.supply(name, quality, cost=cost, arrival=arrival, opening=opening, max_level=capacity)
    plant.supply("Butane", [93, 90, nan, 52, 6], cost=46, max_level=0, max_purchase=2_500)

    regular = [ANY, ANY, at_least(87), at_most(9), at_most(15)]
    premium = [ANY, ANY, at_least(91), at_most(9), at_most(10)]
    plant.header("Blender", regular)
    tanks = {  # qualities and amount of the opening stock, capacity
        "TK-1": ([91.8, 82.6, nan, 8.7, 11], 52_000, 70_000),
        "TK-2": ([91.7, 82.7, nan, 8.8, 12], 4_000, 60_000),
        "TK-3": ([95.9, 87.1, nan, 8.6, 8], 4_000, 60_000),
        "TK-4": ([95.8, 86.8, nan, 8.7, 8], 20_000, 45_000),
    }
    for name, (quality, opening, capacity) in tanks.items():
        stock = {"opening": opening, "min_level": 1_000, "max_level": capacity}
        plant.blend(name, quality, settling=1, **stock)
    plant.demand("Regular", regular, price=95, max_level=0)
    plant.demand("Premium", premium, price=104, max_level=0)

    plant.connect(list(rundowns), ["Blender"], max_flow=30_000)
    plant.connect(["Butane"], ["Blender"], max_flow=2_500)
    plant.connect(["Blender"], list(tanks), min_flow=15_000, max_flow=45_000, unit_cost=0.15)
    loading = {"min_flow": 3_000, "max_flow": 30_000, "fixed_cost": 1_500}
    plant.connect(["TK-1", "TK-2", "TK-3"], ["Regular"], **loading)
    plant.connect(["TK-2", "TK-3", "TK-4"], ["Premium"], **loading)
    batches = {"one_destination": True, "run_by": "destination", "start_cost": 6_000}
    plant.group("Batches", ["Blender"], list(tanks), **batches)

    jetty = {"order_berth": "Jetty", "order_min_rate": 5_000, "order_max_rate": 30_000}
    for name, grade, amount, window in (
        ("MT Aurora", "Regular", 45_000, (2, 3, 4)),
        ("MT Boreal", "Premium", 30_000, (4, 5, 6)),
        ("MT Cygnus", "Regular", 50_000, (6, 7, 9)),
        ("MT Dorado", "Regular", 40_000, (9, 10, 11)),
        ("MT Electra", "Premium", 35_000, (11, 12, 13)),
        ("MT Fornax", "Regular", 45_000, (12, 14, 14)),
    ):
        plant.ship(name, grade, amount, window, late_cost=22_000, **jetty)
    spot = {"order_optional": True, "order_value": -7}
    plant.ship("Spot cargo", "Premium", 15_000, (8, 10, 10), **spot, **jetty)
    return plant.finish()
