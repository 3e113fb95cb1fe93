"""An instance as the data of the public JSON format."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from blendcore.files.json.layout import EXTRA, NO_LIMIT, TABLES, TANK_KEYS, VERSION, Table
from blendcore.files.usual_values import usual
from blendcore.instance.fields import FIELDS, Kind
from blendcore.instance.plant import Instance
from blendcore.instance.scope import TEXTS, same
from blendcore.instance.validation import sources


def document(plant: Instance) -> dict[str, Any]:
    """The public keys, and under `EXTRA` every value that differs from what those say."""
    data: dict[str, Any] = {key: plant.tanks_of(kind) for key, kind in TANK_KEYS.items()}
    data |= {"Q": plant.qualities, "T": plant.periods, "A": plant.arcs}
    public = _public_values(plant)
    for key, table in TABLES.items():
        data[key] = {}
        for index, label in _keys(plant, table):
            values = [_plain(public[name].item(index)) for name in table.fields]
            data[key][label] = values if len(values) > 1 else values[0]
    extra: dict[str, Any] = {"version": VERSION} | {name: getattr(plant, name) for name in TEXTS}
    if plant.tanks != data["S"] + data["B"] + data["D"]:
        extra["tank_order"] = plant.tanks
    rows = {name: list(_exceptions(plant, name, public.get(name))) for name in FIELDS}
    extra["values"] = {name: found for name, found in rows.items() if found}
    return data | {EXTRA: extra}


def _public_values(plant: Instance) -> dict[str, np.ndarray]:
    """Other programs need a number in every entry, so what is not set gets a harmless one."""
    public = {
        name: plant.data[name].values if "period" in table.dims else usual(plant, name)
        for table in TABLES.values()
        for name in table.fields
    }
    quality = public["opening_quality"]
    known = np.ma.masked_invalid(np.where(sources(plant), quality, np.nan))
    low, high = public["range_min"], public["range_max"]
    if known.size:
        low = np.where(np.isnan(low), np.fmin(known.min(axis=1).filled(0), high), low)
        high = np.where(np.isnan(high), np.fmax(known.max(axis=1).filled(0), low), high)
    unset = np.isnan(quality) & (plant.data["kind"].values == Kind.BLEND.value)
    quality = np.where(unset, low[:, None], quality)
    return public | {"range_min": low, "range_max": high, "opening_quality": quality}


def _keys(plant: Instance, table: Table) -> Iterator[tuple[tuple[int, ...], str]]:
    kinds = plant.data["kind"].values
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
    field, values = FIELDS[name], plant.data[name].values
    by_period = "period" in field.dims
    said: Any = field.default if public is None else public
    if public is not None and public.ndim < values.ndim:
        said = public[..., None]
    differs, periods = ~same(values, said), plant.periods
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
    if "arc" in at:
        return dict(zip(("from", "to"), plant.arcs[at["arc"]], strict=True))
    return {dim: plant.data[dim].values[i] for dim, i in at.items()}


def _plain(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    if math.isnan(value):
        return None
    if math.isinf(value):
        return math.copysign(NO_LIMIT, value)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
