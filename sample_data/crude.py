"""An invented crude oil terminal."""

from blendcore.instance.plant import Instance
from sample_data.draft import Draft, at_most


def crude() -> Instance:
    """Vessels unload in turn into five tanks, which settle for a day and then feed two crude units
    without a gap. The cargoes are paid for already, so the units earn a refining margin."""
    plant = Draft("crude", list(range(1, 13)), amount_unit="bbl", currency="$", period_name="day")
    plant.quality("Sulfur", "%")
    plant.quality("Density", "kg/m³")
    crudes = {"Sweet crude": [0.2, 835], "Medium crude": [1.4, 865], "Sour crude": [2.8, 895]}
    for name, quality in crudes.items():
        plant.supply(name, quality, max_level=0)
    tanks = {
        "T-1": ([0.4, 840], 330_000),
        "T-2": ([0.6, 845], 60_000),
        "T-3": ([1.3, 862], 300_000),
        "T-4": ([1.9, 876], 340_000),
        "T-5": ([2.4, 886], 50_000),
    }
    for name, (quality, opening) in tanks.items():
        plant.blend(name, quality, opening=opening, min_level=30_000, max_level=400_000, settling=1)
    units = {  # most sulfur and density, margin, least and most daily feed
        "CDU-1": (0.9, 860, 9.0, 50_000, 75_000),
        "CDU-2": (2.0, 880, 7.5, 60_000, 90_000),
    }
    for name, (sulfur, density, margin, least, most) in units.items():
        feed = {"min_demand": least, "max_demand": most, "max_level": 0, "spec_on_mix": True}
        plant.demand(name, [at_most(sulfur), at_most(density)], price=margin, **feed)

    unloading = {"min_flow": 30_000, "max_flow": 200_000, "fixed_cost": 4_000}
    plant.connect(["Sweet crude"], ["T-1", "T-2", "T-3"], **unloading)
    plant.connect(["Medium crude"], ["T-3", "T-4"], **unloading)
    plant.connect(["Sour crude"], ["T-4", "T-5"], **unloading)
    plant.connect(["T-1", "T-2", "T-3"], ["CDU-1"], min_flow=15_000, max_flow=75_000)
    plant.connect(["T-3", "T-4", "T-5"], ["CDU-2"], min_flow=15_000, max_flow=90_000)
    feeding = {"max_running": 2, "run_by": "connection", "start_cost": 12_000}
    for name in units:
        plant.group(f"{name} feed", list(tanks), [name], **feeding)
    for member in plant.rows["member"]:
        if member["member_origin"] in ("T-1", "T-4"):
            member["running_for"] = 2

    berth = {"order_berth": "Berth 1", "order_in_turn": True, "late_cost": 45_000}
    rates = {"order_min_rate": 50_000, "order_max_rate": 200_000}
    for name, crude_name, amount, window in (
        ("MT Altair", "Sweet crude", 300_000, (1, 2, 4)),
        ("MT Bellatrix", "Sour crude", 300_000, (3, 4, 6)),
        ("MT Capella", "Medium crude", 300_000, (6, 7, 9)),
        ("MT Deneb", "Sweet crude", 250_000, (8, 9, 11)),
    ):
        plant.ship(name, crude_name, amount, window, **berth, **rates)
    return plant.finish()
