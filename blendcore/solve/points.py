"""Between a schedule in the planner's units and a point of the model."""

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import Replay
from blendcore.solve.closing import DIGITS


def schedule_at(model: Matrix, point: np.ndarray) -> Schedule:
    def amounts(name: str) -> np.ndarray:
        return _tidy(model.amounts(point, name), model.units(name))

    served = amounts("served") if "served" in model.columns else None
    return Schedule(amounts("flow"), amounts("purchase"), amounts("withdrawal"), served)


def point_of(model: Matrix, schedule: Schedule, outcome: Replay) -> np.ndarray:
    """The schedule's amounts and connections, within their ranges. Other columns are left at
    their least."""
    flow = np.nan_to_num(np.asarray(schedule.flow, float), posinf=0.0)
    amounts = {"flow": flow} | {
        name: getattr(outcome, name)
        for name in ("level", "served", "purchase", "withdrawal", "shortfall")
    }
    point = np.zeros(len(model.low))
    for name, values in amounts.items():
        columns = model.columns.get(name)
        if columns is not None and np.shape(values) == columns.shape:
            shifted = np.asarray(values) - model.origin[columns]
            point[columns] = shifted / model.unit[columns]
    point = np.clip(point, model.low, model.high)
    in_use = model.columns["in_use"]
    point[in_use] = np.clip(point[model.columns["flow"]] > 0, model.low[in_use], model.high[in_use])
    if "fed" in model.columns:
        _set_feeds(model, point)
    return point


def _set_feeds(model: Matrix, point: np.ndarray) -> None:
    """Each feed has one row, which defines it by the purchases and orders."""
    fed, rows = model.columns["fed"].ravel(), model.rows[model.network_rows]
    point[fed] = 0
    rest = model.row_high[model.network_rows] - rows @ point
    entries = sparse.coo_array(rows[:, fed])
    point[fed[entries.col]] = rest[entries.row] / entries.data
    point[fed] = point[fed].clip(model.low[fed], model.high[fed])


def _tidy(amounts: np.ndarray, unit: np.ndarray) -> np.ndarray:
    """Drop the digits that scaling made up, so that 30 does not show as 29.999999999999996."""
    decimals = DIGITS - np.ceil(np.log10(unit)).astype(int)
    tidy = np.zeros(amounts.shape)
    for count in np.unique(decimals):
        tidy[decimals == count] = np.round(amounts[decimals == count], count)
    return tidy.clip(0) + 0.0
