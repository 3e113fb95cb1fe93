"""Each variable, each row and the money in a unit of its own size.

The solver's tolerances are absolute, so they then mean the same share everywhere, whatever else
the plant holds. Units are powers of two, which change no digit.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix

STILL = 2.0**10  # a stock this many times larger than its movement is counted from its least
FINEST = 2.0**-24  # of a figure: in a finer unit its rounding would exceed the solver's tolerance
FAR = 1e6  # a side this many times beyond its row's largest term never binds, or never holds
UNSEEN = 1e-9  # of a row's largest term: HiGHS drops a smaller one, so nothing else may rely on it
MONEY_SPAN = 2.0**16  # no profit coefficient is larger


def in_own_units(model: Matrix) -> Matrix:
    """The same model, given in the planner's units and with finite bounds."""
    flows = model.high[model.columns["flow"]]
    typical = float(np.median(flows[flows > 0])) if flows.any() else 1.0
    origin, size = _origins_and_sizes(model, typical)
    used = model.rows @ origin
    row_low, row_high = model.row_low - used, model.row_high - used
    need = np.maximum(row_low, -row_high).clip(0)
    unit = _power_of_two(_sized_by_rows(model, size, typical))
    row_size = _largest_terms(model.rows, np.where(size > 0, unit, 0.0))
    natural = _largest_terms(model.rows, unit)
    natural[natural == 0] = typical
    idle_size = np.where(need > FINEST**1.5 * natural, np.minimum(need, natural), natural)
    row_unit = _power_of_two(np.where(row_size > 0, row_size, idle_size))
    row_low, row_high = row_low / row_unit, row_high / row_unit
    profit, still = model.profit * unit, float(model.profit @ origin)
    money = _money(model, abs(profit) * (model.high > model.low))
    # What cannot move may cost anything, and the solver need not know how much.
    profit = np.where(size > 0, profit / money, (profit / money).clip(-MONEY_SPAN, MONEY_SPAN))
    rows = sparse.csr_array(model.rows, copy=True)
    rows.data = rows.data * unit[rows.indices] / np.repeat(row_unit, np.diff(rows.indptr))
    rows.data[(abs(rows.data) < UNSEEN) & (size[rows.indices] > 0)] = 0
    rows.eliminate_zeros()
    return replace(
        model,
        rows=rows,
        row_low=np.where(row_low < -FAR, -np.inf, np.minimum(row_low, FAR)),
        row_high=np.where(row_high > FAR, np.inf, np.maximum(row_high, -FAR)),
        low=(model.low - origin) / unit,
        high=(model.high - origin) / unit,
        profit=profit,
        origin=origin,
        unit=unit,
        row_unit=row_unit,
        money=money,
        constant=model.constant + still,
        floor=(model.floor - still) / money,
    )


def _origins_and_sizes(model: Matrix, typical: float) -> tuple[np.ndarray, np.ndarray]:
    """The size of a column that can only be 0 is 0."""
    origin, size = np.zeros(len(model.low)), np.maximum(abs(model.low), abs(model.high))
    size[model.binary] = size[model.binary] > 0
    level = model.columns["level"]
    low, high = model.low[level], model.high[level]
    movement = (high - low).max(axis=-1, keepdims=True)
    still = (low > STILL * movement) & (high >= low)
    origin[level[still]] = low[still]
    unmoved = np.minimum(low, typical) * (movement < FINEST * low)
    size[level[still]] = np.maximum(np.maximum(movement, unmoved), FINEST * low)[still]
    return origin, size


def _sized_by_rows(model: Matrix, size: np.ndarray, typical: float) -> np.ndarray:
    """A column that can only be 0 gets the largest size that outweighs none of its rows."""
    entries, row_size = sparse.coo_array(model.rows), _largest_terms(model.rows, size)
    sized = (row_size[entries.row] > 0) & (entries.data != 0)
    natural = np.full(len(size), np.inf)
    np.minimum.at(
        natural, entries.col[sized], row_size[entries.row[sized]] / abs(entries.data[sized])
    )
    natural = np.where(natural < np.inf, natural, typical)
    return np.where(model.binary, 1.0, np.where(size > 0, size, natural))


def _largest_terms(rows: sparse.csr_array, size: np.ndarray) -> np.ndarray:
    largest, entries = np.zeros(rows.shape[0]), sparse.coo_array(rows)
    np.maximum.at(largest, entries.row, abs(entries.data) * size[entries.col])
    return largest


def _money(model: Matrix, stakes: np.ndarray) -> float:
    """What a typical transfer earns or costs. An idle giant has no stake, and a loss-making one
    has been capped by what is worth moving."""
    transfers = stakes[np.r_[model.columns["flow"].ravel(), model.columns["in_use"].ravel()]]
    typical = transfers if transfers.any() else stakes
    if not typical.any():
        fixed = abs(model.profit * model.low)
        return float(_power_of_two(np.array(fixed.max(initial=0))))
    usual = max(np.median(typical[typical > 0]), stakes.max() / MONEY_SPAN)
    return float(_power_of_two(np.array(usual)))


def _power_of_two(size: np.ndarray) -> np.ndarray:
    """The nearest one; 1 for a size of 0."""
    return np.exp2(np.round(np.log2(np.where(size > 0, size, 1.0))))
