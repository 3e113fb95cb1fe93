"""The same instance in other units, or beside others."""

import numpy as np

from blendcore.instance.fields import FIELDS, TABLES
from blendcore.instance.plant import Instance


def with_amounts_times(plant, factor):
    """Prices per unit stay, so the profit grows by the same factor."""
    names = [name for name, field in FIELDS.items() if field.unit in ("amount", "money")]
    return plant.replace(**{name: plant.data[name].values * factor for name in names})


def side_by_side(plants):
    """Unconnected parts of one plant. They have the same periods and qualities."""
    tanks, arcs = {}, []
    for i, plant in enumerate(plants):
        kinds = zip(plant.tanks, plant.data["kind"].values, strict=True)
        tanks |= {f"{tank} {i}": kind for tank, kind in kinds}
        arcs += [(f"{origin} {i}", f"{destination} {i}") for origin, destination in plant.arcs]
    own, fields = {"tank", "arc", *TABLES} - {"term"}, {}
    for name, field in FIELDS.items():
        parts = [plant.data[name].values for plant in plants]
        if field.refers in own or name.endswith(("_name", "_berth")):
            parts = [np.array([x and f"{x} {i}" for x in p], object) for i, p in enumerate(parts)]
        axes = [axis for axis, dim in enumerate(field.dims) if dim in own]
        fields[name] = np.concatenate(parts, axes[0]) if axes else parts[0]
    whole = Instance.create(tanks, arcs, plants[0].periods, plants[0].qualities)
    for axis in TABLES:
        name = next(name for name, field in FIELDS.items() if field.dims == (axis,))
        whole = whole.with_rows(axis, [{}] * len(fields[name]))
    return whole.replace(**fields)


def with_qualities_mapped(plant, slope, offset):
    """For linear qualities. A negative slope turns each minimum into a maximum."""

    def mapped(name):
        return slope * plant.data[name].values + offset

    changes = {"opening_quality": mapped("opening_quality")}
    for pair in (("spec_min", "spec_max"), ("range_min", "range_max")):
        changes |= zip(pair, map(mapped, pair if slope > 0 else reversed(pair)), strict=True)
    return plant.replace(**changes)
