"""An instance as the rows of the workbook's sheets."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, product
from typing import Any

import numpy as np

from blendcore.files.parsing.dates import labels, sort_of
from blendcore.files.parsing.headers import TOTAL
from blendcore.files.parsing.naming import choice, column_named
from blendcore.files.usual_values import usual
from blendcore.files.workbook import layout
from blendcore.files.workbook.columns import OPTIONAL_PERIOD, Column, place_columns
from blendcore.files.workbook.layout import ALL, CHOICES, PLAN_COLUMNS, SETTINGS, Sheet, titles
from blendcore.instance.fields import FIELDS, TABLES, VERSION, keys_of
from blendcore.instance.plant import Instance
from blendcore.instance.scope import TEXTS, is_set, same

Row = dict[str, Any]  # by column key; a blank cell has no entry


def sheet_rows(plant: Instance, version: int = VERSION) -> dict[Sheet, list[Row]]:
    """The rows of every sheet that this version of the workbook has."""
    special = {
        layout.ABOUT: about_rows(plant, version),
        layout.ARRIVALS: list(_amounts(plant, "arrival", "arrival")),
        layout.DEMANDS: list(_amounts(plant, "min_demand", "max_demand")),
    }
    return {
        sheet: special[sheet] if sheet in special else _rows(plant, sheet)
        for sheet in layout.SHEETS
        if sheet.since <= version
    }


def unit_of(column: Column, plant: Instance) -> str:
    money, amount = " ".join(plant.currency.split()), " ".join(plant.amount_unit.split())
    rate = f"{money}/{amount or 'unit'}" if money else ""
    units = {"amount": amount, "money": money, "money per amount": rate}
    if column.unit == "time" and not is_set(plant, "period_length").any():
        return "" if column.key == "period_length" else "periods"
    return units.get(column.unit, "")


def about_rows(plant: Instance, version: int) -> list[Row]:
    values = {"version": version} | {name: getattr(plant, name) for name in TEXTS}
    values |= {n: _shown(plant, n, plant.array(n).item()) for n in PLAN_COLUMNS if is_set(plant, n)}
    return [
        {"key": key, "setting": title, "value": values.get(key)}
        for key, title in titles(SETTINGS).items()
        if key not in FIELDS or FIELDS[key].since <= version
    ]


def _rows(plant: Instance, sheet: Sheet) -> list[Row]:
    return _listed(plant, sheet) if sheet.lists else list(_keyed(plant, sheet))


def _shown(plant: Instance, name: str, value: Any) -> Any:
    """A value as a cell holds it."""
    if name in CHOICES:
        return titles(CHOICES[name]).get(value, value)
    if FIELDS[name].refers == "period":
        return next((period for period in plant.periods if str(period) == value), value)
    return value


def _places(plant: Instance, axis: str) -> list[Row]:
    """The cells that name each position along an axis."""
    if axis == "arc":
        return [{"origin": origin, "destination": to} for origin, to in plant.arcs]
    if axis == "quality":
        pairs = zip(plant.qualities, plant.array("unit"), strict=True)
        return [{"quality": quality, "shown_unit": unit or None} for quality, unit in pairs]
    if axis not in TABLES:
        return [{axis: label} for label in plant.array(axis)]
    keys = list(zip(place_columns(axis), keys_of(axis), strict=True))
    return [
        {o.key: _shown(plant, key.name, plant.array(key.name).item(i)) for o, key in keys}
        for i in plant.array(axis)
    ]


def _base(plant: Instance, name: str) -> np.ndarray:
    """The value for all periods. A blank cannot replace it, so it is blank if any period is."""
    field = FIELDS[name]
    if field.dims == ("period",):
        return plant.array(name)
    blank = field.default in ("", False) and not isinstance(field.default, float)
    if "period" in field.dims and (blank or field.default != field.default):
        return np.where(is_set(plant, name).all(axis=-1), usual(plant, name), field.default)
    return usual(plant, name)


def _periods(plant: Instance) -> list[Row]:
    """Labels that the reader would change, or would query, are given their type."""
    periods: list[Any] = plant.periods
    sorts = set(map(sort_of, periods))
    plain = (
        len(sorts) == 1
        and (sorts == {"text"} or periods == sorted(periods))
        and all(labels(str(label)) == {"": label} for label in periods)
        and not any(TOTAL.fullmatch(str(label)) for label in periods)
        and not any(column_named(str(label), layout.PERIODS) for label in periods)
    )
    return [
        {"period": label}
        | ({} if plain else {"label_type": "text" if isinstance(label, str) else "number"})
        for label in periods
    ]


def _listed(plant: Instance, sheet: Sheet) -> list[Row]:
    axis, kinds = sheet.lists, plant.array("kind")
    if axis in TABLES:
        rows: list[Row] = [{} for _ in plant.array(axis)]
    else:
        rows = _periods(plant) if axis == "period" else _places(plant, axis)
    for row, kind in zip(rows, kinds if axis == "tank" else (), strict=False):
        row["kind"] = titles(CHOICES["kind"])[kind]
    for column in sheet.values:
        field = FIELDS[column.key]
        for i, value in enumerate(_base(plant, field.name).tolist()):
            figure = isinstance(value, float) and math.isfinite(value)
            expected = column.need == "required" or (column.need == "usual" and figure)
            expected = expected and (axis != "tank" or kinds[i] in field.kinds)
            if expected or not same(value, field.default):
                rows[i][field.name] = _shown(plant, field.name, value)
    return rows


def _keyed(plant: Instance, sheet: Sheet) -> Iterator[Row]:
    """For each place, a row for all periods where the sheet takes one, and then the exceptions."""
    fields = [FIELDS[column.key] for column in sheet.values]
    listed = {o.key for o in layout.LIST_OF[sheet.axes[0]].values}
    dated = "period" in fields[0].dims
    with_base = not dated or OPTIONAL_PERIOD in sheet.columns
    used = [field for field in fields if is_set(plant, field.name).any()]
    bases = {f.name: _base(plant, f.name) for f in used if with_base or f.name in listed}
    places = [list(enumerate(_places(plant, axis))) for axis in sheet.axes] if used else [[]]
    for entry in product(*places):
        index = tuple(position for position, _ in reversed(entry))
        place = {key: value for _, cells in entry for key, value in cells.items()}
        base = {f.name: bases[f.name].item(index) if f.name in bases else f.default for f in used}
        given = {n: _shown(plant, n, v) for n, v in base.items() if not same(v, FIELDS[n].default)}
        if with_base and given:
            yield place | given
        if dated:
            series = {name: plant.array(name)[index] for name in base}
            yield from (place | row for row in _exceptions(plant, series, base))


def _amounts(plant: Instance, least: str, most: str) -> Iterator[Row]:
    """One row for a tank whose amounts never change, and otherwise a row for each period."""
    periods = plant.periods
    lows, highs = plant.array(least).tolist(), plant.array(most).tolist()
    for tank, low, high in zip(plant.tanks, lows, highs, strict=True):
        rows = [
            {"tank": tank, "period": period, least: a} | ({most: b} if b != a else {})
            for period, a, b in zip(periods, low, high, strict=True)
            if a or b
        ]
        if rows and len(periods) > 1 and len(set(zip(low, high, strict=True))) == 1:
            rows = [rows[0] | _span(plant, 0, len(periods) - 1)]
        yield from rows


def _exceptions(plant: Instance, series: dict[str, np.ndarray], base: Row) -> Iterator[Row]:
    """A row for each run of periods in which some fields leave their base value."""
    runs: dict[tuple[int, int], Row] = defaultdict(dict)
    for name, values in series.items():
        changed = np.flatnonzero(~same(values, base[name])).tolist()
        steps = [(t - i, values.item(t), t) for i, t in enumerate(changed)]
        for (_, value), run in groupby(steps, lambda step: step[:2]):
            periods = [step[2] for step in run]
            runs[periods[0], periods[-1]][name] = _shown(plant, name, value)
    for (first, last), row in sorted(runs.items()):
        yield _span(plant, first, last) | row


def _span(plant: Instance, first: int, last: int) -> Row:
    periods = plant.array("period")
    if first == last:
        return {"period": periods[first]}
    if last - first + 1 == len(periods) and not any(choice(str(t), "period") for t in periods):
        return {"period": ALL}
    return {"period": periods[first], "last": periods[last]}
