"""The limits that bind, and what easing each would earn with the same connections in use."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.explain.stated import Stated
from blendcore.instance.fields import FIELDS, TABLES, keys_of
from blendcore.instance.phrases import capitalised
from blendcore.instance.plant import Instance
from blendcore.model.from_instance import loose_plant
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.linear import highs
from blendcore.solve.linear.repair import Repair
from blendcore.solve.linear.successive import Rules
from blendcore.solve.linear.work_count import WorkCount

_COLUMNS = ["limit", "place", "period", "value", "marginal_value"]
_STEP = 1e-6  # how far a limit is moved, in the units of its rows
_BINDS = 2e-6  # the most slack of a limit that binds, in the same terms
_TRUSTED = 1e-2  # how far the flows may answer
_NOISE = 1e-7  # of a typical margin

Cell = tuple[str, int]  # a field, and a flat position in it


@dataclass(frozen=True)
class _Rows:
    """Raising a limit by 1 moves the bounds of these rows by `rate`."""

    rows: np.ndarray
    rate: np.ndarray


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
    stated = Stated(instance)
    model = stated.near(schedule)
    repair = Repair(stated.plant, model, WorkCount())
    point = stated.point(repair, schedule)
    shown = local = _Local(stated, repair.rules, point)
    # Profit that the same connections leave unearned would be credited to whichever limit moved.
    earned = (replay(instance, schedule).profit - model.constant) / model.money
    if better := repair.repair(point, earned + 10 * _STEP * repair.rules.penalty):
        local = _Local(stated, repair.rules, better.point)
    prices = _Prices(local)
    for field, cell in shown.binding:
        rows = local.binding.get((field, cell))
        way, worth = prices.of(field, rows) if rows else (_eased_by(field), 0.0)
        if worth or _is_news(instance, field, cell):
            yield _row(instance, field, cell, way, worth)


def _eased_by(field: str) -> int:
    return -1 if FIELDS[field].limit == "min" else 1


def _is_news(instance: Instance, field: str, cell: int) -> bool:
    """A limit of 0, or the top of a fixed demand, binds whatever the schedule does."""
    value = instance.array(field).flat[cell]
    if field == "max_demand":
        return bool(value > instance.array("min_demand").flat[cell])
    return FIELDS[field].unit == "quality" or bool(value)


def _row(instance: Instance, field: str, cell: int, way: int, worth: float) -> tuple:
    declared, values = FIELDS[field], instance.array(field)
    at = dict(zip(declared.dims, map(int, np.unravel_index(cell, values.shape)), strict=True))
    name, step = capitalised(declared.label), f"1 {instance.amount_unit}"
    if "quality" in at:
        q = at.pop("quality")
        name, step = f"{name} of {instance.qualities[q]}", f"1 {instance.array('unit')[q]}"
    elif declared.unit == "share":
        step, worth = "0.01", worth / 100
    axis, position = next(iter(at.items()))
    if axis in TABLES:
        keys = (instance.array(key.name)[position] for key in keys_of(axis))
        place = ", ".join(filter(None, keys))
    else:
        place = " → ".join(instance.arcs[position]) if axis == "arc" else instance.tanks[position]
    return (
        f"{name}, {'raised' if way > 0 else 'lowered'} by {step}".rstrip(),
        place,
        "all" if axis in TABLES and "period" not in at else instance.periods[at.get("period", -1)],
        values.flat[cell],
        worth,
    )


class _Local:
    """The moves away from a point that the rules allow, with the checks linearised there.

    `moves` is a linear program in multiples of `_STEP`: the model's rows, then the checks.
    """

    def __init__(self, stated: Stated, rules: Rules, point: np.ndarray) -> None:
        self.stated, self.point, self.model = stated, point, rules.model
        plant, model = stated.plant, rules.model
        self.amounts = plant.moves(model, point)
        pattern, columns = rules.pattern(self.amounts[: len(plant.origin)] > 0)
        self.pattern = pattern
        self.tangent = at = pattern.at(self.amounts[pattern.move, pattern.period])
        picks = sparse.eye_array(len(point), format="csr")[columns]
        self.size = np.where(at.checked > 0, at.checked, pattern.size)
        unit = model.unit[columns]
        checks = sparse.csr_array(at.slope_in(unit, self.size)) @ picks

        used = model.rows @ point
        holds = np.isin(np.arange(len(used)), model.network_rows)
        holds &= (model.unless == NONE) | (point[model.unless] < 0.5)
        below = np.r_[np.where(holds, used - model.row_low, np.inf), np.inf * self.size]
        above = np.r_[np.where(holds, model.row_high - used, np.inf), -at.beyond / self.size]
        self.tight = np.minimum(below, above) <= _BINDS
        reach = np.where(model.binary, 0, np.inf)
        for name in ("purchase", "withdrawal"):
            reach[model.columns[name]] = _TRUSTED
        reach[rules.moves], reach[columns] = 0, _TRUSTED
        self.moves: Matrix = replace(
            model,
            rows=sparse.vstack([model.rows, checks], format="csr"),
            row_low=-_snapped(below) / _STEP,
            row_high=_snapped(above) / _STEP,
            low=-np.minimum(_snapped(point - model.low), reach) / _STEP,
            high=np.minimum(_snapped(model.high - point), reach) / _STEP,
            profit=rules.profit + (at.sales_slope * unit) @ picks / model.money,
        )
        self.binding = {**self._checks(), **self._limits()}

    def _limits(self) -> dict[Cell, _Rows]:
        """Counts cannot move a little, and what the planner has fixed is not priced."""
        found, instance = {}, self.stated.instance
        for field in dict.fromkeys(limit.field for limit in self.model.limits):
            declared = FIELDS[field]
            if declared.unit != "amount" or (declared.limit == "exact" and declared.default != 0):
                continue
            rows, cell, rate, gate = (
                np.concatenate([getattr(x, name) for x in self.model.limits if x.field == field])
                for name in ("rows", "cell", "rate", "gate")
            )
            binds = self.tight[rows] & ((gate == NONE) | (self.point[gate] > 0.5))
            if declared.limit == "exact":
                binds &= instance.array(field).ravel()[cell] > 0
            rate = rate / self.model.row_unit[rows]
            for each in np.unique(cell[binds]).tolist():
                own = binds & (cell == each)
                found[field, each] = _Rows(rows[own], rate[own])
        return found

    def _checks(self) -> dict[Cell, _Rows]:
        instance, checks, first = (
            self.stated.instance,
            self.stated.plant.checks,
            len(self.model.unless),
        )
        rows = np.flatnonzero(self.tight[first:] & (self.tangent.checked > 0))
        rates = self._check_rates() if rows.size else np.zeros(0)
        found: dict[Cell, list[int]] = {}
        for row in rows.tolist():
            condition = checks.conditions[checks.condition[self.pattern.check[row]]]
            place = (*condition.place, self.pattern.check_period[row])
            cell = int(np.ravel_multi_index(place, instance.array(condition.field).shape))
            found.setdefault((condition.field, cell), []).append(row)
        return {cell: _Rows(first + np.array(own), rates[own]) for cell, own in found.items()}

    def _check_rates(self) -> np.ndarray:
        """How far each check's bound moves per natural unit of its limit. Tightening every limit a
        little shows it, through any blending index and density."""
        instance, plant, pattern = self.stated.instance, self.stated.plant, self.pattern
        nudges = {}
        for field in {condition.field for condition in plant.checks.conditions}:
            stated = np.abs(instance.array(field))
            nudges[field] = (
                -_eased_by(field) * 1e-7 * np.where((stated > 0) & (stated < np.inf), stated, 1e-3)
            )
        nudged = loose_plant(
            instance.replace(**{f: instance.array(f) + nudge for f, nudge in nudges.items()})
        )
        tighter = {(c.field, c.place): c for c in nudged.plant.checks.conditions}
        share, rates = plant.trace(self.amounts)[0], np.zeros(len(pattern.check))
        for row, move in zip(pattern.row, pattern.checked, strict=True):
            was = plant.checks.conditions[plant.checks.condition[pattern.check[row]]]
            now, arc, t = tighter[was.field, was.place], pattern.move[move], pattern.period[move]
            change = (now.excess[:, t] * now.size[t] / was.size[t] - was.excess[:, t]) @ share[
                :, plant.origin[arc], t
            ]
            rates[row] -= self.amounts[arc, t] * change / nudges[was.field][(*was.place, t)]
        sent = np.bincount(pattern.row, self.amounts[pattern.move, pattern.period][pattern.checked])
        return rates / sent


def _snapped(slack: np.ndarray) -> np.ndarray:
    return np.where(slack > _BINDS, slack, 0.0)


class _Prices:
    """Solves for the best move away from the schedule.

    Where many limits bind at once, a dual value is only an upper bound on what easing one of them
    earns. So each limit whose dual is not 0 is moved, and the program is solved again.
    """

    def __init__(self, local: _Local) -> None:
        self.model = local.moves
        self.lp = highs.load(self.model, integer=False)
        self.base = self._solve()
        if self.base is None:
            raise RuntimeError("The solver failed to work out the marginal values.")
        self.dual = np.array(self.lp.getSolution().row_dual)

    def of(self, field: str, limit: _Rows) -> tuple[int, float]:
        """The way in which the limit is moved, and the gain per natural unit."""
        if FIELDS[field].limit != "exact":
            way, worthless = _eased_by(field), np.abs(self.dual[limit.rows]).sum() < _NOISE
            return way, 0.0 if worthless else max(self._gain(limit, way) or 0, 0.0)
        more = self._gain(limit, 1)
        if more is not None and more > 0:
            return 1, more
        less = self._gain(limit, -1)
        if less is not None and (less > 0 or more is None):
            return -1, less
        return 1, more or 0.0

    def _gain(self, limit: _Rows, way: int) -> float | None:
        """None where the limit cannot move that way with these connections."""
        rate = np.abs(limit.rate).max()
        if rate <= 0:
            return 0.0
        self._move(limit.rows, way * limit.rate / rate)
        moved = self._solve()
        self._move(limit.rows, np.zeros(len(limit.rows)))
        if moved is None or self.base is None:
            return None
        gain = moved - self.base
        return float(f"{gain * rate * self.model.money:.6g}") if abs(gain) > _NOISE else 0.0

    def _move(self, rows: np.ndarray, steps: np.ndarray) -> None:
        low, high = self.model.row_low, self.model.row_high
        for row, step in zip(rows.tolist(), steps.tolist(), strict=True):
            self.lp.changeRowBounds(row, low[row] + step, high[row] + step)

    def _solve(self) -> float | None:
        self.lp.run()
        solved = self.lp.getModelStatus() == highs.Outcome.kOptimal
        return self.lp.getObjectiveValue() if solved else None
