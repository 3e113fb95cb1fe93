"""What is worth moving: a schedule that earns at least some floor cannot lose much anywhere.

With any multipliers y, every schedule earns at most `ceiling − Σ |margin| × distance`, where each
distance is that of a variable, or a row, from the end of its range that its margin prefers. So one
that earns the floor or more has no distance above `(ceiling − floor) / |margin|`.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.algebra.safe_bounds import EPSILON, usable
from blendcore.model.limits.moves import Optimum, figures, lower_median, margins, maximise, moves
from blendcore.model.limits.propagation import Box, Propagator

WIDE = 300.0  # figures that span less than this need no floor
SHRINKS = 16.0  # a cap that narrows a range by less is not worth having a floor
DEPTH = 2.0  # the floor lies this many turnovers below the ceiling
LARGE = 60_000  # entries; beyond this only the plant's linear rules are solved, which is quick
IN_SIGHT = 1e7  # times the size at which a program is solved; a limit beyond it is left out


@dataclass(frozen=True, eq=False)
class Worth:
    """`ceiling` and `turnover` are in money, and the first is counted from the point of rest."""

    moved: Matrix
    duals: np.ndarray
    margin: np.ndarray
    ceiling: float
    turnover: float

    @property
    def at_rest(self) -> float:
        return float(self.moved.profit @ self.moved.origin)

    def floor(self, depth: float) -> float:
        return self.at_rest + self.ceiling - depth * DEPTH * self.turnover

    def caps(self, model: Matrix, box: Box, floor: float) -> Box | None:
        """The ranges of the schedules that earn `floor`, where much narrower than `box`."""
        rounding = 1e3 * EPSILON * (abs(self.at_rest) + abs(self.ceiling))
        may_lose = max(self.at_rest + self.ceiling - floor, 0.0) + rounding
        used = abs(model.rows) @ abs(self.moved.origin)
        row_low, row_high = _near_ends(model.row_low, model.row_high, self.duals, may_lose, used)
        low, high = _near_ends(*box, self.margin, may_lose, abs(self.moved.origin))
        low, high = np.where(model.binary, [np.ceil(low), np.floor(high)], [low, high])
        rows = replace(model, row_low=row_low, row_high=row_high)
        low, high = Propagator(rows).tighten(Box(low, high))
        narrow = SHRINKS * (high - low) < box.high - box.low
        if not narrow.any():
            return None
        return Box(np.where(narrow, low, box.low), np.where(narrow, high, box.high))


def _near_ends(
    low: np.ndarray, high: np.ndarray, margin: np.ndarray, may_lose: float, size: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = may_lose / abs(margin) + 4 * EPSILON * size
        return (
            np.where(margin > 0, np.maximum(low, high - distance), low),
            np.where(margin < 0, np.minimum(high, low + distance), high),
        )


def appraise(model: Matrix, box: Box) -> Worth | None:
    """None where the figures are alike enough as they are, or the rows have no optimum."""
    moved = moves(model, box)
    sizes = figures(moved)
    if not sizes.size or not (sizes[-1] > WIDE * sizes[0] or _has_dear_columns(moved)):
        return None
    rows = np.arange(len(moved.unless)) if moved.rows.nnz < LARGE else moved.network_rows
    rows = rows[moved.unless[rows] == NONE]
    program = replace(
        moved, rows=moved.rows[rows], row_low=moved.row_low[rows], row_high=moved.row_high[rows]
    )
    finite = sizes[np.isfinite(sizes)]
    size = float(finite[0]) if finite.size else 1.0
    while (found := _solve(program, size)) is None:
        if size * IN_SIGHT >= finite.max(initial=0):
            return None
        size *= IN_SIGHT / 1e3
    duals = usable(program, found.duals)
    margin = margins(program, duals, lower_median(abs(moved.profit[~moved.binary])))
    side = np.where(duals > 0, program.row_high, np.where(duals < 0, program.row_low, 0.0))
    end = np.where(margin > 0, moved.high, np.where(margin < 0, moved.low, 0.0))
    ceiling = float(duals @ side + margin @ end)
    if not np.isfinite(ceiling):
        return None
    by_row = np.zeros(len(moved.row_low))
    by_row[rows] = duals
    return Worth(moved, by_row, margin, ceiling, _turnover(moved, found.point))


def _stakes(moved: Matrix) -> np.ndarray:
    """The most money that each column can move."""
    return abs(moved.profit) * np.where(moved.profit == 0, 0.0, moved.high - moved.low)


def _has_dear_columns(moved: Matrix) -> bool:
    stakes = _stakes(moved)
    gains = stakes[moved.profit > 0].max(initial=0) or lower_median(stakes)
    return bool(stakes.max() > WIDE * gains)


def _solve(program: Matrix, size: float) -> Optimum | None:
    """Solve with amounts in multiples of `size`, and answer in the planner's units."""
    width = program.high - program.low
    unit = np.where(program.binary | (width == 1), 1.0, size)
    rows = sparse.csr_array(program.rows * (unit * (width > 0)))
    row_unit = abs(rows).max(axis=1).toarray().ravel()
    row_unit[row_unit == 0] = size
    money = lower_median(abs(program.profit) * unit * (width > 0))

    def near(limit: np.ndarray, open_end: float) -> np.ndarray:
        return np.where(np.sign(open_end) * limit > IN_SIGHT, open_end, limit)

    found = maximise(
        replace(
            program,
            rows=sparse.csr_array(rows / row_unit[:, None]),
            row_low=near(program.row_low / row_unit, -np.inf),
            row_high=near(program.row_high / row_unit, np.inf),
            low=near(program.low / unit, -np.inf),
            high=near(program.high / unit, np.inf),
            profit=program.profit * unit * (width > 0) / money,
        )
    )
    return found and Optimum(found.point * unit, found.duals * money / row_unit)


def _turnover(moved: Matrix, point: np.ndarray) -> float:
    """The money that the program's optimum moves, with the fixed costs that it has left unpaid."""
    forced = moved.origin.copy()
    forced[moved.columns["level"]] = 0.0
    moving = float(abs(moved.profit) @ abs(point + forced))
    gated = moved.unless != NONE
    gates = np.unique(moved.unless[gated & (moved.rows @ point > moved.row_high)])
    unpaid = float(np.minimum(abs(moved.profit[gates]), moving).sum())
    stakes = _stakes(moved)
    return moving + unpaid or float(stakes[stakes > 0].min(initial=np.inf))
