"""Bounds that hold whatever the solver's tolerances were (Neumaier and Shcherbina, 2004).

For any multipliers y, `profit · x = y · (rows @ x) + (profit − y @ rows) · x`. The first term is
bounded by the rows' sides and the second by the columns' bounds, so poor multipliers give a weak
bound, but never a wrong one.
"""

from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import Matrix

EPSILON = float(np.finfo(float).eps)


def usable(model: Matrix, duals: np.ndarray) -> np.ndarray:
    """The multipliers, without those that lean on a side which their row does not have."""
    side = np.where(duals > 0, model.row_high, model.row_low)
    return np.where(np.isfinite(side) & np.isfinite(duals), duals, 0.0)


def safe_bound(model: Matrix, duals: np.ndarray) -> float:
    """No point of the linear program, whose columns must be bounded, earns more than this.

    A multiplier is positive where its row's upper side binds.
    """
    y = usable(model, duals)
    side = np.where(y > 0, model.row_high, np.where(y < 0, model.row_low, 0.0))
    margin = model.profit - y @ model.rows
    bound = y @ side + margin @ np.where(margin > 0, model.high, model.low)
    size = np.maximum(abs(model.low), abs(model.high))
    summed = abs(y) @ abs(side) + (abs(model.profit) + abs(y) @ abs(model.rows)) @ size
    return float(bound + (sum(model.rows.shape) + 2) * EPSILON * summed)


def proves_infeasible(model: Matrix, ray: np.ndarray) -> bool:
    """Whether a dual ray, of either sign, shows that there is no point: by it, 0 is below 0."""
    nothing = replace(model, profit=np.zeros(len(model.profit)))
    return min(safe_bound(nothing, ray), safe_bound(nothing, -ray)) < 0
