"""The plant's limits as named rows of a linear program, with qualities linearised at some flows.

The solver's model merges limits (a closing target into a level's bound, a tank's room into a
flow's). Here each keeps a row of its own, so that it can be priced or eased by itself.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.explain.routes import in_service
from blendcore.instance.plant import Instance
from blendcore.model.scaling import scale
from blendcore.schedule.arrays import arrays_of

SPECS = ("spec_max", "spec_min")  # in the order of `Scaled.spec_limit`
EXACT = ("mixing", "arrival", "fixed_flow", "fixed_purchase", "fixed_withdrawal")
NOTHING = 1e-9  # a smaller flow is no flow
_BY_TANK = ("level", "purchase", "withdrawal", "shortfall")


@dataclass(frozen=True, eq=False)
class Rows:
    """`matrix @ x <= bound`, or `==` for a field in `EXACT`. `cell` is each row's flat position
    in its field. A row of a lower limit is negated, so that easing always raises the bound."""

    field: str
    cell: np.ndarray
    matrix: sparse.csr_array
    bound: np.ndarray


def sign_of(field: str) -> int:
    """1 where a limit is eased by raising it, and −1 by lowering it."""
    return -1 if "min" in field or field == "closing_target" else 1


class Linear:
    """Amounts are in multiples of `unit`. The columns are flows, levels, purchases, withdrawals,
    shortfalls, and the drift of each quality component from its value at the given flows."""

    def __init__(self, instance: Instance, flow: np.ndarray) -> None:
        self.instance, self.scaled = instance, scale(instance)
        self.p = p = arrays_of(instance)
        stated = np.r_[p.arrival.ravel(), p.min_demand.ravel(), p.opening]
        self.unit = float(
            flow.max(initial=0) or (np.median(stated[stated > 0]) if stated.any() else 1)
        )
        shapes = {"flow": flow.shape} | dict.fromkeys(_BY_TANK, p.arrival.shape)
        shapes["drift"] = (len(p.qualities), *p.arrival.shape)
        self.columns: dict[str, np.ndarray] = {}
        self.width = 0
        for name, shape in shapes.items():
            self.columns[name] = self.width + np.arange(np.prod(shape), dtype=int).reshape(shape)
            self.width += self.columns[name].size
        self.is_open = in_service(p) & (p.max_flow > 0)
        self.profit, self._tank_limits = self._margins(), self._limit_tanks()
        self.money = float(np.abs(self.profit).max(initial=0)) or 1.0

    def pick(self, columns: np.ndarray, weight: np.ndarray | float = 1.0) -> sparse.csr_array:
        """A row for each entry of `columns`, with its weight in that column."""
        weights = np.broadcast_to(weight, columns.shape).ravel().astype(float)
        where = (np.arange(columns.size), columns.ravel())
        return sparse.csr_array((weights, where), shape=(columns.size, self.width))

    def through(self, incidence: np.ndarray) -> sparse.csr_array:
        """A row per tank and period, that adds up the flows which the incidence matrix marks."""
        by_period = sparse.kron(sparse.csr_array(incidence), sparse.eye_array(len(self.p.periods)))
        return sparse.csr_array(by_period @ self.pick(self.columns["flow"]))

    def before(self, columns: np.ndarray, weight: np.ndarray | float = 1.0) -> sparse.csr_array:
        """As `pick`, one period earlier. The rows of the first period are empty."""
        later = np.arange(columns.shape[-1]) > 0
        return self.pick(np.roll(columns, 1, axis=-1), weight * later)

    def _margins(self) -> np.ndarray:
        """The profit per `unit` of each column, in the plant's currency."""
        s, profit = self.scaled, np.zeros(self.width)
        for name, margin in (
            ("flow", s.flow_margin),
            ("level", s.level_margin),
            ("purchase", -s.purchase_premium),
            ("shortfall", -s.shortfall_penalty),
        ):
            profit[self.columns[name]] = margin * s.money_scale / s.amount_scale * self.unit
        return profit

    def _rows(
        self, field: str, matrix: sparse.csr_array, where: np.ndarray | np.bool_ | bool = True
    ) -> Rows:
        values = getattr(self.p, field)
        if field == "arrival":
            values = values + np.outer(self.p.opening, np.arange(values.shape[1]) == 0)
        cell, sign = np.flatnonzero(np.isfinite(values) & where), sign_of(field)
        return Rows(field, cell, sign * matrix[cell], sign * values.ravel()[cell] / self.unit)

    def _limit_tanks(self) -> list[Rows]:
        p, levels = self.p, self.columns["level"]
        level, bought, taken, short = (self.pick(self.columns[name]) for name in _BY_TANK)
        inflow, outflow = self.through(self.scaled.enters), self.through(self.scaled.leaves)
        return [
            self._rows("arrival", level - self.before(levels) - inflow + outflow - bought + taken),
            self._rows("max_level", level),
            self._rows("min_level", level, p.min_level > 0),
            self._rows("closing_target", self.pick(levels[:, -1]), p.closing_target > 0),
            self._rows("max_inflow", inflow),
            self._rows("max_outflow", outflow),
            self._rows("max_purchase", bought, p.max_purchase.any(axis=1, keepdims=True)),
            self._rows("min_demand", taken + short, p.min_demand > 0),
            self._rows("max_demand", taken, p.is_demand[:, None]),
            self._rows("fixed_purchase", bought),
            self._rows("fixed_withdrawal", taken),
        ]

    def amount_limits(self, on: np.ndarray, running: np.ndarray) -> list[Rows]:
        """Every limit but the specs. Connections that are `on` may run; `running` ones must."""
        p, flow = self.p, self.pick(self.columns["flow"])
        return [
            *self._tank_limits,
            self._rows("max_flow", flow, on),
            self._rows("min_flow", flow, running & (p.min_flow > 0)),
            self._rows("fixed_flow", flow, on | (p.fixed_flow > 0)),
        ]

    def bounds(self, on: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most of each column, apart from the planner's limits."""
        p, low, high = self.p, np.zeros(self.width), np.zeros(self.width)
        for name, exists in (
            ("flow", on),
            ("level", True),
            ("purchase", p.max_purchase.any(axis=1, keepdims=True)),
            ("withdrawal", p.is_demand[:, None]),
            ("shortfall", np.isfinite(p.shortfall_penalty)),
            ("drift", p.is_blend[:, None]),
        ):
            high[self.columns[name]] = np.where(exists, np.inf, 0)
        low[self.columns["drift"]] = -high[self.columns["drift"]]
        return low, high

    def program(self, limits: list[Rows], low: np.ndarray, high: np.ndarray) -> Matrix:
        """Maximise profit, in multiples of `money`, with the rows in the order given."""
        floors = [np.where(rows.field in EXACT, rows.bound, -np.inf) for rows in limits]
        matrix = sparse.vstack([rows.matrix for rows in limits], format="csr")
        matrix.data[np.abs(matrix.data) < 1e-10] = 0
        matrix.eliminate_zeros()
        return Matrix(
            rows=matrix,
            row_low=np.concatenate(floors),
            row_high=np.concatenate([rows.bound for rows in limits]),
            low=low,
            high=high,
            profit=self.profit / self.money,
            binary=np.zeros(self.width, dtype=bool),
            columns=self.columns,
            network_rows=np.zeros(0, dtype=int),
        )


class Tangent:
    """The true qualities at some flows (in `Linear.unit`), and how they move with the flows."""

    def __init__(self, linear: Linear, flow: np.ndarray) -> None:
        self.linear, self.flow = linear, flow
        s, ratio = linear.scaled, linear.unit / linear.scaled.amount_scale
        self.share, level = s.trace(flow * ratio)
        self.level = level / ratio
        # (spec, arc, period): how far each stream is beyond each spec
        self.excess = self.excess_of(s.excess)

    def excess_of(self, by_source: np.ndarray) -> np.ndarray:
        s = self.linear.scaled
        return np.einsum(
            "krat,rat->kat", by_source[:, :, s.destination], self.share[:, s.origin, :-1]
        )

    def mixing(self) -> Rows:
        """The equations that define the drifts.

        In a tank that is filled, the heel and the inflows, each times its distance from the new
        quality, add up to 0. A tank that is not filled keeps its quality.
        """
        linear, s = self.linear, self.linear.scaled
        columns, inflow = linear.columns, s.enters @ self.flow
        filled = inflow > 0
        total = np.where(filled, self.level[:, :-1] + inflow, 1)
        heel = np.where(filled, self.level[:, :-1] / total, 1)
        into_tank = linear.through(s.enters)[:, : self.flow.size]
        per_total = (filled / total)[s.destination]
        blends = np.flatnonzero(np.broadcast_to(s.is_blend[:, None], total.shape))
        first = np.arange(total.shape[1]) == 0
        parts, bound = [sparse.csr_array((0, linear.width))], [np.zeros(0)]
        for content, drift in zip(s.content, columns["drift"], strict=True):
            value = np.einsum("r,rnt->nt", content, self.share)
            old, new = value[:, :-1], value[:, 1:]
            brought = linear.pick(columns["flow"], (old[s.origin] - new[s.destination]) * per_total)
            brought += linear.before(drift[s.origin], self.flow * per_total)
            kept = linear.before(drift, heel) + linear.before(columns["level"], (old - new) / total)
            parts.append((kept + into_tank @ brought - linear.pick(drift))[blends])
            bound.append(((new - old) * heel * first).ravel()[blends])  # the opening stock's part
        matrix = sparse.vstack(parts, format="csr")
        return Rows("mixing", np.arange(matrix.shape[0]), matrix, np.concatenate(bound))

    def checked(self, field: str, on: np.ndarray) -> tuple[np.ndarray, ...]:
        """The spec, arc and period of each row that `specs` gives for the field."""
        p = self.linear.p
        q, arc, t = np.nonzero(np.isfinite(getattr(p, field))[:, p.destination] & on)
        return q + SPECS.index(field) * len(p.qualities), arc, t

    def specs(self, on: np.ndarray) -> list[Rows]:
        """A row for each spec of each delivery that is on, in shares of the quality's range."""
        linear, s, found = self.linear, self.linear.scaled, []
        drifts = linear.columns["drift"]
        for field in SPECS:
            spec, arc, t = self.checked(field, on)
            tank, matrix = s.destination[arc], sparse.csr_array((len(t), linear.width))
            for c, drift in enumerate(drifts):
                weight = s.spec_weight[spec, c, tank, t] * (t > 0)
                matrix += linear.pick(drift[s.origin[arc], t - 1], weight)
            cell = (spec % max(len(drifts), 1) * drifts.shape[1] + tank) * drifts.shape[2] + t
            found.append(Rows(field, cell, matrix, -self.excess[spec, arc, t]))
        return found
