"""A heel stays on spec in the relaxation, and no true schedule is cut off by that."""

import numpy as np
import pytest

from blendcore.api import Instance, Settings
from blendcore.solve.preparing import prepare
from tests.reference import best
from tests.solve.searching import highest


def depot(periods=2, **changes):
    """A tank with a sweet heel of 40, which free sour stock could replace in the relaxation."""
    kinds = {"sweet": "supply", "sour": "supply", "T": "blend", "X": "demand", "Y": "demand"}
    figures = {
        "opening": [100.0, 100, 40, 0, 0],
        "opening_quality": [[0.0, 4, 0, np.nan, np.nan]],
        "spec_max": [[np.inf] * 3 + [1.0, 1.2]],
        "min_level": [0.0, 0, 40, 0, 0],
        "max_level": [100.0, 100, 100, 0, 0],
        "max_demand": [0.0] * 3 + [60, 60],
        "cost": [10.0, 0, 0, 0, 0],
        "price": [0.0] * 3 + [12, 11],
        "max_flow": 60.0,
    }
    arcs = [("sweet", "T"), ("sour", "T"), ("T", "X"), ("T", "Y")]
    return Instance.create(kinds, arcs, list(range(periods)), ["Sulfur"], **figures | changes)


def linear_bounds(instance):
    """With the heel's rows, and without."""
    model = prepare(instance, Settings()).model
    others = np.ones(len(model.row_low), bool)
    others[model.families.get("heel_spec", [])] = False
    return [
        model.constant + model.money * highest(x, False) for x in (model, model.with_only(others))
    ]


def test_the_relaxation_cannot_sell_the_heel():
    # The 100 in the tank take 25 of sour and 35 of sweet at X's spec, and X pays 12 for 60.
    assert best(depot()).profit == pytest.approx(60 * 12 - 35 * 10, rel=1e-4)
    kept, sold = linear_bounds(depot())
    assert 370 - 1e-6 <= kept < sold - 10


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_stays_above_scips_optimum(seed):
    """Heels that start off spec, specs and floors that change, and running tanks."""
    random = np.random.default_rng(seed)
    spec, floor = np.full((1, 5, 4), np.inf), np.zeros((5, 4))
    spec[0, 3:], floor[2] = random.uniform(0.5, 2.5, (2, 4)), random.uniform(15, 40, 4)
    instance = depot(
        4,
        opening_quality=[[0.0, 4, random.uniform(0, 4), np.nan, np.nan]],
        spec_max=spec,
        min_level=floor,
        running=[False, False, seed % 3 == 0, False, False],
        closing_value=[0.0, 0, random.uniform(0, 11), 0, 0],
        fixed_cost=random.uniform(0, 30, 4),
    )
    model, optimum = prepare(instance, Settings()).model, best(instance).profit
    assert "heel_spec" in model.families
    assert model.constant + model.money * highest(model) >= optimum - 1e-5 * abs(optimum) - 1e-6
