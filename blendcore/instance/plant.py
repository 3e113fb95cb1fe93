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
        **values: Any,
    ) -> Self:
        """Make an instance from each tank's kind, the connections, and values as in `replace`."""
        data = xr.Dataset(
            coords={
                "tank": _labels(list(tanks)),
                "kind": ("tank", _labels([Kind(kind).value for kind in tanks.values()])),
                "arc": np.arange(len(arcs)),
                "origin": ("arc", _labels([arc[0] for arc in arcs])),
                "destination": ("arc", _labels([arc[1] for arc in arcs])),
                "period": _labels(periods),
                "quality": _labels(qualities),
                **{axis: np.arange(0) for axis in TABLES},
            }
        )
        return cls(data).replace(**{name: f.default for name, f in FIELDS.items()} | values)

    def replace(self, **values: Any) -> Self:
        """Return a copy with some fields or texts changed. It is not validated.

        A field takes a single value, a labelled array over some of its dimensions, or a plain
        array over its first dimensions; each is broadcast over the rest.
        """
        arrays = {name: self._spread(name, values.pop(name)) for name in FIELDS if name in values}
        return dataclasses.replace(self, data=self.data.assign(arrays), **values)

    def with_rows(self, axis: str, rows: Sequence[Mapping[str, Any]]) -> Self:
        """Return a copy in which a table, such as "group", has these rows. It is not validated.

        A row maps fields to values. A field that also has periods or qualities takes one value,
        or one for each. Fields that are left out keep their defaults.
        """
        names = [name for name, field in FIELDS.items() if axis in field.dims]
        if unknown := {name for row in rows for name in row} - set(names):
            raise TypeError(f"the table {axis!r} has no field {min(unknown)!r}")
        data = self.data.drop_dims(axis).assign_coords({axis: np.arange(len(rows))})
        values = {}
        for name in names:
            field = FIELDS[name]
            text = isinstance(field.default, str)
            values[name] = np.full([data.sizes[dim] for dim in field.dims], field.default, object)
            for i, row in enumerate(rows):
                if name in row:
                    by_row = np.moveaxis(values[name], field.dims.index(axis), 0)
                    by_row[i] = str(row[name]) if text else row[name]
        return dataclasses.replace(self, data=data).replace(**values)

    def _spread(self, name: str, value: Any) -> xr.Variable:
        field = FIELDS[name]
        if isinstance(value, xr.DataArray):
            order = {dim: self.data[dim].values for dim in value.dims if dim in value.coords}
            given = value.sel(order).variable
        else:
            given = xr.Variable(field.dims[: np.ndim(value)], value)
        dtype = object if isinstance(field.default, str) else type(field.default)
        full = given.set_dims({dim: self.data.sizes[dim] for dim in field.dims})
        array = np.array(full.values, dtype=dtype, order="C")
        array.flags.writeable = False
        return xr.Variable(field.dims, array, fastpath=True)

    def __getattr__(self, name: str) -> xr.DataArray:
        if name in FIELDS:
            return self.data[name]
        raise AttributeError(name)

    @property
    def tanks(self) -> list[str]:
        return self.data["tank"].values.tolist()

    @property
    def arcs(self) -> list[tuple[str, str]]:
        return list(zip(self.data["origin"].values, self.data["destination"].values, strict=True))

    @property
    def periods(self) -> list[Period]:
        return self.data["period"].values.tolist()

    @property
    def qualities(self) -> list[str]:
        return self.data["quality"].values.tolist()

    def tanks_of(self, kind: Kind) -> list[str]:
        return self.data["tank"].values[self.data["kind"].values == kind.value].tolist()


def _labels(values: Sequence[Period]) -> np.ndarray:
    return np.array(list(values), dtype=object)
