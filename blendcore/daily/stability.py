"""Keeping a new schedule near the old one: frozen periods, and a cost on changes.

A frozen transfer is one that is fixed at its planned flow. One that the planner fixed has no
planned flow, and that tells the two apart when the plan is rolled again.
"""

from math import isfinite

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule


def frozen(plant: Instance) -> np.ndarray:
    return plant.fixed_flow.values == plant.planned_flow.values


def frozen_periods(plant: Instance) -> int:
    return int(frozen(plant).any(axis=0).sum())


def is_charged(plant: Instance) -> bool:
    return bool(((plant.replan_cost.values > 0) & ~np.isnan(plant.planned_flow.values)).any())


def is_steadied(plant: Instance) -> bool:
    return is_charged(plant) or bool(frozen(plant).any())


def thawed(plant: Instance) -> Instance:
    """Without the freeze and without the old schedule. The planner's own fixed flows stay."""
    fixed = np.where(frozen(plant), np.nan, plant.fixed_flow.values)
    return plant.replace(fixed_flow=fixed, planned_flow=np.nan)


def afresh(plant: Instance) -> Instance:
    """The same day, planned with no regard for the old schedule."""
    return thawed(plant).replace(replan_cost=0.0)


def steadied(plant: Instance, old: np.ndarray, freeze: int, cost: float | None) -> Instance:
    """`old` is the flow of the first periods. A `cost` of None keeps the plant's own."""
    if cost is not None and not (isfinite(cost) and cost >= 0):
        what = f"{cost:g} cannot be used. Give a cost per unit of 0 or more."
        raise InputError(Problem("Cost of a change", what))
    fixed, planned = plant.fixed_flow.values, np.full(plant.fixed_flow.shape, np.nan)
    planned[:, : old.shape[1]] = old
    planned = np.where(np.isnan(fixed), planned, np.where(frozen(plant), fixed, np.nan))
    # A solver's flow may lie a hair outside the limits, which a fixed flow may not.
    least, most = (plant.array(n) * plant.period_length.values for n in ("min_flow", "max_flow"))
    planned = np.where(planned > 0, planned.clip(least, most), planned)
    keep = (np.arange(len(plant.periods)) < freeze) & np.isnan(fixed)
    plant = plant.replace(planned_flow=planned, fixed_flow=np.where(keep, planned, fixed))
    return plant if cost is None else plant.replace(replan_cost=cost)


def change_charge(plant: Instance, schedule: Schedule) -> float:
    """What the cost on changes takes off the schedule's profit. Nobody is paid it."""
    moved = abs(schedule.flow - plant.planned_flow.values)
    return float(np.nansum(plant.replan_cost.values * moved))
