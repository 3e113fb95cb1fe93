"""Improve flows by successive linear programs: for profit, or to need the least change of limits.

No tank changes between filling and drawing. Amounts balance at every step, and only the qualities
are linearised, within a trust region.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.explain.linear import NOTHING, SPECS, Linear, Rows, Tangent
from blendcore.schedule.decisions import Schedule
from blendcore.solve.linear import highs

_STEPS = 50
_LEAST_GAIN = 1e-7
_ON_SPEC = 2e-7  # of a quality's range; well inside what the replay allows
# The cost of missing a spec by its whole range, against at most 1 for a unit of amount. A low one
# allows long steps, and a high one then brings the flows back on spec.
_PENALTIES = (3.0, 100.0, 1e4)
_SPREAD_COST = 0.01  # of easing a standing limit in one more period, against easing it further

Lever = tuple[str, int]  # a field, and 1 to raise the bound of its rows or −1 to lower it
STANDING = (*SPECS, "max_level", "min_level", "max_inflow", "max_outflow", "max_flow")


@dataclass(frozen=True, eq=False)
class Point:
    """Amounts in `Linear.unit`. `eased` has, for each lever, how far each cell was moved.

    `merit` is `worth` less the penalty for missing specs that may not move.
    """

    x: np.ndarray
    tangent: Tangent
    eased: dict[Lever, np.ndarray]
    worth: float
    merit: float
    on_spec: bool

    def schedule(self) -> Schedule:
        linear = self.tangent.linear
        bought, taken = (self.x[linear.columns[name]] for name in ("purchase", "withdrawal"))
        return Schedule(*(linear.unit * x.clip(0) for x in (self.tangent.flow, bought, taken)))


def lateness(periods: int) -> np.ndarray:
    """A weight by period that settles ties for the latest change, where the trouble shows."""
    return 1 - 0.02 * np.arange(periods) / periods


class Climb:
    """Without levers this raises profit, and opens no connection. With levers, each with a mask
    of the cells that may move, it lowers the cost of moving them, and profit plays no part."""

    def __init__(self, linear: Linear, levers: Mapping[Lever, np.ndarray] | None = None) -> None:
        self.linear, self.for_profit = linear, levers is None
        self.allowed, self._penalty = dict(levers or {}), _PENALTIES[0]
        self.levers = list(dict.fromkeys([*self.allowed, *((field, 1) for field in SPECS)]))

    def run(self, flow: np.ndarray, stop: Callable[[], bool] = lambda: False) -> Point | None:
        """The best point on spec that was found near these flows, which are in natural units."""
        at = Tangent(self.linear, flow / self.linear.unit)
        best = None
        for penalty in _PENALTIES:
            self._penalty = penalty
            for point in self._ascent(at, stop):
                at = point.tangent
                if point.on_spec and (best is None or point.worth > best.worth + _LEAST_GAIN):
                    best = point
            if best and best.tangent is at:
                break
        return best

    def _ascent(self, start: Tangent, stop: Callable[[], bool]) -> Iterator[Point]:
        """Points of rising merit, until the linearisation promises no more."""
        # The first step only has to make the amounts fit.
        first = next(
            filter(None, (self._step(start, radius) for radius in (1e-6, 0.01, 1e9))), None
        )
        if first is None:
            return
        here, radius = first[0], 0.1
        yield here
        for _ in range(_STEPS):
            if stop() or not (step := self._step(here.tangent, radius)):
                return
            tried, promised = step[0], step[1] - here.merit
            gained = tried.merit - here.merit
            if promised < _LEAST_GAIN and (here.on_spec or gained <= 0):
                return
            moved = np.abs(tried.tangent.flow - here.tangent.flow).max(initial=0)
            if gained < promised / 4:
                radius = moved / 4
            elif gained > promised * 3 / 4:
                radius = max(radius, 2 * moved)
            if gained > 0:
                here = tried
                yield here

    def least_cost(self) -> float:
        """A lower bound on the cost: no specs, no minimum flows, and tanks that may be filled
        and drawn at once. It is infinite where even so the levers are not enough."""
        linear, on = self.linear, self.linear.is_open
        limits = linear.amount_limits(on, np.zeros_like(on))
        model, _ = self._elastic(limits, *linear.bounds(on))
        lp = highs.load(model, integer=False)
        lp.run()
        if lp.getModelStatus() in highs.INFEASIBLE:
            return np.inf
        return -lp.getObjectiveValue() if lp.getModelStatus() == highs.Outcome.kOptimal else 0.0

    def _on(self, at: Tangent) -> np.ndarray:
        """What runs, and what could start from nothing without breaking a rule."""
        p, s, running = self.linear.p, self.linear.scaled, at.flow > 0
        if self.for_profit:
            return running
        gives = p.is_supply[:, None] | (s.leaves @ running > 0)
        takes = p.is_demand[:, None] | (s.enters @ running > 0)
        free = self.linear.is_open & (p.min_flow == 0) & np.isnan(p.fixed_flow)
        return running | free & gives[p.origin] & takes[p.destination] & (at.excess <= 0).all(0)

    def _step(self, at: Tangent, radius: float) -> tuple[Point, float] | None:
        """The best point of the linearisation, and the merit that it promised."""
        linear, on, flows = self.linear, self._on(at), self.linear.columns["flow"]
        low, high = linear.bounds(on)
        low[flows], high[flows] = (at.flow - radius).clip(0), np.where(on, at.flow + radius, 0)
        limits = [*linear.amount_limits(on, at.flow > 0), *at.specs(on), at.mixing()]
        model, slacks = self._elastic(limits, low, high)
        lp = highs.load(model, integer=False, primal_feasibility_tolerance=1e-9)
        lp.run()
        if lp.getModelStatus() != highs.Outcome.kOptimal:
            return None
        x = highs.solution(lp)
        after = Tangent(linear, np.where(x[flows] > NOTHING, x[flows], 0))
        eased = {lever: self._blank(lever) for lever in self.levers}
        for lever, (cells, columns) in slacks.items():
            eased[lever].flat[cells] = x[columns]
        return self._point(x[: linear.width], after, eased), lp.getObjectiveValue()

    def _point(self, x: np.ndarray, at: Tangent, eased: dict[Lever, np.ndarray]) -> Point:
        """Put the true distances beyond the specs in place of the linearised ones."""
        missed = []
        for rows in at.specs(at.flow > 0):
            beyond = eased[rows.field, 1] = self._blank((rows.field, 1))
            np.maximum.at(beyond.reshape(-1), rows.cell, -rows.bound)
            missed.append(np.where(self.allowed.get((rows.field, 1), False), 0, beyond))
        merit = self.linear.profit @ x / self.linear.money if self.for_profit else 0.0
        for lever, moved in eased.items():
            merit -= (self._costs(lever) * moved).sum()
            if lever[0] in STANDING and lever in self.allowed:
                merit -= (moved * self.allowed[lever]).max(axis=-1).sum()
        worth = merit + self._penalty * np.sum(missed)
        return Point(x, at, eased, worth, merit, np.max(missed, initial=0) <= _ON_SPEC)

    def _blank(self, lever: Lever) -> np.ndarray:
        return np.zeros(getattr(self.linear.p, lever[0]).shape)

    def _costs(self, lever: Lever) -> np.ndarray:
        """By cell. A standing limit also costs 1 for its largest move in any period."""
        blank = self._blank(lever)
        cost = lateness(blank.shape[-1]) if blank.ndim > 1 else 1.0
        cost = cost * (_SPREAD_COST / blank.shape[-1] if lever[0] in STANDING else 1)
        return blank + np.where(self.allowed.get(lever, False), cost, self._penalty)

    def _elastic(
        self, limits: list[Rows], low: np.ndarray, high: np.ndarray
    ) -> tuple[Matrix, dict[Lever, tuple[np.ndarray, np.ndarray]]]:
        """Add a column for each cell that may move. Also gives each lever's cells and columns."""
        model, slacks = self.linear.program(limits, low, high), {}
        if not self.for_profit:
            model = replace(model, profit=0 * model.profit)
        first = np.cumsum([0] + [len(rows.cell) for rows in limits])
        for start, rows in zip(first, limits, strict=False):
            for lever in (lever for lever in self.levers if lever[0] == rows.field):
                may = (self._blank(lever) + self.allowed.get(lever, False)).ravel() > 0
                moving = np.flatnonzero(may[rows.cell] | (rows.field in SPECS))
                cells, which = np.unique(rows.cell[moving], return_inverse=True)
                columns = len(model.profit) + np.arange(len(cells))
                entries = (np.full(len(moving), -1.0 * lever[1]), (start + moving, which))
                added = sparse.csr_array(entries, shape=(len(model.row_low), len(cells)))
                stated = getattr(self.linear.p, rows.field).ravel()[cells] / self.linear.unit
                most = stated if lever[1] < 0 else np.full(len(cells), np.inf)
                model = _with_columns(model, added, self._costs(lever).ravel()[cells], most)
                slacks[lever] = cells, columns
                if rows.field in STANDING and may[cells].any():
                    places = cells[may[cells]] // len(self.linear.p.periods)
                    model = _with_peaks(model, columns[may[cells]], places)
        return model, slacks


def _with_columns(
    model: Matrix, added: sparse.csr_array, cost: np.ndarray, most: np.ndarray
) -> Matrix:
    return replace(
        model,
        rows=sparse.hstack([model.rows, added], format="csr"),
        low=np.r_[model.low, np.zeros(len(cost))],
        high=np.r_[model.high, most],
        profit=np.r_[model.profit, -cost],
        binary=np.zeros(len(model.profit) + len(cost), dtype=bool),
    )


def _with_peaks(model: Matrix, columns: np.ndarray, places: np.ndarray) -> Matrix:
    """Add a column for each place, that costs 1 and is at least each of the place's columns."""
    distinct, which = np.unique(places, return_inverse=True)
    count, width, each = len(distinct), len(model.profit), np.arange(len(columns))
    empty = sparse.csr_array((len(model.row_low), count))
    model = _with_columns(model, empty, np.ones(count), np.full(count, np.inf))
    entries = (
        np.repeat([1.0, -1.0], len(each)),
        (np.r_[each, each], np.r_[columns, width + which]),
    )
    below_peak = sparse.csr_array(entries, shape=(len(each), width + count))
    return replace(
        model,
        rows=sparse.vstack([model.rows, below_peak], format="csr"),
        row_low=np.r_[model.row_low, np.full(len(each), -np.inf)],
        row_high=np.r_[model.row_high, np.zeros(len(each))],
    )
