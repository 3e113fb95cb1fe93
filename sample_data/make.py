"""Make the sample workbooks. Every figure in them is invented.

Usage: python -m sample_data.make
"""

import datetime
from math import inf
from pathlib import Path

import numpy as np

from blendcore.files.write import write
from blendcore.instance.plant import Instance, Period
from sample_data.crude import crude
from sample_data.draft import Draft, at_least, at_most
from sample_data.fortnight import fortnight


def tiny() -> Instance:
    """One pool is filled on day 1, and on day 2 feeds two products that want different things."""
    plant = Draft("tiny", [1, 2, 3], amount_unit="t", currency="$", period_name="day")
    plant.quality("Sulfur", "%")
    plant.supply("Sour", [3.0], cost=300, opening=500, max_level=500)
    plant.supply("Sweet", [0.3], cost=570, opening=500, max_level=500)
    plant.blend("Pool", max_level=1_000)
    plant.blend("Day tank", max_level=220)
    standard = {"min_demand": [0, 50, 0], "max_demand": [0, 50, 0]}
    premium = {"min_demand": [0, 0, 220], "max_demand": [0, 0, 220]}
    plant.demand("Standard", [at_most(3.0)], price=420, max_level=400, **standard)
    plant.demand("Premium", [at_most(0.5)], price=650, max_level=0, **premium)
    plant.connect(["Sour", "Sweet"], ["Pool"], max_flow=500)
    plant.connect(["Pool"], ["Standard", "Day tank"], max_flow=500)
    plant.connect(["Day tank"], ["Premium"], max_flow=500)
    return plant.finish()


def gasoline() -> Instance:
    """Three components share one base tank, and each grade is finished in a tank of its own."""
    plant = Draft("gasoline", [1, 2, 3], amount_unit="bbl", currency="$", period_name="day")
    plant.quality("Octane", "RON")
    plant.quality("RVP", "psi")
    plant.quality("Sulfur", "ppm")
    stock = {"max_level": 80_000}
    plant.supply("FCC naphtha", [92, 7, 45], cost=84, opening=40_000, arrival=6_000, **stock)
    plant.supply("Light naphtha", [72, 11.5, 10], cost=62, opening=20_000, arrival=2_000, **stock)
    plant.supply("Reformate", [100, 3.5, 2], cost=99, opening=40_000, arrival=4_000, **stock)
    plant.supply("Alkylate", [97, 5, 5], cost=103, opening=6_000, arrival=1_000, **stock)
    plant.supply("Butane", [93, 52, 8], cost=45, opening=4_000, max_level=5_000)
    plant.blend("Base tank", max_level=120_000)
    plant.blend("Regular tank", max_level=80_000)
    plant.blend("Premium tank", max_level=60_000)
    plant.demand(
        "Regular",
        [at_least(89), at_most(10), at_most(35)],
        price=92,
        max_level=0,
        min_demand=[0, 0, 15_000],
        max_demand=[0, 0, 20_000],
    )
    plant.demand(
        "Premium",
        [at_least(96), at_most(9), at_most(15)],
        price=104,
        max_level=0,
        min_demand=[0, 0, 10_000],
        max_demand=[0, 0, 15_000],
    )
    line = {"min_flow": 1_000, "max_flow": 80_000, "fixed_cost": 1_500, "unit_cost": 0.1}
    finishing = ["Regular tank", "Premium tank"]
    plant.connect(["FCC naphtha", "Light naphtha", "Reformate"], ["Base tank"], **line)
    plant.connect(["Base tank", "Alkylate"], finishing, **line)
    plant.connect(["Butane"], finishing, min_flow=200, max_flow=3_000, fixed_cost=500)
    plant.connect(["Regular tank"], ["Regular"], **line)
    plant.connect(["Premium tank"], ["Premium"], **line)
    return plant.finish()


def larger() -> Instance:
    """Cargoes go through three receiving tanks and three finishing tanks to three fuels."""
    plant = Draft("larger", list(range(1, 9)), amount_unit="t", currency="€", period_name="day")
    plant.quality("Sulfur", "%")
    plant.quality("Viscosity", "cSt", rule="viscosity")
    plant.quality("Vanadium", "ppm")
    cargoes = {
        "Sour residue": ([3.4, 900, 210], 352, [5_000, 0, 0, 4_000, 0, 0, 0, 0]),
        "Sweet residue": ([0.6, 420, 35], 455, [4_000, 0, 4_500, 0, 0, 3_000, 0, 0]),
        "Slurry": ([1.1, 120, 5], 410, [0, 2_000, 0, 0, 1_500, 0, 0, 0]),
    }
    for name, (quality, cost, arrival) in cargoes.items():
        plant.supply(name, quality, cost=cost, arrival=arrival, max_level=3_000)
    plant.supply("Gasoil", [0.08, 4, 0], cost=610, opening=5_000, max_level=6_000)
    receiving, finishing = ["R-1", "R-2", "R-3"], ["F-1", "F-2", "F-3"]
    plant.blend("R-1", [2.6, 610, 150], opening=1_500, min_level=300, max_level=7_000)
    plant.blend("R-2", [0.7, 330, 30], opening=2_000, min_level=300, max_level=7_000)
    plant.blend("R-3", max_level=5_000)
    for name in finishing:
        plant.blend(name, max_level=4_500)
    fuels = {
        "VLSFO": ((0.5, 180, 60), 565, [0, 0, 0, 1_500, 0, 2_000, 0, 2_000]),
        "LSFO": ((1.0, 380, 100), 505, [0, 0, 1_000, 0, 1_500, 0, 0, 1_500]),
        "HSFO": ((3.0, 380, 200), 425, [0, 0, 0, 2_000, 0, 0, 2_500, 1_000]),
    }
    for name, (limits, price, least) in fuels.items():
        specs, most = [at_most(limit) for limit in limits], [1.5 * amount for amount in least]
        plant.demand(name, specs, price=price, max_level=1_000, min_demand=least, max_demand=most)
    line = {"min_flow": 200, "max_flow": 4_000, "fixed_cost": 2_500, "unit_cost": 0.8}
    plant.connect(list(cargoes), receiving, **line)
    plant.connect(receiving, finishing, **line)
    plant.connect(["Gasoil"], finishing, min_flow=50, max_flow=1_500, fixed_cost=800)
    plant.connect(finishing, list(fuels), **line)
    return plant.finish()


DAYS = np.arange(1, 31)


def days(first: int, last: int) -> np.ndarray:
    return (first <= DAYS) & (last >= DAYS)


def weekly(*figures: float) -> np.ndarray:
    return np.array(figures)[(DAYS - 1) // 7]


def refinery() -> Instance:
    """A gasoline pool in April, when the vapour pressure limit drops for the summer."""
    dates: list[Period] = [datetime.date(2027, 4, day).isoformat() for day in DAYS]
    plant = Draft("refinery", dates, amount_unit="bbl", currency="$", period_name="day")
    plant.quality("Octane", "RON")
    plant.quality("RVP", "psi", rule="rvp")
    plant.quality("Sulfur", "ppm", by_mass=True)
    plant.quality("Density", "kg/m³", is_density=True)
    _components(plant)
    _product_tanks(plant)
    _grades(plant)
    regular, midgrade, premium = ["TK-101", "TK-102"], ["TK-201", "TK-202"], ["TK-301", "TK-302"]
    tanks = regular + midgrade + premium
    line = {"min_flow": 1_000, "max_flow": 36_000, "fixed_cost": 600, "unit_cost": 0.08}
    plant.connect(["Reformate", "FCC naphtha", "Alkylate", "Isomerate"], tanks, **line)
    plant.connect(["Light naphtha"], regular + midgrade, **line | {"max_flow": 12_000})
    plant.connect(["Butane"], tanks, min_flow=200, max_flow=5_000, fixed_cost=300, unit_cost=0.3)
    out = {"min_flow": 2_000, "max_flow": 45_000, "fixed_cost": 900, "unit_cost": 0.12}
    plant.connect(regular + midgrade, ["Regular"], **out)
    plant.connect(midgrade + premium, ["Midgrade"], **out)
    plant.connect(premium, ["Premium"], **out)
    plant.connect(["FCC naphtha", "Isomerate", "Light naphtha"], ["Naphtha export"], **out)
    plant.places["arc"]["Alkylate", "TK-301"]["arc_outage"] = days(22, 24)
    return plant.finish()


def _components(plant: Draft) -> None:
    reformer = np.where(days(11, 14), 5_000, 11_000)  # slowed for a catalyst regeneration
    rundowns = {  # qualities, cost, daily arrival, opening stock, capacity, pump
        "Reformate": ([99.5, 3.2, 1, 815], 96.0, reformer, 45_000, 110_000, 36_000),
        "FCC naphtha": ([92.0, 6.8, 22, 745], 86.5, 16_000, 60_000, 150_000, 48_000),
        "Alkylate": ([96.0, 4.6, 6, 700], 98.5, 6_000, 28_000, 70_000, 24_000),
        "Isomerate": ([86.0, 13.2, 1, 660], 80.0, 5_000, 20_000, 60_000, 20_000),
        "Light naphtha": ([70.0, 11.4, 12, 670], 66.0, 3_000, 14_000, 45_000, 18_000),
    }
    for name, (quality, cost, arrival, opening, capacity, pump) in rundowns.items():
        plant.supply(
            name,
            quality,
            cost=cost,
            arrival=arrival,
            opening=opening,
            min_level=capacity // 20,
            max_level=capacity,
            max_outflow=pump,
            holding_cost=0.02,
            closing_target=opening // 2,
        )
    plant.places["tank"]["Alkylate"] |= {"max_purchase": 8_000 * days(8, 21), "purchase_premium": 4}
    plant.supply(
        "Butane",
        [93.0, 52.0, 8, 584],
        cost=weekly(48, 47, 45, 44, 44),
        opening=6_000,
        max_level=12_000,
        max_outflow=6_000,
        max_purchase=2_500,
        purchase_premium=1.5,
    )


def _product_tanks(plant: Draft) -> None:
    tanks = {  # qualities and amount of the opening stock, heel, capacity, worth at the end
        "TK-101": ([91.3, 10.9, 11.0, 733], 62_000, 5_000, 80_000, 80),
        "TK-102": ([91.2, 11.1, 11.4, 731], 9_000, 5_000, 80_000, 80),
        "TK-201": ([93.3, 10.6, 9.1, 741], 24_000, 2_500, 35_000, 82),
        "TK-202": ([93.4, 10.8, 8.8, 743], 4_000, 2_500, 35_000, 82),
        "TK-301": ([96.3, 10.4, 6.2, 752], 33_000, 3_000, 45_000, 85),
        "TK-302": ([96.2, 10.7, 6.5, 750], 5_000, 3_000, 45_000, 85),
    }
    for name, (quality, opening, heel, capacity, worth) in tanks.items():
        plant.blend(
            name,
            quality,
            opening=opening,
            min_level=heel,
            max_level=capacity,
            max_inflow=capacity * 3 // 4,
            holding_cost=0.03,
            closing_value=worth,
        )
    plant.places["tank"]["TK-202"]["tank_outage"] = days(9, 13)


def _grades(plant: Draft) -> None:
    rvp = at_most(np.where(days(1, 15), 11.5, 9.0))
    weekend = np.isin(DAYS % 7, (3, 4))
    market = weekly(0, 0.8, 2.1, 2.9, 2.4)
    grades = {  # octane, sulfur, price, weekday demand, room at the terminal
        "Regular": (91, 12, 97.0, 25_000, 40_000),
        "Midgrade": (93, 10, 101.5, 5_500, 14_000),
        "Premium": (96, 10, 108.0, 8_500, 20_000),
    }
    for name, (octane, sulfur, price, daily, room) in grades.items():
        demand = np.where(weekend, daily * 4 // 5, daily)
        plant.demand(
            name,
            [at_least(octane), rvp, at_most(sulfur), (720, 775)],
            price=np.round(price + market, 2),
            opening=room // 2,
            max_level=room,
            closing_target=room // 2,
            min_demand=demand,
            max_demand=demand * 6 // 5,
            shortfall_penalty=12,
            holding_cost=0.03,
        )
    anything = [(-inf, inf)] * 4
    plant.demand("Naphtha export", anything, price=63, max_level=0, max_demand=20_000)


def month() -> Instance:
    """Thirty days of two grades, each with two tanks: one is blended while the other ships."""
    first = datetime.date(2027, 4, 1)
    days = [first + datetime.timedelta(days=n) for n in range(30)]
    dates: list[Period] = [day.isoformat() for day in days]
    plant = Draft("month", dates, amount_unit="bbl", currency="$", period_name="day")
    plant.quality("Octane", "RON")
    plant.quality("Sulfur", "ppm")
    stock = {"opening": 30_000, "max_level": 90_000}
    plant.supply("FCC naphtha", [92, 40], cost=84, arrival=3_000, **stock)
    plant.supply("Light naphtha", [74, 10], cost=66, arrival=1_200, **stock)
    plant.supply("Reformate", [100, 2], cost=99, arrival=2_500, **stock)
    for grade, tanks, octane, assay, price, daily in (
        ("Regular", ["TK-101", "TK-102"], 89, [89.4, 27], 95, 4_000),
        ("Premium", ["TK-201", "TK-202"], 95, [95.4, 21], 104, 2_000),
    ):
        for tank, days_held in zip(tanks, (3, 2), strict=True):
            held = days_held * daily
            plant.blend(tank, assay, opening=held, max_level=5 * daily, closing_value=60)
        demand = [daily if day.weekday() < 5 else daily / 2 for day in days]
        specs = [at_least(octane), at_most(30)]
        plant.demand(grade, specs, price=price, max_level=0, min_demand=demand, max_demand=demand)
        components = ["FCC naphtha", "Light naphtha", "Reformate"]
        plant.connect(components, tanks, min_flow=100, max_flow=12_000)
        plant.connect(tanks, [grade], min_flow=500, max_flow=6_000)
    return plant.finish()


PLANTS = {
    make.__name__: make for make in (tiny, gasoline, fortnight, crude, month, larger, refinery)
}

if __name__ == "__main__":
    for key, make in PLANTS.items():
        write(make(), Path(__file__).with_name(f"{key}.xlsx"))
