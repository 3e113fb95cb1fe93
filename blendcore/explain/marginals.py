"""The limits that bind, and what easing each would earn with the same connections in use."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from blendcore.explain.climb import Climb
from blendcore.explain.linear import SPECS, Linear, Rows, Tangent, sign_of
from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import FIELD_WORDS, capitalised
from blendcore.instance.plant import Instance
from blendcore.model.scaling import scale
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.linear import highs

_COLUMNS = ["limit", "place", "period", "value", "marginal_value"]
_STEP = 1e-6  # how far a limit is moved: a share of the largest transfer, or of a quality's range
_BINDS = 2e-6  # the most slack of a limit that binds, in the same terms
_TRUSTED = 1e-2  # how far the flows may answer
_NOISE = 1e-7  # of the largest margin
_UNPRICED = ("mixing", "fixed_flow", "fixed_purchase", "fixed_withdrawal")


@dataclass(frozen=True)
class _Limit:
    field: str
    cell: int
    rows: np.ndarray


def marginal_values(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row for each limit that binds in the schedule, the most valuable first.

    `limit` names it and the way in which it is moved, such as "Max flow, raised by 1 bbl", and
    `marginal_value` is the gain in profit. These are local estimates: they hold for small moves,
    with the same connections in use. A schedule that breaks a rule gets no rows.
    """
    found = list(_priced(instance, schedule)) if replay(instance, schedule).holds else []
    found.sort(key=lambda row: -abs(row[-1]))
    frame = pd.DataFrame(found, columns=_COLUMNS, dtype=object)
    return frame.astype({"value": float, "marginal_value": float})


def _priced(instance: Instance, schedule: Schedule) -> Iterator[tuple]:
    linear = Linear(instance, schedule.flow)
    shown = _Local(linear, schedule)
    # Profit that the same connections leave unearned would be credited to whichever limit moved.
    top = Climb(linear).run(schedule.flow)
    better = top and linear.profit @ (top.x - shown.x) > 10 * _STEP * linear.money
    local = _Local(linear, top.schedule()) if top and better else shown
    prices, binding = _Prices(local), {(x.field, x.cell): x for x in local.binding()}
    for limit in shown.binding():
        there = binding.get((limit.field, limit.cell))
        way, worth = prices.of(there) if there else (sign_of(limit.field), 0.0)
        if worth or _is_news(linear, limit):
            yield _row(linear, limit, way, worth)


def _is_news(linear: Linear, limit: _Limit) -> bool:
    """A limit of 0, or the top of a fixed demand, binds whatever the schedule does."""
    value = getattr(linear.p, limit.field).flat[limit.cell]
    if limit.field == "max_demand":
        return bool(value > linear.p.min_demand.flat[limit.cell])
    return limit.field in SPECS or bool(value)


def _row(linear: Linear, limit: _Limit, way: int, worth: float) -> tuple:
    p, values = linear.p, getattr(linear.p, limit.field)
    at = dict(
        zip(FIELDS[limit.field].dims, np.unravel_index(limit.cell, values.shape), strict=True)
    )
    name, unit = capitalised(FIELD_WORDS[limit.field]), p.amount_unit
    if "quality" in at:
        name, unit = f"{name} of {p.qualities[at['quality']]}", p.unit[at["quality"]]
    return (
        f"{name}, {'raised' if way > 0 else 'lowered'} by 1 {unit}".rstrip(),
        " → ".join(p.arcs[at["arc"]]) if "arc" in at else p.tanks[at["tank"]],
        p.periods[at.get("period", -1)],
        values.flat[limit.cell],
        worth,
    )


class _Local:
    """The problem linearised at a schedule, which is the point `x`."""

    def __init__(self, linear: Linear, schedule: Schedule) -> None:
        self.linear, self.on = linear, schedule.flow > 0
        self.tangent = Tangent(linear, schedule.flow / linear.unit)
        outcome, self.x = replay(linear.instance, schedule), np.zeros(linear.width)
        self.x[linear.columns["flow"]] = self.tangent.flow
        for name in ("level", "purchase", "withdrawal", "shortfall"):
            self.x[linear.columns[name]] = getattr(outcome, name).values / linear.unit
        self.limits: list[Rows] = [
            *self.tangent.specs(self.on),
            *linear.amount_limits(self.on, self.on),
            self.tangent.mixing(),
        ]
        self.model = linear.program(self.limits, *linear.bounds(self.on))
        self.slack = _snapped(self.model.row_high - self.model.rows @ self.x)
        self.slack[np.isfinite(self.model.row_low)] = 0

    def binding(self) -> Iterator[_Limit]:
        start = 0
        for rows in self.limits:
            tight = self.slack[start : start + len(rows.cell)] == 0
            if rows.field == "arrival":
                tight &= self.linear.p.arrival.ravel() > 0
            for cell in np.unique(rows.cell[tight]) if rows.field not in _UNPRICED else ():
                yield _Limit(rows.field, cell, start + np.flatnonzero(tight & (rows.cell == cell)))
            start += len(rows.cell)


def _snapped(slack: np.ndarray) -> np.ndarray:
    return np.where(slack > _BINDS, slack, 0.0)


class _Prices:
    """Solves for the best move away from the schedule, in multiples of `_STEP`.

    Where many limits bind at once, a dual value is only an upper bound on what easing one of them
    earns. So each limit whose dual is not 0 is moved, and the program is solved again.
    """

    def __init__(self, local: _Local) -> None:
        self.linear, model = local.linear, local.model
        reach = np.full(len(local.x), np.inf)
        for name in ("flow", "purchase", "withdrawal"):
            reach[self.linear.columns[name]] = _TRUSTED
        self.model = replace(
            model,
            row_low=np.where(np.isfinite(model.row_low), 0, -np.inf),
            row_high=local.slack / _STEP,
            low=-np.minimum(_snapped(local.x - model.low), reach) / _STEP,
            high=np.minimum(model.high, reach) / _STEP,
        )
        self.lp = highs.load(self.model, integer=False)
        self.base = self._solve()
        if self.base is None:
            raise RuntimeError("The solver failed to work out the marginal values.")
        self.dual = np.array(self.lp.getSolution().row_dual)
        self.rate = np.full(len(self.dual), 1 / self.linear.unit)
        spec_rates = _spec_rates(local)
        self.rate[: len(spec_rates)] = spec_rates

    def of(self, limit: _Limit) -> tuple[int, float]:
        """The way in which the limit is moved, and the gain per natural unit."""
        if limit.field != "arrival":
            worthless = np.abs(self.dual[limit.rows]).sum() < _NOISE
            return sign_of(limit.field), 0.0 if worthless else max(self._gain(limit, 1) or 0, 0.0)
        more = self._gain(limit, 1)
        if more is not None and more > 0:
            return 1, more
        less = self._gain(limit, -1)
        if less is not None and (less > 0 or more is None):
            return -1, less
        return 1, more or 0.0

    def _gain(self, limit: _Limit, way: int) -> float | None:
        """None where the limit cannot move that way with these connections."""
        rate = self.rate[limit.rows].max()
        if rate <= 0:
            return 0.0
        self._move(limit.rows, way * self.rate[limit.rows] / rate)
        moved = self._solve()
        self._move(limit.rows, np.zeros(len(limit.rows)))
        if moved is None or self.base is None:
            return None
        gain = moved - self.base
        return float(f"{gain * rate * self.linear.money:.6g}") if abs(gain) > _NOISE else 0.0

    def _move(self, rows: np.ndarray, steps: np.ndarray) -> None:
        low, high = self.model.row_low, self.model.row_high
        for row, step in zip(rows.tolist(), steps.tolist(), strict=True):
            self.lp.changeRowBounds(row, low[row] + step, high[row] + step)

    def _solve(self) -> float | None:
        self.lp.run()
        solved = self.lp.getModelStatus() == highs.Outcome.kOptimal
        return self.lp.getObjectiveValue() if solved else None


def _spec_rates(local: _Local) -> np.ndarray:
    """For each spec row, how far its bound moves per natural unit of the spec.

    This goes through the blending index and, by mass, the density of the stream.
    """
    p, tangent = local.linear.p, local.tangent
    if not local.on.any():
        return np.zeros(0)
    values = p.opening_quality[:, p.is_source]
    spread = np.ptp(values, axis=1) + 1e-3 * np.abs(values).max(axis=1)
    nudge = 1e-6 * np.where(spread > 0, spread, 1)[:, None, None]
    nudged = local.linear.instance.replace(**{name: getattr(p, name) + nudge for name in SPECS})
    moved = tangent.excess_of(scale(nudged).excess) - tangent.excess
    rates = np.abs(moved) / np.concatenate([nudge, nudge])
    return np.concatenate([rates[tangent.checked(field, local.on)] for field in SPECS])
