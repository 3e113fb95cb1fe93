"""An invented plant that is small enough to work out on paper, and a way to vary it."""

import numpy as np

from blendcore.instance.fields import FIELDS
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule

TANKS = {"Sour": "supply", "Sweet": "supply", "Mix": "blend", "Fuel": "demand"}
SOUR_IN, SWEET_IN, OUT = ARCS = [("Sour", "Mix"), ("Sweet", "Mix"), ("Mix", "Fuel")]


def small_plant(periods=2, qualities=("Sulfur",), arcs=ARCS, mix="blend", **changes):
    """Sour (sulfur 3, cost 1) and Sweet (sulfur 1, cost 3) fill Mix, which serves Fuel.

    Each supply has 1,000. Mix and every connection take 100. Fuel pays 5 for up to 100 a period
    at a sulfur of at most 2, and stores nothing. So a batch is 50 of each, and earns 300.
    """
    plant = Instance.create(
        TANKS | {"Mix": mix},
        arcs,
        list(range(1, periods + 1)),
        qualities,
        amount_unit="t",
        period_name="day",
    )
    plant = changed(
        plant,
        opening={"Sour": 1000, "Sweet": 1000},
        cost={"Sour": 1, "Sweet": 3},
        opening_quality={"Sour": 3, "Sweet": 1},
        max_level={"Mix": 100 if mix == "blend" else np.inf, "Fuel": 0},
        max_flow=100,
        price={"Fuel": 5},
        max_demand={"Fuel": 100},
        spec_max={"Fuel": 2},
    )
    return changed(plant, **changes)


def changed(plant, **changes):
    """A field takes a value for all, or a dict by tank or connection of values over the rest."""
    for name, change in changes.items():
        if isinstance(change, dict):
            dims, values = FIELDS[name].dims, plant.data[name].values.copy()
            dim, places = ("arc", plant.arcs) if "arc" in dims else ("tank", plant.tanks)
            for place, value in change.items():
                np.moveaxis(values, dims.index(dim), 0)[places.index(place)] = value
            changes[name] = values
    return plant.replace(**changes)


def moves(*flows, purchase=None, withdrawal=None):
    """A schedule from each connection's amounts, Sour's purchases and Fuel's withdrawals."""

    def table(row, amounts):
        if amounts is None:
            return None
        return np.outer(np.arange(len(TANKS)) == row, amounts).astype(float)

    return Schedule(np.array(flows, dtype=float), table(0, purchase), table(3, withdrawal))


BATCH = moves([50, 0], [50, 0], [0, 100])
