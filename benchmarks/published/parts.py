"""What the three kinds of case are built from."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf
from typing import Any

from blendcore.instance.fields import FIELDS
from blendcore.instance.plant import Instance, Period

Case = dict[str, Any]
Row = dict[str, Any]
Arc = tuple[str, str]


def limit(entry: Mapping[str, Any], key: str) -> float:
    return inf if entry.get(key) is None else entry[key]


def assembled(
    tanks: Sequence[tuple[str, Row]],
    arcs: Sequence[tuple[Arc, Row]],
    periods: Sequence[Period],
    qualities: Sequence[str],
    **values: Any,
) -> Instance:
    """A plant from a row for each tank, with its "kind", and for each connection. A row gives a
    field one value, or one for each quality or else for each period."""
    kinds = {name: row["kind"] for name, row in tanks}
    if len(kinds) < len(tanks):
        raise ValueError("two of its tanks have the same name")
    plant = Instance.create(kinds, [arc for arc, _ in arcs], periods, qualities, **values)
    arrays: dict[str, Any] = {}
    for axis, rows in (("tank", [row for _, row in tanks]), ("arc", [row for _, row in arcs])):
        for i, row in enumerate(rows):
            for name in row.keys() - {"kind"}:
                array = arrays.setdefault(name, plant.array(name).copy())
                if FIELDS[name].dims[0] == axis:
                    array[i] = row[name]
                else:
                    array[:, i].T[...] = row[name]
    return plant.replace(**arrays)


def with_groups(plant: Instance, groups: Iterable[tuple[str, Sequence[Arc], Row]]) -> Instance:
    """Groups without a connection are left out."""
    kept = [group for group in groups if group[1]]
    members = [
        {"member_group": name, "member_origin": origin, "member_destination": destination}
        for name, arcs, _ in kept
        for origin, destination in arcs
    ]
    rows = [{"group_name": name} | limits for name, _, limits in kept]
    return plant.with_rows("group", rows).with_rows("member", members)
