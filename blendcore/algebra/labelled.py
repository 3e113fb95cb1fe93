"""Arrays whose axes have names, so that they broadcast by name."""

from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

Dims = tuple[str, ...]


def joined(*dims: Dims) -> Dims:
    """Every name once, in order of appearance, but for `period`, which comes last."""
    names = dict.fromkeys(name for some in dims for name in some)
    return tuple(sorted(names, key=lambda name: name == "period"))


def spread(values: np.ndarray, dims: Dims, onto: Dims) -> np.ndarray:
    """A view with the axes `onto`, of length 1 where they are new. Further axes stay at the end."""
    if dims == onto:
        return values
    order = [dims.index(name) for name in onto if name in dims]
    turned = values.transpose(*order, *range(len(dims), values.ndim))
    return turned[tuple(slice(None) if name in dims else None for name in onto)]


class Labelled(NDArrayOperatorsMixin):
    """Operators and numpy's ufuncs, such as `np.isnan`, work on it."""

    def __init__(self, values: Any, *dims: str) -> None:
        self.values, self.dims = np.asarray(values), dims
        if self.values.ndim != len(dims):
            raise ValueError(f"an array of shape {self.values.shape} cannot have the axes {dims}")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options or any(hasattr(x, "weights") for x in inputs):
            return NotImplemented
        parts = [x if isinstance(x, Labelled) else Labelled(x) for x in inputs]
        dims = joined(*(part.dims for part in parts))
        return Labelled(ufunc(*(spread(part.values, part.dims, dims) for part in parts)), *dims)

    def __bool__(self) -> bool:
        raise TypeError("a labelled array is neither true nor false; use `any`")

    def any(self) -> bool:
        return bool(self.values.any())

    def size(self, dim: str) -> int:
        return self.values.shape[self.dims.index(dim)]

    def full(self, value: float) -> "Labelled":
        return Labelled(np.full(self.values.shape, value), *self.dims)

    def where(self, keep: "Labelled", otherwise: Any = 0.0) -> "Labelled":
        other = otherwise if isinstance(otherwise, Labelled) else Labelled(otherwise)
        dims = joined(self.dims, keep.dims, other.dims)
        return Labelled(
            np.where(*(spread(x.values, x.dims, dims) for x in (keep, self, other))), *dims
        )

    def at_least(self, other: Any) -> "Labelled":
        return self.where(self >= other, other)

    def at_most(self, other: Any) -> "Labelled":
        return self.where(self <= other, other)

    def sum(self, dim: str) -> "Labelled":
        return Labelled(self.values.sum(self.dims.index(dim)), *(d for d in self.dims if d != dim))

    def pick(self, dim: str, index: np.ndarray, new: str = "") -> "Labelled":
        """Entry i along `new` is entry `index[i]` along `dim`."""
        dims = (new or dim if name == dim else name for name in self.dims)
        return Labelled(self.values.take(index, self.dims.index(dim)), *dims)
