"""The operating rules among a plan's assumptions."""

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.views.figures import as_text
from blendcore.views.tables.assumptions import assumptions, features, plant_summary
from tests.files.full_plant import full_plant


def rows(plant, title):
    return as_text(assumptions(plant)[title]).to_numpy().tolist()


def test_tables_and_conditions():
    plant = full_plant()
    assert rows(plant, "Headers") == [["Mixer", "Naphtha, Ethanol", "T1, T2"]]
    assert rows(plant, "Recipes") == [
        ["Ethanol", "Ship", "2", "10 to 15", "Component price: 12 €/t"]
    ]
    assert [row[3] for row in rows(plant, "Supplies")] == ["No limit", "35"]  # 10 a day for 3.5
    found = rows(plant, "Outages and other conditions")
    assert ["Arrival quality", "RON of Naphtha", "In day 2", "89.5"] in found
    assert ["Rounding step", "The plan", "Throughout", "0.5 t"] in found
    assert "with 1 header, 6 connections" in plant_summary(plant)
    assert "Orders and cargoes move within their windows." in features(plant)


def test_a_condition_in_many_places_is_one_row():
    tanks = {"S": "supply"} | {f"D{n}": "demand" for n in range(20)}
    plant = Instance.create(tanks, [("S", name) for name in list(tanks)[1:]], [1, 2], [])
    plant = plant.replace(planned_flow=np.arange(40).reshape(20, 2))
    assert rows(plant, "Outages and other conditions") == [
        ["Planned flow", "20 connections", "Throughout", "0 to 39"]
    ]
