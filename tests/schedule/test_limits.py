"""Each limit is judged by its own size, whatever else the plant holds."""

from functools import cache
from math import inf

import numpy as np
import pytest

from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from tests.features.breaking import breaches, unnoticed
from tests.features.cases import CASES
from tests.features.units import side_by_side, with_amounts_times, with_qualities_mapped
from tests.reference import best
from tests.schedule.small import BATCH, changed, moves, small_plant

NAMES = ("haverlys_pool", "a_cargo_mixes_with_the_stock")


@cache
def solved(name):
    """With some of the first supply bought, so that purchases have a size too."""
    plant = CASES[name][1]
    bought = {plant.tanks[0]: 7}
    plant = changed(plant, max_purchase=bought, fixed_purchase=bought)
    return plant, best(plant).schedule


def parts(schedule):
    served = np.zeros((0, schedule.flow.shape[1])) if schedule.served is None else schedule.served
    return schedule.flow, schedule.purchase, schedule.withdrawal, served


def huge_slack_limits(plant, schedule):
    limits = ("max_flow", "max_level", "max_inflow", "max_outflow", "max_demand", "max_purchase")
    return plant.replace(**dict.fromkeys(limits, 1e14)), schedule


def other_units(plant, schedule):
    plant = with_qualities_mapped(with_amounts_times(plant, 1e-6), 1e6, 0)
    return plant, Schedule(*(1e-6 * part for part in parts(schedule)))


def beside(plant, schedule, size, use):
    both = side_by_side([plant, with_amounts_times(plant, size)])
    return both, Schedule(*(np.vstack([part, use * part]) for part in parts(schedule)))


def beside_a_larger_plant(plant, schedule):
    return beside(plant, schedule, 1e4, 1e4)


def beside_huge_idle_lines(plant, schedule):
    return beside(plant.replace(order_optional=True, fixed_purchase=np.nan), schedule, 1e11, 0)


@pytest.mark.parametrize(
    "setting",
    [huge_slack_limits, other_units, beside_a_larger_plant, beside_huge_idle_lines],
)
@pytest.mark.parametrize("name", NAMES)
def test_a_miss_of_a_thousandth_is_refused(name, setting):
    assert unnoticed(*setting(*solved(name))) == []


def test_those_misses_cover_every_limit_that_has_a_size():
    assert {breach.rule for name in NAMES for breach in breaches(*solved(name))} == {
        *("min flow", "max flow", "fixed transfer", "max inflow", "max outflow", "header balance"),
        *("min stock", "max stock", "closing target", "max purchase", "fixed purchase"),
        *("demand", "max demand", "fixed withdrawal", "min spec", "max spec"),
        *("min share", "max share", "group min flow", "group max flow", "min total", "max total"),
        *("min batch", "min run", "settling", "opening wait"),
        *("order amount", "fixed order", "order min rate", "order max rate"),
    }


def rules(plant, schedule):
    return [fault.rule for fault in replay(plant, schedule).faults]


def test_huge_stocks_excuse_neither_a_missed_demand_nor_overselling():
    plant = small_plant(opening={"Sour": 1e14, "Sweet": 1e14}, max_flow=1e14)
    assert rules(changed(plant, min_demand={"Fuel": [0, 1]}), moves(*0 * BATCH.flow)) == ["demand"]
    assert rules(changed(plant, max_demand={"Fuel": 99.9}), BATCH) == ["max stock"]


@pytest.mark.parametrize(("spare", "expected"), [(50, []), (49.9, ["min stock"])])
def test_a_huge_stock_is_followed_to_the_unit(spare, expected):
    plant = small_plant(opening={"Sour": 1e14}, min_level={"Sour": 1e14 - spare})
    assert rules(plant, BATCH) == expected


@pytest.mark.parametrize(("dose", "expected"), [(2, []), (1.998, ["min spec"]), (0, ["min spec"])])
def test_an_additive_at_a_millionth_of_a_cargo(dose, expected):
    plant = small_plant(
        opening={"Sour": 2e6, "Sweet": 5},
        opening_quality={"Sour": 0, "Sweet": 1e6},
        spec_min={"Fuel": 1},
        **dict.fromkeys(("spec_max", "max_flow", "max_level"), inf),
    )
    assert rules(plant, moves([2e6 - dose, 0], [dose, 0], [0, 2e6])) == expected


@pytest.mark.parametrize(("share", "expected"), [(1e-7, []), (1e-6, ["max spec"])])
def test_a_limit_of_zero_forgives_only_a_trace(share, expected):
    plant = small_plant(opening_quality={"Sour": 500, "Sweet": 0}, spec_max={"Fuel": 0})
    assert rules(plant, moves([50 * share, 0], [50, 0], [0, 50])) == expected


def test_a_small_heel_is_kept_beside_large_transfers():
    plant = changed(with_amounts_times(small_plant(), 1e4), min_level={"Mix": 1})
    assert rules(plant, moves([5e5, 0], [5e5, 0], [0, 1e6 - 1])) == []
    assert rules(plant, moves([5e5, 0], [5e5, 0], [0, 1e6 - 0.999])) == ["min stock"]


@pytest.mark.parametrize(("speck", "expected"), [(1e-9, []), (1e-3, ["min stock"])])
def test_a_speck_withdrawn_from_an_unused_tank_is_dropped(speck, expected):
    schedule = moves([50, 0], [50, 0], [0, 0], withdrawal=[speck, 0])
    assert rules(small_plant(), schedule) == expected
