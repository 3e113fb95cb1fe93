"""An instance as the rows of the workbook's sheets."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np

from blendcore.files.parsing.dates import labels, sort_of
from blendcore.files.parsing.headers import TOTAL
from blendcore.files.parsing.naming import choice, column_named
from blendcore.files.usual_values import usual
from blendcore.files.workbook import layout
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import ALL, CHOICES, SETTINGS, VERSION, Sheet, titles
from blendcore.instance.fields import FIELDS
from blendcore.instance.plant import Instance
from blendcore.instance.scope import TEXTS, same

Row = dict[str, Any]  # by column key; a blank cell has no entry


def sheet_rows(plant: Instance) -> dict[Sheet, list[Row]]:
    tanks = [{"tank": tank} for tank in plant.tanks]
    arcs = [{"origin": origin, "destination": destination} for origin, destination in plant.arcs]
    kinds = [titles(CHOICES["kind"])[kind] for kind in plant.data["kind"].values]
    typed = [row | {"kind": kind} for row, kind in zip(tanks, kinds, strict=True)]
    return {
        layout.ABOUT: about_rows(plant),
        layout.PERIODS: _periods(plant),
        layout.QUALITIES: _listed(
            plant, layout.QUALITIES, [{"quality": q} for q in plant.qualities]
        ),
        layout.TANKS: _listed(plant, layout.TANKS, typed),
        layout.CONNECTIONS: _listed(plant, layout.CONNECTIONS, arcs),
        layout.ASSAYS: list(_assays(plant)),
        layout.SPECS: list(_specs(plant)),
        layout.ARRIVALS: list(_amounts(plant, "arrival", "arrival")),
        layout.DEMANDS: list(_amounts(plant, "min_demand", "max_demand")),
        layout.TANK_CHANGES: list(_changes(plant, layout.TANK_CHANGES, layout.TANKS, tanks)),
        layout.CONNECTION_CHANGES: list(
            _changes(plant, layout.CONNECTION_CHANGES, layout.CONNECTIONS, arcs)
        ),
    }


def unit_of(column: Column, plant: Instance) -> str:
    money, amount = " ".join(plant.currency.split()), " ".join(plant.amount_unit.split())
    rate = f"{money}/{amount or 'unit'}" if money else ""
    return {"amount": amount, "money": money, "money per amount": rate}.get(column.unit, "")


def about_rows(plant: Instance) -> list[Row]:
    values = {"version": VERSION} | {name: getattr(plant, name) for name in TEXTS}
    return [{"setting": title, "value": values.get(key)} for key, title in titles(SETTINGS).items()]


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


def _listed(plant: Instance, sheet: Sheet, places: list[Row]) -> list[Row]:
    rows, kinds = [dict(place) for place in places], plant.data["kind"].values
    for column in sheet.values:
        name, values = column.key, usual(plant, column.key)
        for i, value in enumerate(values.tolist()):
            expected = column.need == "required" or (column.need == "usual" and value != "")
            expected = expected and (
                "tank" not in FIELDS[name].dims or kinds[i] in FIELDS[name].kinds
            )
            if expected or not same(value, FIELDS[name].default):
                rows[i][name] = titles(CHOICES[name])[value] if name in CHOICES else value
    return rows


def _pairs(plant: Instance) -> Iterator[tuple[tuple[int, int], Row]]:
    qualities = list(zip(plant.qualities, plant.unit.values, strict=True))
    for n, tank in enumerate(plant.tanks):
        for q, (quality, unit) in enumerate(qualities):
            yield (q, n), {"tank": tank, "quality": quality, "shown_unit": unit or None}


def _assays(plant: Instance) -> Iterator[Row]:
    values = plant.opening_quality.values
    for index, place in _pairs(plant):
        if not math.isnan(values[index]):
            yield place | {"opening_quality": values.item(index)}


def _specs(plant: Instance) -> Iterator[Row]:
    values = {name: plant.data[name].values for name in ("spec_min", "spec_max")}
    bases = {name: usual(plant, name) for name in values}
    for index, place in _pairs(plant):
        base = {name: table.item(index) for name, table in bases.items()}
        if limits := {name: value for name, value in base.items() if math.isfinite(value)}:
            yield place | limits
        series = {name: table[index] for name, table in values.items()}
        yield from (place | row for row in _exceptions(plant, series, base))


def _amounts(plant: Instance, least: str, most: str) -> Iterator[Row]:
    """One row for a tank whose amounts never change, and otherwise a row for each period."""
    periods = plant.periods
    lows, highs = plant.data[least].values.tolist(), plant.data[most].values.tolist()
    for tank, low, high in zip(plant.tanks, lows, highs, strict=True):
        rows = [
            {"tank": tank, "period": period, least: a} | ({most: b} if b != a else {})
            for period, a, b in zip(periods, low, high, strict=True)
            if a or b
        ]
        if rows and len(periods) > 1 and len(set(zip(low, high, strict=True))) == 1:
            rows = [rows[0] | _span(plant, 0, len(periods) - 1)]
        yield from rows


def _changes(plant: Instance, sheet: Sheet, home: Sheet, places: list[Row]) -> Iterator[Row]:
    values = {column.key: plant.data[column.key].values for column in sheet.values}
    bases = {name: np.full(len(places), FIELDS[name].default) for name in values}
    bases |= {o.key: usual(plant, o.key) for o in home.values if o.key in values}
    for i, place in enumerate(places):
        series = {name: table[i] for name, table in values.items()}
        base = {name: table.item(i) for name, table in bases.items()}
        yield from (place | row for row in _exceptions(plant, series, base))


def _exceptions(plant: Instance, series: dict[str, np.ndarray], base: Row) -> Iterator[Row]:
    """A row for each run of periods in which some fields leave their base value."""
    runs: dict[tuple[int, int], Row] = defaultdict(dict)
    for name, values in series.items():
        changed = np.flatnonzero(~same(values, base[name])).tolist()
        steps = [(t - i, values.item(t), t) for i, t in enumerate(changed)]
        for (_, value), run in groupby(steps, lambda step: step[:2]):
            periods = [step[2] for step in run]
            runs[periods[0], periods[-1]][name] = value
    for (first, last), row in sorted(runs.items()):
        yield _span(plant, first, last) | row


def _span(plant: Instance, first: int, last: int) -> Row:
    periods = plant.data["period"].values
    if first == last:
        return {"period": periods[first]}
    if last - first + 1 == len(periods) and not any(choice(str(t), "period") for t in periods):
        return {"period": ALL}
    return {"period": periods[first], "last": periods[last]}
