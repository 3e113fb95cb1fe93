"""An instance as plain arrays, read once and kept for as long as the instance lives."""

from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from blendcore.instance.fields import FIELDS, Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.checks.period_lengths import per_period

T = TypeVar("T")


class Arrays:
    """Each field as an attribute, with the labels and the network by position.

    A field that is a rate is given as the figure of each period, so it always has a period axis.
    """

    def __init__(self, plant: Instance) -> None:
        variables = plant.data.variables
        lengths = variables["period_length"].values
        vars(self).update(
            {name: per_period(f, variables[name].values, lengths) for name, f in FIELDS.items()}
        )
        self.tanks, self.arcs = plant.tanks, plant.arcs
        self.periods, self.qualities = plant.periods, plant.qualities
        self.amount_unit, self.period_name = plant.amount_unit, plant.period_name
        self.ends = lengths.cumsum()
        self.starts = np.concatenate([[0.0], self.ends[:-1]])

        kind = variables["kind"].values
        self.is_supply = kind == Kind.SUPPLY.value
        self.is_blend = kind == Kind.BLEND.value
        self.is_demand = kind == Kind.DEMAND.value
        self.is_header = kind == Kind.HEADER.value
        self.mixes_on_the_way = self.is_header | (self.is_blend & self.running)
        self.is_source = self.is_supply | (self.is_blend & (self.opening > 0))

        self.origin = positions([origin for origin, _ in self.arcs], self.tanks)
        self.destination = positions([end for _, end in self.arcs], self.tanks)
        self.order_at = positions(self.order_tank, self.tanks)
        self.worked_out: dict[object, Any] = {}

    def __getattr__(self, name: str) -> np.ndarray:
        """Tells type checkers that the fields are arrays."""
        raise AttributeError(name)

    def by_tank(self, ends: np.ndarray, amounts: np.ndarray) -> np.ndarray:
        """Add up amounts over (row, ...) at the tank that `ends` gives for each row."""
        totals = np.zeros((len(self.tanks), *amounts.shape[1:]))
        np.add.at(totals, ends, amounts)
        return totals

    def blending(self, quality: int) -> tuple[str, float, str]:
        """The rule, exponent and unit of a quality."""
        return self.rule[quality], float(self.exponent[quality]), self.unit[quality]


def positions(
    names: Iterable[str], labels: Sequence[object] | np.ndarray, blank: int = -1
) -> np.ndarray:
    """Where each name stands among the labels."""
    position = {"": blank} | {str(label): i for i, label in enumerate(labels)}
    return np.array([position[name] for name in names], dtype=int)


def once(function: Callable[[Arrays], T]) -> Callable[[Arrays], T]:
    """Work out what depends on the instance alone only for its first schedule."""

    @wraps(function)
    def kept(p: Arrays) -> T:
        if function not in p.worked_out:
            p.worked_out[function] = function(p)
        return p.worked_out[function]

    return kept


_KEPT: WeakKeyDictionary[Instance, Arrays] = WeakKeyDictionary()


def arrays_of(plant: Instance) -> Arrays:
    if plant not in _KEPT:
        _KEPT[plant] = Arrays(plant)
    return _KEPT[plant]
