"""An instance as the data of the public JSON format."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from blendcore.files.json.layout import (
    EXTRA,
    FIRST_FIELDS,
    NO_LIMIT,
    PUBLIC_TABLES,
    TANK_KEYS,
    PublicTable,
)
from blendcore.files.usual_values import usual
from blendcore.files.versions import version_of
from blendcore.instance.checks.qualities import sources
from blendcore.instance.fields import FIELDS, TABLES, Kind, fields_of, table_of
from blendcore.instance.plant import Instance
from blendcore.instance.scope import TEXTS, same


def document(plant: Instance) -> dict[str, Any]:
    """The public keys, and under `EXTRA` every value that differs from what those say."""
    data: dict[str, Any] = {key: plant.tanks_of(kind) for key, kind in TANK_KEYS.items()}
    headers = plant.tanks_of(Kind.HEADER)
    data["B"] += headers
    data |= {"Q": plant.qualities, "T": plant.periods, "A": plant.arcs}
    public = _public_values(plant)
    for key, table in PUBLIC_TABLES.items():
        data[key] = {}
        for index, label in _keys(plant, table):
            values = [_plain(public[name].item(index)) for name in table.fields]
            data[key][label] = values if len(values) > 1 else values[0]
    extra: dict[str, Any] = {"version": version_of(plant)} | {
        name: getattr(plant, name) for name in TEXTS
    }
    if plant.tanks != data["S"] + data["B"] + data["D"]:
        extra["tank_order"] = plant.tanks
    if headers:
        extra["headers"] = headers
    if tables := {axis: _table(plant, axis) for axis in TABLES if plant.data.sizes[axis]}:
        extra["tables"] = tables
    names = dict.fromkeys([*FIRST_FIELDS, *(n for n in FIELDS if not table_of(FIELDS[n]))])
    rows = {name: list(_exceptions(plant, name, public.get(name))) for name in names}
    extra["values"] = {name: found for name, found in rows.items() if found}
    return data | {EXTRA: extra}


def _table(plant: Instance, axis: str) -> list[dict[str, Any]]:
    """The rows as `Instance.with_rows` takes them, without the defaults."""
    rows: list[dict[str, Any]] = [{} for _ in plant.array(axis)]
    for field in fields_of(axis):
        by_row = np.moveaxis(plant.array(field.name), field.dims.index(axis), 0)
        for row, values in zip(rows, by_row.reshape(len(rows), -1).tolist(), strict=True):
            plain = [_plain(value) for value in values]
            if set(plain) - {_plain(field.default)}:
                row[field.name] = plain if len(set(plain)) > 1 else plain[0]
    return rows


def _public_values(plant: Instance) -> dict[str, np.ndarray]:
    """Other programs need a number in every entry, so what is not set gets a harmless one."""
    public = {
        name: plant.array(name) if "period" in table.dims else usual(plant, name)
        for table in PUBLIC_TABLES.values()
        for name in table.fields
    }
    for name in PUBLIC_TABLES["CD_bounds"].fields:  # they have no place for other tanks' specs
        sold = plant.array("kind") == Kind.DEMAND.value
        public[name] = np.where(sold, public[name], FIELDS[name].default)
    quality = public["opening_quality"]
    known = np.ma.masked_invalid(np.where(sources(plant), quality, np.nan))
    low, high = public["range_min"], public["range_max"]
    if known.size:
        low = np.where(np.isnan(low), np.fmin(known.min(axis=1).filled(0), high), low)
        high = np.where(np.isnan(high), np.fmax(known.max(axis=1).filled(0), low), high)
    unset = np.isnan(quality) & (plant.array("kind") == Kind.BLEND.value)
    quality = np.where(unset, low[:, None], quality)
    return public | {"range_min": low, "range_max": high, "opening_quality": quality}


def _keys(plant: Instance, table: PublicTable) -> Iterator[tuple[tuple[int, ...], str]]:
    kinds = plant.array("kind")
    axes: dict[str, list[tuple[int, Any]]] = {
        "tank": [(i, tank) for i, tank in enumerate(plant.tanks) if kinds[i] in table.kinds],
        "arc": list(enumerate(plant.arcs)),
        "period": list(enumerate(plant.periods)),
        "quality": list(enumerate(plant.qualities)),
    }
    for entry in product(*(axes[dim] for dim in table.dims)):
        index, labels = zip(*entry, strict=True)
        yield index, _key(labels if len(labels) > 1 else labels[0])


def _key(label: str | tuple[Any, ...]) -> str:
    """Readers evaluate a key that starts with a bracket, so such a name is quoted in brackets."""
    if isinstance(label, tuple):
        return repr(tuple(str(part) if isinstance(part, str) else part for part in label))
    return f"({str(label)!r})" if label.startswith("(") else label


def _exceptions(plant: Instance, name: str, public: np.ndarray | None) -> Iterator[dict[str, Any]]:
    field, values = FIELDS[name], plant.array(name)
    by_period = "period" in field.dims
    said: Any = field.default if public is None else public
    if public is not None and public.ndim < values.ndim:
        said = public[..., None]
    differs, periods = np.logical_not(same(values, said)), plant.periods
    for place in map(tuple, np.argwhere(differs.any(axis=-1) if by_period else differs)):
        row = _place(plant, dict(zip(field.dims, place, strict=False)))
        if not by_period:
            yield row | {"value": _plain(values.item(place))}
            continue
        groups = defaultdict(list)
        for t in np.flatnonzero(differs[place]):
            groups[_plain(values.item((*place, t)))].append(periods[t])
        for value, labels in groups.items():
            yield row | ({"periods": labels} if labels != periods else {}) | {"value": value}


def _place(plant: Instance, at: dict[str, int]) -> dict[str, Any]:
    place = {dim: plant.array(dim)[i] for dim, i in at.items() if dim != "arc"}
    if "arc" in at:
        place |= {
            "from": plant.array("origin")[at["arc"]],
            "to": plant.array("destination")[at["arc"]],
        }
    return place


def _plain(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    if math.isnan(value):
        return None
    if math.isinf(value):
        return math.copysign(NO_LIMIT, value)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
