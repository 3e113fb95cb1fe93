"""An invented plant that uses every rule."""

from math import inf, nan

import numpy as np

from blendcore.instance.plant import Instance


def changed(plant, name, index, value):
    values = plant.array(name).copy()
    values[index] = value
    return plant.replace(**{name: values})


def member(group, origin, destination, **more):
    ends = {"member_origin": origin, "member_destination": destination}
    return {"member_group": group, **ends, **more}


def full_plant():
    plant = Instance.create(
        {"Naphtha": "supply", "Ethanol": "supply", "Mixer": "header"}
        | {"T1": "blend", "T2": "blend", "Ship": "demand"},
        [
            *(("Naphtha", "Mixer"), ("Ethanol", "Mixer"), ("Mixer", "T1"), ("Mixer", "T2")),
            *(("T1", "Ship"), ("T2", "Ship")),
        ],
        [1, 2, 3],
        ["RON", "MON", "AKI", "Density"],
        name="Everything",
        amount_unit="t",
        currency="€",
        period_name="day",
        amounts_are_mass=True,
        round_to=0.5,
        period_length=[0.5, 1, 2],
        is_density=[False, False, False, True],
        spec_margin=[0.2, 0, 0, 0],
        opening=[100, 50, 0, 20, 0, 0],
        max_level=[500, 200, inf, 80, 80, inf],
        opening_quality=[
            [88, 108, nan, 92, nan, nan],
            [80, 92, nan, 83, nan, nan],
            [nan] * 6,
            [0.72, 0.79, nan, 0.73, nan, nan],
        ],
        cost=[600, 700, 0, 0, 0, 0],
        price=[0, 0, 0, 0, 0, 800],
        max_purchase=[inf, 10, 0, 0, 0, 0],
        running=[False, False, False, False, True, False],
        settling=[0, 0, 0, 1, 0, 0],
        opening_wait=[0, 0, 0, 0.5, 0, 0],
        spec_on_mix=[False] * 5 + [True],
        min_flow=[1, 1, 2, 2, 0, 0],
        max_flow=[60, 20, 80, 80, inf, 50],
        replan_cost=[0, 0, 0, 0, 3, 0],
    )
    for name, index, value in (
        ("spec_min", (2, 5), 87),
        ("spec_min", (0, 2), 90),
        ("arrival_quality", (0, 0, 1), 89.5),
        ("arrival_quality", np.s_[1, 1, :], 91),
        ("arrival", (0, 1), 30),
        ("planned_flow", (4, 2), 12.5),
    ):
        plant = changed(plant, name, index, value)
    for axis, rows in _TABLES.items():
        plant = plant.with_rows(axis, rows)
    return plant


_TABLES = {
    "term": [
        {"term_quality": "AKI", "term_of": "RON", "term_weight": 0.5},
        {"term_quality": "AKI", "term_of": "MON", "term_weight": 0.5},
        {"term_quality": "AKI", "term_weight": -0.1},
    ],
    "uplift": [
        {"uplift_component": "Ethanol", "uplift_tank": "Ship"}
        | {"uplift_quality": "RON", "blend_value": 120}
    ],
    "recipe": [
        {"recipe_component": "Ethanol", "recipe_tank": "Ship"}
        | {"min_share": 0.02, "max_share": [0.1, 0.1, 0.15], "component_price": 12}
    ],
    "portion": [{"portion_tank": "T1", "portion_component": "Ethanol", "portion_share": 0.05}],
    "group": [
        {"group_name": "Blender", "group_max_flow": [80, 80, 60], "one_destination": True}
        | {"run_by": "grade", "min_batch": 5, "min_run": 1, "max_runs": 3, "start_cost": 40}
        | {"change_cost": 25, "max_running": 1},
        {"group_name": "Dosing", "group_min_flow": [0, 1, 0], "min_running": [0, 1, 0]}
        | {"one_source": True},
    ],
    "member": [
        member("Blender", "Mixer", "T1", member_grade="Regular", running_for=0.5, ran_last=True),
        member("Blender", "Mixer", "T2", member_grade="Premium"),
        member("Dosing", "Ethanol", "Mixer"),
    ],
    "quota": [
        {"quota_group": "Dosing", "max_total": 25},
        {"quota_group": "Blender", "quota_first": 2, "quota_last": 3, "min_total": 10},
    ],
    "requirement": [{"requirement_group": "Blender", "requirement_needs": "Dosing"}],
    "order": [
        {"order_name": "MT Aurora", "order_tank": "Ship", "order_amount": 40, "order_first": 2}
        | {"order_due": 2, "order_last": 3, "late_cost": 100, "order_unbroken": True}
        | {"order_min_rate": 5, "order_max_rate": 40, "order_berth": "Jetty"}
        | {"order_in_turn": True},
        {"order_name": "Barge", "order_tank": "Naphtha", "order_amount": 25, "order_value": -5}
        | {"order_optional": True, "order_berth": "Jetty", "cargo_quality": [87, 79, nan, 0.71]}
        | {"order_under_way": True, "fixed_served": [nan, nan, 0]},
    ],
}
