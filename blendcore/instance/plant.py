"""The instance: a plant and its horizon, as labelled data in the planner's own units."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import xarray as xr

from blendcore.instance.fields import FIELDS, TABLES, Kind

Period = int | str


@dataclass(frozen=True, eq=False)
class Instance:
    """A plant over the dimensions `tank`, `arc`, `period` and `quality`.

    Each name in `FIELDS` is an attribute that gives a read-only `DataArray`. Tanks carry the
    coordinate `kind`; arcs are numbered from 0 and carry `origin` and `destination`.
    """

    data: xr.Dataset
    name: str = ""
    description: str = ""
    amount_unit: str = ""
    currency: str = ""
    period_name: str = "period"

    @classmethod
    def create(
        cls,
        tanks: Mapping[str, str],
        arcs: Sequence[tuple[str, str]],
        periods: Sequence[Period],
        qualities: Sequence[str],
        row_counts: Mapping[str, int] | None = None,
        **values: Any,
    ) -> Self:
        """Make an instance from each tank's kind, the connections, and values as in `replace`.

        Tables are empty unless `row_counts` gives their lengths; `with_rows` fills them too.
        """
        counts = row_counts or {}
        coords = {
            "tank": _labels(list(tanks)),
            "kind": ("tank", _labels([Kind(kind).value for kind in tanks.values()])),
            "arc": np.arange(len(arcs)),
            "origin": ("arc", _labels([arc[0] for arc in arcs])),
            "destination": ("arc", _labels([arc[1] for arc in arcs])),
            "period": _labels(periods),
            "quality": _labels(qualities),
            **{axis: np.arange(counts.get(axis, 0)) for axis in TABLES},
        }
        bare = cls(xr.Dataset(coords=coords))
        arrays = {n: bare._spread(n, values.pop(n, field.default)) for n, field in FIELDS.items()}
        return cls(xr.Dataset(arrays, bare.data.coords), **values)

    def replace(self, **values: Any) -> Self:
        """Return a copy with some fields or texts changed. It is not validated.

        A field takes a single value, a labelled array over some of its dimensions, or a plain
        array over its first dimensions; each is broadcast over the rest.
        """
        arrays = {
            name: self._spread(name, values.pop(name)).values
            if name in values
            else self.array(name)
            for name in FIELDS
        }
        return dataclasses.replace(self, data=self.data.copy(data=arrays), **values)

    def with_rows(self, axis: str, rows: Sequence[Mapping[str, Any]]) -> Self:
        """Return a copy in which a table, such as "group", has these rows. It is not validated.

        A row maps fields to values. A field that also has periods or qualities takes one value,
        or one for each. Fields that are left out keep their defaults.
        """
        names = [name for name, field in FIELDS.items() if axis in field.dims]
        if unknown := {name for row in rows for name in row} - set(names):
            raise TypeError(f"the table {axis!r} has no field {min(unknown)!r}")
        sizes = {**self.data.sizes, axis: len(rows)}
        values = {}
        for name in names:
            field = FIELDS[name]
            text = isinstance(field.default, str)
            values[name] = np.full([sizes[dim] for dim in field.dims], field.default, object)
            for i, row in enumerate(rows):
                if name in row:
                    by_row = np.moveaxis(values[name], field.dims.index(axis), 0)
                    by_row[i] = str(row[name]) if text else row[name]
        kept = {n: v for n, v in self.data.variables.items() if n in FIELDS and n not in names}
        bare = type(self)(
            xr.Dataset(coords=self.data.coords).assign_coords({axis: np.arange(len(rows))})
        )
        arrays = {name: bare._spread(name, value) for name, value in values.items()}
        return dataclasses.replace(self, data=xr.Dataset(kept | arrays, bare.data.coords))

    def _spread(self, name: str, value: Any) -> xr.Variable:
        field, sizes = FIELDS[name], self.data.sizes
        shape = {dim: sizes[dim] for dim in field.dims}
        dtype = object if isinstance(field.default, str) else type(field.default)
        if isinstance(value, xr.DataArray):
            order = {dim: self.array(str(dim)) for dim in value.dims if dim in value.coords}
            value = value.sel(order).variable.set_dims(shape).values
        given = np.asarray(value, dtype=dtype)
        array = np.empty(tuple(shape.values()), dtype=dtype)
        array[...] = given.reshape(given.shape + (1,) * (array.ndim - given.ndim))
        array.flags.writeable = False
        return xr.Variable(field.dims, array, fastpath=True)

    def array(self, name: str) -> np.ndarray:
        """A field or a coordinate as a plain array, which is far quicker to get."""
        return self.data.variables[name].values

    def labels(self, axis: str) -> list[str]:
        """The texts by which fields refer to tanks, qualities, periods or a table's rows."""
        return [str(label) for label in self.array(f"{axis}_name" if axis in TABLES else axis)]

    def __getattr__(self, name: str) -> xr.DataArray:
        if name in FIELDS:
            return self.data[name]
        raise AttributeError(name)

    @property
    def tanks(self) -> list[str]:
        return self.array("tank").tolist()

    @property
    def arcs(self) -> list[tuple[str, str]]:
        return list(zip(self.array("origin"), self.array("destination"), strict=True))

    @property
    def periods(self) -> list[Period]:
        return self.array("period").tolist()

    @property
    def qualities(self) -> list[str]:
        return self.array("quality").tolist()

    def tanks_of(self, kind: Kind) -> list[str]:
        return self.array("tank")[self.array("kind") == Kind(kind).value].tolist()


def _labels(values: Sequence[Period]) -> np.ndarray:
    return np.array(list(values), dtype=object)
