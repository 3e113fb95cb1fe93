"""An invented plant with every feature of format version 1.

The files beside this one hold it as commit 0eb2806 wrote it. They are never written again.
"""

from math import inf, nan
from pathlib import Path

from blendcore.instance.plant import Instance

FOLDER = Path(__file__).parent
DAYS = ["2027-05-01", "2027-05-02", "2027-05-03"]
FLOW = [[40.5, 0, 0], [12, 0, 0], [0, 30, 0], [0, 0, 20]]


def first_version_plant():
    free, zero, unset = [inf] * 3, [0] * 3, [nan] * 3
    return Instance.create(
        {"Fuel": "demand", "Residuo": "supply", "Cutter": "supply", "TK 01": "blend"},
        [("Residuo", "TK 01"), ("Cutter", "TK 01"), ("TK 01", "Fuel"), ("Cutter", "Fuel")],
        DAYS,
        ["Density", "Sulfur", "Viscosity", "Pour"],
        name="Año 1",
        description="Invented.",
        amount_unit="m³",
        currency="€",
        period_name="day",
        unit=["kg/m³", "%", "cSt", "K"],
        is_density=[True, False, False, False],
        by_mass=[False, True, False, False],
        rule=["linear", "linear", "viscosity", "power"],
        exponent=[nan, nan, nan, 2.5],
        range_min=[800, nan, nan, nan],
        range_max=[1000, 4, nan, nan],
        opening=[2, 60, 25, 10],
        opening_quality=[
            [nan, 990, 850, 940],
            [nan, 3.1, 0.1, 1.5],
            [nan, 700, 3, 90],
            [nan, 300, 260, 280],
        ],
        min_level=[zero, zero, zero, [5, 5, 8]],
        max_level=[free, [200] * 3, [90, 90, 70], [120] * 3],
        max_inflow=[free, free, free, [80, 80, 60]],
        max_outflow=[inf, 70, inf, inf],
        tank_outage=[zero, [0, 1, 1], zero, zero],
        holding_cost=[0, 0.2, 0.1, 0.3],
        closing_target=[0, 0, 0, 9],
        closing_value=[0, 0, 0, 310],
        arrival=[zero, [20, 0, 35], [4] * 3, zero],
        cost=[zero, [300] * 3, [560, 565, 560], zero],
        max_purchase=[0, 0, 15, 0],
        purchase_premium=[0, 0, 8, 0],
        fixed_purchase=[unset, unset, [nan, 6, nan], unset],
        price=[[450, 450, 470], zero, zero, zero],
        min_demand=[[0, 20, 10], zero, zero, zero],
        max_demand=[[0, inf, 25], zero, zero, zero],
        shortfall_penalty=[90, inf, inf, inf],
        fixed_withdrawal=[[nan, nan, 20], unset, unset, unset],
        spec_min=[[840, -inf, -inf, -inf], *[[-inf] * 4] * 3],
        spec_max=[[free] * 4, [[2.5, 2.5, 2], free, free, free], [free] * 4, [free] * 4],
        min_flow=[5, 1, 5, 0],
        max_flow=[[70] * 3, [30] * 3, [50, 50, 40], [25] * 3],
        fixed_cost=[100, 40, 0, 0],
        unit_cost=[0.5, 0.5, 1 / 3, -1],
        arc_outage=[zero, zero, zero, [1, 0, 0]],
        fixed_flow=[unset, [12, 0, nan], unset, unset],
    )
