"""Invented plants, with schedules that were worked out on paper."""

from math import inf, nan

import numpy as np

from blendcore.daily.readings import Readings
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from tests.schedule.small import moves, small_plant

# Two batches of 50 Sour and 50 Sweet, each delivered on the next day at a sulfur of 2.
BATCHES = moves([50, 0, 50, 0], [50, 0, 50, 0], [0, 100, 0, 100])


def depot(**changes):
    return small_plant(periods=4, **changes)


def measured(plant, gauges=None, sulfur=None):
    readings = Readings.none(plant)
    for found, given in ((readings.level, gauges), (readings.quality[0], sulfur)):
        for tank, value in (given or {}).items():
            found[plant.tanks.index(tank)] = value
    return readings


def _order(name, tank, amount, first, **more):
    given = {"name": name, "tank": tank, "amount": amount, "first": first} | more
    return {key if "_" in key else f"order_{key}": value for key, value in given.items()}


def terminal():
    """A header fills a settling tank and a running tank, under every rule that has a memory."""
    arcs = [("Base", "Line"), ("Booster", "Line"), ("Line", "Still"), ("Line", "Live")]
    plant = Instance.create(
        {"Base": "supply", "Booster": "supply", "Line": "header"}
        | {"Still": "blend", "Live": "blend", "Jetty": "demand"},
        [*arcs, ("Still", "Jetty"), ("Live", "Jetty")],
        list(range(1, 9)),
        ["RON", "MON", "AKI"],
        amount_unit="m3",
        currency="€",
        period_name="shift",
        period_length=[1, 1, 2, 1, 1, 2, 1, 1],
        opening=[400, 200, 0, 0, 30, 0],
        max_level=[900, 300, inf, 200, 200, 300],
        opening_quality=[[88, 104, nan, nan, 93, nan], [80, 90, nan, nan, 83, nan], [nan] * 6],
        cost=[5, 9, 0, 0, 0, 0],
        price=[0, 0, 0, 0, 0, 12],
        holding_cost=[0, 0, 0, 0.01, 0.02, 0],
        closing_value=[0, 0, 0, 4, 4, 0],
        closing_target=[0, 0, 0, 0, 10, 0],
        running=[False, False, False, False, True, False],
        settling=[0, 0, 0, 2.5, 0, 0],
        min_flow=1,
        max_flow=100,
    )
    arrival, quality, spec = (
        np.array(plant.data[name]) for name in ("arrival", "arrival_quality", "spec_min")
    )
    arrival[0, [1, 5]], quality[0, 0, 1], spec[2, 5] = 60, 90, 88
    ends = ({"member_origin": origin, "member_destination": to} for origin, to in arcs[2:])
    tables = {
        "term": [
            {"term_quality": "AKI", "term_of": of, "term_weight": 0.5} for of in ("RON", "MON")
        ],
        "uplift": [
            {"uplift_component": "Booster", "uplift_tank": "Jetty"}
            | {"uplift_quality": "RON", "blend_value": 116}
        ],
        "group": [
            {"group_name": "Blender", "run_by": "destination", "min_run": 2, "max_runs": 3}
            | {"start_cost": 7, "change_cost": 11}
        ],
        "member": [{"member_group": "Blender"} | end for end in ends],
        "quota": [
            {"quota_group": "Blender", "min_total": 150, "max_total": 250},
            {"quota_group": "Blender", "quota_first": 2, "max_total": 210},
            {"quota_group": "Blender", "quota_last": 3, "max_total": 130},
        ],
        "order": [
            _order("Petrel", "Jetty", 60, 6, due=6, late_cost=3, berth="North", order_in_turn=True),
            _order("Tern", "Jetty", 30, 2, due=2, late_cost=5, berth="North"),
            _order("Barge", "Base", 50, 3, last=4, cargo_quality=[89, 82, nan], optional=True),
        ],
    }
    for axis, rows in tables.items():
        plant = plant.with_rows(axis, rows)
    return plant.replace(arrival=arrival, arrival_quality=quality, spec_min=spec)


def terminal_schedule():
    flow = [
        [30, 30, 0, 30, 30, 0, 30, 30],
        [10, 10, 0, 10, 10, 0, 10, 10],
        [40, 40, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 40, 40, 0, 40, 40],
        [0, 0, 0, 0, 50, 30, 0, 0],
        [0, 20, 0, 10, 0, 20, 30, 0],
    ]
    served = [[0, 0, 0, 0, 0, 40, 20, 0], [0, 20, 0, 10, 0, 0, 0, 0], [0, 0, 20, 30, 0, 0, 0, 0]]
    return Schedule(np.array(flow, dtype=float), served=np.array(served, dtype=float))
