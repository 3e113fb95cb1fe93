"""An instance's fields as plain arrays, with the network and references by position."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from blendcore.rules.schema import Kind

if TYPE_CHECKING:
    import xarray as xr


def shorter(time: Any, limit: Any) -> Any:
    """Whether a time is less than a limit by more than the rounding of a sum of lengths."""
    return time < limit * (1 - 1e-9)


class Values:
    """Each field is an attribute, as the planner gave it."""

    def __init__(self, data: "xr.Dataset") -> None:
        given = {str(name): variable.values for name, variable in data.variables.items()}
        self.sizes = {str(dim): size for dim, size in data.sizes.items()}
        self.labels = {dim: [str(x) for x in given.pop(dim)] for dim in self.sizes}
        self.labels |= {a: list(given[f"{a}_name"]) for a in self.sizes if f"{a}_name" in given}
        vars(self).update(given)
        self.periods = self.sizes["period"]
        self.origin = self.positions(given["origin"], "tank")
        self.destination = self.positions(given["destination"], "tank")
        self.is_supply, self.is_demand, self.is_header = (
            self.kind == kind.value for kind in (Kind.SUPPLY, Kind.DEMAND, Kind.HEADER)
        )
        self.is_blend = (self.kind == Kind.BLEND.value) | self.is_header
        self.is_running = self.running | self.is_header

    def __getattr__(self, name: str) -> np.ndarray:
        """Tells type checkers that the fields are arrays."""
        raise AttributeError(name)

    def positions(self, names: np.ndarray, axis: str, blank: int = -1) -> np.ndarray:
        """Where each name stands along an axis."""
        position = {label: i for i, label in enumerate(self.labels[axis])}
        return np.array([position.get(name, blank) for name in names], dtype=int)

    def marks(self, positions: np.ndarray, axis: str) -> np.ndarray:
        """A matrix (axis, row) with 1 where a row has that position."""
        return (np.arange(self.sizes[axis])[:, None] == positions).astype(float)

    def window(self, first: np.ndarray, last: np.ndarray) -> np.ndarray:
        """Marks (row, period) from each first period to each last. A blank is an open end."""
        t = np.arange(self.periods)
        begun = t >= self.positions(first, "period", blank=0)[:, None]
        return begun & (t <= self.positions(last, "period", blank=self.periods)[:, None])

    def is_empty(self, first: np.ndarray, last: np.ndarray) -> np.ndarray:
        return self.window(first, last).sum(axis=1) == 0

    def times_since(self, moments: np.ndarray) -> Iterator[np.ndarray]:
        """For a lag of 0, 1, and so on: the time from the moment of the period so many earlier to
        each period's start. It is infinite where there is no such period."""
        for lag in range(self.periods):
            yield np.r_[np.full(lag, np.inf), self.starts[lag:] - moments[: self.periods - lag]]

    def reaches(self, arcs: np.ndarray) -> np.ndarray:
        """Whether (tank, tank) a path of one or more of the marked arcs leads from one to other."""
        found = self.leaves[:, arcs] @ self.enters[:, arcs].T > 0
        while ((wider := found | (found.astype(float) @ found > 0)) != found).any():
            found = wider
        return found

    @cached_property
    def enters(self) -> np.ndarray:
        """The incidence matrix (tank, arc) of inflows."""
        return self.marks(self.destination, "tank")

    @cached_property
    def leaves(self) -> np.ndarray:
        """The incidence matrix (tank, arc) of outflows."""
        return self.marks(self.origin, "tank")

    @cached_property
    def ends(self) -> np.ndarray:
        """The time at which each period ends."""
        return self.period_length.cumsum()

    @cached_property
    def starts(self) -> np.ndarray:
        return self.ends - self.period_length
