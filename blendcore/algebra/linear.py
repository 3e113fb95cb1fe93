"""Arrays of linear expressions, with named axes."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from blendcore.algebra.labelled import Dims, Labelled, joined, spread


class Linear:
    """Each entry is `constant + Σ weights × x[columns]`, summed over the arrays' last axis."""

    __array_ufunc__ = None  # so that `array * linear` comes here

    def __init__(
        self, weights: np.ndarray, columns: np.ndarray, constant: np.ndarray, dims: Dims
    ) -> None:
        shape = np.broadcast_shapes(weights.shape[:-1], columns.shape[:-1], constant.shape)
        terms = (*shape, columns.shape[-1])
        self.weights, self.columns = (np.broadcast_to(x, terms) for x in (weights, columns))
        self.constant, self.dims = np.broadcast_to(constant, shape), dims

    @staticmethod
    def of(x: Any) -> "Linear":
        """An expression, a labelled array or a number, as an expression."""
        if isinstance(x, Linear):
            return x
        given = x if isinstance(x, Labelled) else Labelled(x)
        none = np.zeros((*given.values.shape, 0), int)
        return Linear(none.astype(float), none, given.values.astype(float), given.dims)

    def size(self, dim: str) -> int:
        return self.constant.shape[self.dims.index(dim)]

    def on(self, dims: Dims) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        weights, columns, constant = (
            spread(x, self.dims, dims) for x in (self.weights, self.columns, self.constant)
        )
        return weights, columns, constant

    def __add__(self, other: Any) -> "Linear":
        other = Linear.of(other)
        dims = joined(self.dims, other.dims)
        mine, theirs = self.on(dims), other.on(dims)
        constant = np.asarray(mine[2] + theirs[2])
        weights, columns = (
            np.concatenate([np.broadcast_to(x, (*constant.shape, x.shape[-1])) for x in pair], -1)
            for pair in zip(mine[:2], theirs[:2], strict=True)
        )
        return Linear(weights, columns, constant, dims)

    def __mul__(self, other: Labelled | float) -> "Linear":
        given = other if isinstance(other, Labelled) else Labelled(other)
        dims = joined(self.dims, given.dims)
        weights, columns, constant = self.on(dims)
        factor = spread(given.values, given.dims, dims)
        with np.errstate(invalid="ignore"):
            constant = np.where(constant == 0, 0.0, constant * factor)
            return Linear(weights * factor[..., None], columns, constant, dims)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Linear":
        return self * -1.0

    def __sub__(self, other: Any) -> "Linear":
        return self + -Linear.of(other)

    def __rsub__(self, other: Any) -> "Linear":
        return -self + other

    def __le__(self, other: Any) -> "Relation":
        return Relation(self - other, "<=")

    def __ge__(self, other: Any) -> "Relation":
        return Relation(self - other, ">=")

    def __eq__(self, other: Any) -> "Relation":  # type: ignore[override]
        return Relation(self - other, "=")

    def sum(self, *dims: str) -> "Linear":
        kept = tuple(name for name in self.dims if name not in dims)
        weights, columns, constant = self.on((*kept, *dims))
        shape = constant.shape[: len(kept)]
        terms = (*shape, int(np.prod(columns.shape[len(kept) :])))
        total = np.asarray(constant.sum(tuple(range(len(kept), constant.ndim))))
        return Linear(weights.reshape(terms), columns.reshape(terms), total, kept)

    def pick(self, dim: str, index: np.ndarray, new: str = "") -> "Linear":
        """Entry i along `new` is entry `index[i]` along `dim`."""
        axis = self.dims.index(dim)
        weights, columns, constant = (x.take(index, axis) for x in self.on(self.dims))
        return Linear(
            weights, columns, constant, tuple(new or dim if d == dim else d for d in self.dims)
        )

    def gather(self, dim: str, members: np.ndarray, new: str) -> "Linear":
        """Entry i along `new` is the sum along `dim`, weighted by `members[i]`, a sparse row."""
        width = int((members != 0).sum(axis=1).max(initial=0))
        slots = np.argsort(members == 0, axis=1, kind="stable")[:, :width]
        axis = self.dims.index(dim)
        weights, columns, constant = (x.take(slots, axis) for x in self.on(self.dims))
        dims = (*self.dims[:axis], new, "slot", *self.dims[axis + 1 :])
        weight = Labelled(np.take_along_axis(members, slots, axis=1).astype(float), new, "slot")
        return (Linear(weights, columns, constant, dims) * weight).sum("slot")

    def previous(self, opening: Labelled | float = 0.0, lag: int = 1) -> "Linear":
        """Each period's value `lag` periods earlier, with `opening` before the first."""
        earlier = np.arange(self.size("period")) - lag
        exists = Labelled(earlier >= 0, "period")
        return self.pick("period", earlier.clip(0)) * exists + opening * ~exists

    def last(self) -> "Linear":
        """The value in the last period."""
        return self.pick("period", np.array([-1])).sum("period")


@dataclass(frozen=True, eq=False)
class Relation:
    """`difference` compared with 0."""

    difference: Linear
    sense: Literal["<=", ">=", "="]
