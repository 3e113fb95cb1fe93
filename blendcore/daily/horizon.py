"""Moving the horizon: every field with periods loses the past, and is continued at the end."""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence
from enum import StrEnum
from math import isnan

import numpy as np

from blendcore.daily.cycles import continuation, cycle_lengths
from blendcore.instance.fields import FIELDS, Field
from blendcore.instance.plant import Instance, Period
from blendcore.instance.scope import same

_TRADE = ("arrival", "min_demand", "max_demand")  # these come in lumps, so the last is no guide
_BY_PERIOD = [name for name, field in FIELDS.items() if "period" in field.dims]


class Fill(StrEnum):
    """What the added periods are filled with."""

    PATTERN = "pattern"  # what repeats goes on; else the last period, or the average of trade
    LAST = "last"
    IDLE = "idle"  # as PATTERN, without arrivals and demands


def moved(
    plant: Instance, drop: int, added: Sequence[Period], fill: Fill = Fill.PATTERN
) -> tuple[Instance, list[str]]:
    """The plant without its first periods and with the added ones, and what those were given."""
    size = len(plant.periods)
    data = plant.data.isel(period=[*range(drop, size), *[size - 1] * len(added)])
    data = data.assign_coords(period=np.array([*plant.periods[drop:], *added], dtype=object))
    values = {name: plant.array(name)[..., drop:] for name in _BY_PERIOD}
    told: dict[str, list[str]] = defaultdict(list)
    if added:
        lengths = _continued(plant, ["period_length"], len(added), fill, np.ones(0))[0][0, 0]
        for family in _families():
            tails, ways = _continued(plant, family, len(added), fill, lengths)
            for name, tail in zip(family, tails.swapaxes(0, 1), strict=True):
                tail = tail.reshape(*values[name].shape[:-1], len(added))
                values[name] = np.concatenate([values[name], tail], axis=-1)
            for way in ways:
                told[way].append(FIELDS[family[0]].label)
    notes = [f"{way}: {', '.join(dict.fromkeys(names))}." for way, names in told.items()]
    return dataclasses.replace(plant, data=data).replace(**values), notes


def _families() -> list[list[str]]:
    """A least and its most are continued together, so that they cannot cross."""
    most = {
        name: FIELDS[name].at_most
        for name in _BY_PERIOD
        if FIELDS[name].at_most and FIELDS[name].limit == "min"
    }
    return [
        [name, most[name]] if name in most else [name]
        for name in _BY_PERIOD
        if name not in most.values()
    ]


def _is_event(field: Field) -> bool:
    """An outage or a decision, which is about its own period alone."""
    unset = isinstance(field.default, float) and isnan(field.default)
    return field.default is False or (unset and field.unit == "amount")


def _continued(
    plant: Instance, family: list[str], count: int, fill: Fill, lengths: np.ndarray
) -> tuple[np.ndarray, list[str]]:
    """The new values over (place, field, period), and the ways in which they were found."""
    size, field = len(plant.periods), FIELDS[family[0]]
    series = np.stack([plant.array(name).reshape(-1, size) for name in family], axis=1)
    cycles = cycle_lengths(series)
    if fill == Fill.LAST:
        cycles[cycles > 1] = 0
    tails = np.take_along_axis(series, continuation(size, cycles, count)[:, None], axis=-1)
    noun = plant.period_name or "period"
    if field.name in _TRADE and fill == Fill.IDLE:
        return np.zeros_like(tails), ["Left empty"] if series.any() else []
    ways = [f"Continued in a cycle of {cycle} periods" for cycle in np.unique(cycles[cycles > 1])]
    if (irregular := cycles == 0).any():
        if _is_event(field):
            tails[irregular] = field.default
            if not same(series[irregular][..., -1], field.default).all():
                ways.append(f"Ended with the old last {noun}")
        elif field.name in _TRADE and fill == Fill.PATTERN:
            rate = series[irregular].sum(axis=-1, keepdims=True) / plant.period_length.values.sum()
            tails[irregular] = rate * lengths
            ways.append("At the old plan's average, as they follow no cycle")
        else:
            ways.append(f"As in the old last {noun}")
    return tails, ways
