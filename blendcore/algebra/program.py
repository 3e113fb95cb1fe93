"""A mixed-integer linear program, built a family of variables or rows at a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from blendcore.algebra.labelled import Dims, Labelled, joined, spread
from blendcore.algebra.linear import Linear, Relation
from blendcore.algebra.matrix import NONE, Limit, Matrix

Ranges = Mapping[str, tuple[np.ndarray, np.ndarray]]  # the least and the most, by family


@dataclass(frozen=True, eq=False)
class Family:
    """Rows under one name. `exact` ones state a rule of the plant, and not a consequence."""

    name: str
    rows: sparse.coo_array
    low: np.ndarray
    high: np.ndarray
    unless: np.ndarray
    exact: bool


class Program:
    """Without `ranges` the program is *loose*: its variables may be unbounded, every limit is a
    row of its own, and it has no big-M. With them, a limit on one variable becomes its bound."""

    def __init__(self, ranges: Ranges | None = None) -> None:
        self.ranges = ranges
        self.variables: dict[str, Linear] = {}
        self.families: list[Family] = []
        self._limits: list[Limit] = []
        self._earnings: list[Linear] = []
        self._declared_low, self._declared_high = np.zeros(0), np.zeros(0)
        self._low, self._high = np.zeros(0), np.zeros(0)
        self._binary, self._absent = np.zeros(0, bool), np.zeros(0, bool)

    def variable(
        self, name: str, high: Labelled, low: Any = 0.0, *, binary: bool = False, thin: bool = False
    ) -> Linear:
        """A family with the axes of `high`. Where it is `thin`, a variable that can only be 0 is
        left out of every row."""
        most = high.values.astype(float)
        least = np.broadcast_to(Linear.of(low).on(high.dims)[2], most.shape)
        if self.ranges and name in self.ranges:
            least, most = (
                np.maximum(least, self.ranges[name][0]),
                np.minimum(most, self.ranges[name][1]),
            )
        columns = len(self._low) + np.arange(most.size).reshape(*most.shape, 1)
        self._declared_low = np.append(self._declared_low, least)
        self._declared_high = np.append(self._declared_high, most)
        self._low, self._high = np.append(self._low, least), np.append(self._high, most)
        self._binary = np.append(self._binary, np.full(most.size, binary))
        self._absent = np.append(self._absent, thin & (most == 0) & (least == 0))
        self.variables[name] = Linear(np.ones(1), columns, np.zeros(()), high.dims)
        return self.variables[name]

    def binary(self, name: str, allowed: Labelled) -> Linear:
        return self.variable(name, allowed, binary=True)

    def forbid(self, variables: Linear, where: Labelled) -> None:
        """Hold variables at 0, by their bounds."""
        x, chosen = _chosen(variables <= 0, where)
        self._declared_high[x.columns[chosen]] = self._high[x.columns[chosen]] = 0

    def earn(self, profit: Linear) -> None:
        """Add every entry to the objective."""
        self._earnings.append(profit)

    def _objective(self) -> np.ndarray:
        """What a unit of each variable earns."""
        profit = np.zeros(len(self._low))
        for x in self._earnings:
            profit += np.bincount(x.columns.ravel(), x.weights.ravel(), len(profit))
        return profit

    def most(self, x: Linear) -> Labelled:
        """The most that an expression can be, by the bounds and limits of its variables."""
        ends = np.where(x.weights > 0, self._high[x.columns], self._low[x.columns])
        total = (x.weights * np.where(x.weights == 0, 0.0, ends)).sum(axis=-1)
        return Labelled(x.constant + total, *x.dims)

    def least(self, x: Linear) -> Labelled:
        return -self.most(-x)

    def require(self, name: str, relation: Relation, where: Labelled | None = None) -> None:
        """Rows that state a rule. Repair, remedies and marginal values keep them."""
        self._add(name, relation, where, exact=True)

    def add(self, name: str, relation: Relation, where: Labelled | None = None) -> None:
        """Rows that relax the mixing, or only tighten. Every true schedule must meet them."""
        self._add(name, relation, where, exact=False)

    def switch(self, name: str, amount: Linear, on: Linear) -> None:
        """An amount is 0 unless the binary `on`, which has the same axes, is 1."""
        most = self.most(amount)
        if self.ranges is None:
            unless = Labelled(on.columns[..., 0], *on.dims)
            self._add(name, amount <= 0, self.most(on) > 0, exact=True, unless=unless)
        else:
            self.require(name, amount <= most * on, most > 0)

    def limit(
        self,
        name: str,
        relation: Relation,
        where: Labelled | None,
        cell: Labelled,
        rate: Labelled,
        gate: Linear | None,
    ) -> None:
        """Rows set by the field `name`, tagged as `Limit` describes."""
        x, chosen = _chosen(relation, where)
        if x.columns.shape[-1] == 1 and (x.weights == 1).all():
            bounded = self._bound(x, relation.sense, chosen)
            chosen = chosen if self.ranges is None else chosen & ~bounded
        first = sum(len(family.low) for family in self.families)
        added = self._add(name, Relation(x, relation.sense), Labelled(chosen, *x.dims), exact=True)
        if added.any():
            gates = Labelled(NONE) if gate is None else Labelled(gate.columns[..., 0], *gate.dims)
            cells, rates, switches = (_entries(y, x, added) for y in (cell, rate, gates))
            self._limits.append(Limit(name, first + np.arange(len(cells)), cells, rates, switches))

    def _bound(self, x: Linear, sense: str, chosen: np.ndarray) -> np.ndarray:
        """Make rows on one variable its bounds, but for those that contradict them."""
        columns, value = x.columns[..., 0], -x.constant
        fits = chosen & ((sense == ">=") | (value >= self._low[columns]))
        fits &= (sense == "<=") | (value <= self._high[columns])
        if sense != ">=":
            np.minimum.at(self._high, columns[fits], value[fits])
        if sense != "<=":
            np.maximum.at(self._low, columns[fits], value[fits])
        return fits

    def _add(
        self,
        name: str,
        relation: Relation,
        where: Labelled | None,
        exact: bool,
        unless: Labelled | None = None,
    ) -> np.ndarray:
        """Returns where rows were added. One without variables is kept only if it is broken."""
        x, chosen = _chosen(relation, where)
        weights, columns, bound = x.weights[chosen], x.columns[chosen], -x.constant[chosen]
        present = (weights != 0) & ~self._absent[columns]
        if np.isnan(bound).any() or not np.isfinite(weights[present]).all():
            raise ValueError(f"the rows {name} hold something that is not a number")
        low = np.where(relation.sense == "<=", -np.inf, bound)
        high = np.where(relation.sense == ">=", np.inf, bound)
        kept = present.any(axis=1) | (low > 0) | (high < 0)
        added = np.array(chosen)
        added[chosen] = kept
        if kept.any():
            entries = (weights[present], (np.nonzero(present[kept])[0], columns[present]))
            rows = sparse.coo_array(entries, shape=(int(kept.sum()), len(self._low)))
            gates = _entries(Labelled(NONE) if unless is None else unless, x, added)
            self.families.append(Family(name, rows, low[kept], high[kept], gates, exact))
        return added

    def matrix(self) -> Matrix:
        """The program in the units in which it was stated."""
        width, families = len(self._low), self.families
        counts = [len(family.low) for family in families]
        first = np.cumsum([0, *counts])
        places = (
            np.concatenate([f.rows.row + start for f, start in zip(families, first, strict=False)]),
            np.concatenate([f.rows.col for f in families]),
        )
        data = np.concatenate([f.rows.data for f in families])
        rows = sparse.csr_array((data, places), shape=(first[-1], width))
        rows.eliminate_zeros()
        period = np.full(width, NONE)
        for x in self.variables.values():
            if x.dims[-1:] == ("period",):
                period[x.columns[..., 0]] = np.arange(x.size("period"))
        names = np.repeat([f.name for f in families], counts)
        declared = (self._declared_low, self._declared_high)
        low, high = declared if self.ranges is None else (self._low.copy(), self._high.copy())
        return Matrix(
            rows=rows,
            row_low=np.concatenate([f.low for f in families]),
            row_high=np.concatenate([f.high for f in families]),
            low=low,
            high=high,
            profit=self._objective(),
            binary=self._binary,
            columns={name: np.array(x.columns[..., 0]) for name, x in self.variables.items()},
            network_rows=np.flatnonzero(np.repeat([f.exact for f in families], counts)),
            families={f.name: np.flatnonzero(names == f.name) for f in families},
            period=period,
            origin=np.zeros(width),
            unit=np.ones(width),
            row_unit=np.ones(first[-1]),
            unless=np.concatenate([f.unless for f in families]),
            limits=tuple(self._limits),
            constant=float(sum(x.constant.sum() for x in self._earnings)),
        )


def _chosen(relation: Relation, where: Labelled | None) -> tuple[Linear, np.ndarray]:
    """The relation over the axes of `where` too, and its entries that say something."""
    x, mask = relation.difference, Labelled(True) if where is None else where
    dims: Dims = joined(x.dims, mask.dims)
    weights, columns, constant = x.on(dims)
    open_end = {"<=": -np.inf, ">=": np.inf, "=": np.nan}[relation.sense]
    chosen = np.asarray(spread(mask.values, mask.dims, dims) & (constant != open_end))
    return Linear(weights, columns, np.broadcast_to(constant, chosen.shape), dims), chosen


def _entries(values: Labelled, like: Linear, chosen: np.ndarray) -> np.ndarray:
    return np.broadcast_to(spread(values.values, values.dims, like.dims), chosen.shape)[chosen]
