"""Small invented plants whose best profit can be worked out by hand."""

from math import inf, nan

from blendcore.instance.plant import Instance

METHODS = {
    "global": {},
    "rmp": {"method": "rmp"},
    "rdm": {"method": "rdm"},
    "published": {"method": "rmp", "as_published": True},
}


def line(limit=1e9, **changes):
    """Buy at 4, hold for a period, sell 50 at 10, and pay 100 for each transfer: 100."""
    return Instance.create(
        {"Buy": "supply", "Mix": "blend", "Out": "demand"},
        [("Buy", "Mix"), ("Mix", "Out")],
        [1, 2],
        [],
        max_level=[inf, inf, 0],
        max_flow=limit,
        fixed_cost=100,
        cost=[4, 0, 0],
        price=[0, 0, 10],
        max_purchase=[limit, 0, 0],
        max_demand=[[0, 0], [0, 0], [0, 50]],
    ).replace(**changes)


def blend(limit=inf, **changes):
    """Only the 30 of Sweet limit the sales: they carry 60 of Sour, and 90 × 5 − 60 − 90 = 300."""
    return Instance.create(
        {"Sour": "supply", "Sweet": "supply", "Mix": "blend", "Out": "demand"},
        [("Sour", "Mix"), ("Sweet", "Mix"), ("Mix", "Out")],
        [1, 2],
        ["Sulphur"],
        opening=[0, 30, 0, 0],
        opening_quality=[[3, 0, nan, nan]],
        spec_max=[[inf, inf, inf, 2]],
        max_level=[inf, inf, limit, 0],
        max_flow=limit,
        max_purchase=[limit, 0, 0, 0],
        max_demand=[0, 0, 0, limit],
        cost=[1, 3, 0, 0],
        price=[0, 0, 0, 5],
    ).replace(**changes)


def dosed():
    """Two million litres need two of the additive: 2e6 × 0.1 + 2 × 0.9 − 2 × 50 = 199,901.8."""
    return Instance.create(
        {"Base": "supply", "Additive": "supply", "Mix": "blend", "Ship": "demand"},
        [("Base", "Mix"), ("Additive", "Mix"), ("Mix", "Ship")],
        [1, 2],
        ["Dose"],
        opening=[5e6, 200, 0, 0],
        opening_quality=[[0, 1e6, nan, nan]],
        spec_min=[[-inf, -inf, -inf, 1]],
        max_level=[inf, inf, 3e6, 0],
        max_demand=[[0, 0], [0, 0], [0, 0], [0, 2e6]],
        cost=[0.9, 50, 0, 0],
        price=[0, 0, 0, 1],
    )
