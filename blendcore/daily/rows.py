"""A table of an instance as rows that can be changed and put back with `with_rows`."""

from typing import Any

import numpy as np

from blendcore.instance.fields import fields_of
from blendcore.instance.plant import Instance

Row = dict[str, Any]


def rows_of(plant: Instance, axis: str) -> list[Row]:
    columns = {
        field.name: np.moveaxis(plant.array(field.name), field.dims.index(axis), 0)
        for field in fields_of(axis)
    }
    return [
        {name: values[i] for name, values in columns.items()} for i in range(plant.data.sizes[axis])
    ]
