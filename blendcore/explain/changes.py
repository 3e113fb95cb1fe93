"""Changes to a plan's limits: read off a schedule, rounded, applied, and put into words."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from blendcore.explain.approaches import FIXED, waivable
from blendcore.explain.figures import during, figure, joined
from blendcore.explain.least_change import Eased, is_standing
from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import FIELD_WORDS, place_text, quoted, value_text
from blendcore.instance.plant import Instance
from blendcore.schedule.giveaway import giveaway

SPECS = ("spec_max", "spec_min")
_MOST_NAMED = 3
_FINDINGS = {"min_demand": "is short by {}", "arrival": "receives {} too much"}


@dataclass(frozen=True)
class Change:
    """A field gets a new value at one place. `periods` is empty for a field that has none, and
    `new` is NaN where something fixed is set free. `size` is in the terms of `Eased.size`."""

    field: str
    place: tuple[int, ...]
    periods: tuple[int, ...]
    old: Any
    new: Any
    size: float

    @property
    def cells(self) -> tuple:
        return (*self.place, list(self.periods)) if self.periods else self.place

    @property
    def is_sized(self) -> bool:
        """Whether it moves a limit, and could do so by more or less."""
        return self.field not in FIXED and FIELDS[self.field].waived is None

    def rounded(self, digits: int) -> "Change":
        """The new value on a grid that shows so many digits of the change, and never short."""
        if not self.is_sized or self.new == self.old:
            return self
        way = 1 if self.new > self.old else -1
        places = 0 if FIELDS[self.field].unit == "count" else _places(self.new - self.old, digits)
        if self.field in SPECS and places > _places(max(self.new, self.old, key=abs), digits + 1):
            places -= 1  # 94.63, and not 94.634
        new = round(way * math.ceil(way * self.new * 10.0**places - 1e-5) / 10.0**places, places)
        return replace(self, new=(new if self.field in SPECS else max(new, 0.0)) + 0.0)


def _places(value: float, digits: int) -> int:
    """The decimals that show so many significant digits."""
    return digits - 1 - math.floor(math.log10(abs(value)))


def needed(plant: Instance, eased: Eased) -> list[Change]:
    """The changes without which the eased schedule would not hold."""
    found: list[Change] = []
    for (field, way), moved in eased.moved.items():
        old = plant.array(field)
        new = (
            _delivered(plant, eased, field) if field in SPECS and moved.any() else old + way * moved
        )
        found += _grouped(
            field, way, old, new * (np.nan if field in FIXED else 1), eased.size[field, way]
        )
    return found


def waivers(plant: Instance, fields: Sequence[str]) -> list[Change]:
    """A change for each cell at which one of the fields could be waived."""
    return [
        Change(field, place, (), plant.array(field).item(place), FIELDS[field].waived, 1.0)
        for field in fields
        for place in map(tuple, np.argwhere(waivable(plant, field)).tolist())
    ]


def _delivered(plant: Instance, eased: Eased, field: str) -> np.ndarray:
    """Over (quality, tank, period): the limit that the worst reading just meets."""
    sign, limits = (1 if field == "spec_max" else -1), plant.array(field).copy()
    readings = giveaway(plant, eased.schedule)
    for row in readings[readings["side"] == field.removeprefix("spec_")].itertuples():
        q = plant.qualities.index(row.quality)
        cell = (q, plant.tanks.index(row.to), plant.periods.index(row.period))
        limits[cell] = sign * max(
            sign * limits[cell], sign * row.value + plant.array("spec_margin")[q]
        )
    return limits


def _grouped(
    field: str, way: int, old: np.ndarray, new: np.ndarray, eased: np.ndarray
) -> Iterator[Change]:
    """A standing limit gets one new value, from the first period that needs it to the last."""
    groups = defaultdict(list)
    for cell in map(tuple, np.argwhere((eased > 0) & (new != old)).tolist()):
        groups[(cell[:-1], old[cell]) if is_standing(field) else cell].append(cell)
    for cells in groups.values():
        top = max(cells, key=lambda cell: way * new[cell])
        place, periods = top, []
        if "period" in FIELDS[field].dims:
            place, span = top[:-1], range(cells[0][-1], cells[-1][-1] + 1)
            periods = [t for t in span if old[(*place, t)] == old[top]]
        yield Change(field, place, tuple(periods), *(float(x[top]) for x in (old, new, eased)))


def applied(plant: Instance, changes: Sequence[Change]) -> Instance:
    values = {change.field: plant.data[change.field].values.copy() for change in changes}
    for change in changes:
        values[change.field][change.cells] = change.new
    return plant.replace(**values)


def by_place(changes: Sequence[Change]) -> list[list[Change]]:
    """The changes of one field at one place together, the largest group first."""
    groups = defaultdict(list)
    for change in changes:
        groups[change.field, change.place].append(change)
    return sorted(groups.values(), key=lambda group: -sum(change.size for change in group))


def action(plant: Instance, changes: Sequence[Change]) -> str:
    """Such as `lowering the demand of "Premium" in week 2 from 5,000 to 3,800 bbl`."""
    groups = by_place(changes)
    named = [_action(plant, group) for group in groups[:_MOST_NAMED]]
    if (rest := len(groups) - _MOST_NAMED) > 0:
        named.append(f"making {rest} smaller change{'s' * (rest > 1)}")
    return joined(named)


def _action(plant: Instance, group: list[Change]) -> str:
    first, when = group[0], _when(plant, group)
    if first.field in FIXED:
        return f"freeing the {_subject(plant, first)}{when}"
    if not first.is_sized:
        if first.new == FIELDS[first.field].default:
            return f"clearing the {_subject(plant, first)}"
        column = quoted(FIELDS[first.field].titles.split("|")[0])
        place = place_text(plant, FIELDS[first.field].dims, first.place)
        return f"setting {column} to {value_text(first.new)} for {place}"
    unit = plant.amount_unit if FIELDS[first.field].unit == "amount" else ""
    unit = plant.unit.values[first.place[0]] if first.field in SPECS else unit
    start = (
        f"{'raising' if first.new > first.old else 'lowering'} the {_subject(plant, first)}{when}"
    )
    if len({(change.old, change.new) for change in group}) == 1:
        return f"{start} from {figure(first.old, '', 12)} to {figure(first.new, unit, 12)}"
    if is_standing(first.field):
        most = max(abs(change.new - change.old) for change in group)
        return f"{start} by up to {figure(most, unit)}"
    return f"{start} by {_total(plant, group)} in all"


def finding(plant: Instance, changes: Sequence[Change]) -> str:
    """What is wrong, where the changes show it: `"Premium" is short by 1,200 bbl in week 2.`"""
    clauses = []
    for group in by_place(changes):
        first = group[0]
        if first.field in _FINDINGS and first.new < first.old:
            what = _FINDINGS[first.field].format(_total(plant, group))
            clauses.append(f"{quoted(plant.tanks[first.place[0]])} {what}{_when(plant, group)}")
    if len(clauses) > _MOST_NAMED + 1:
        clauses[_MOST_NAMED:] = [f"{len(clauses) - _MOST_NAMED} more tanks are out by less"]
    return f"{joined(clauses)}." if clauses else ""


def _subject(plant: Instance, change: Change) -> str:
    if change.field in SPECS:
        quality, tank = plant.qualities[change.place[0]], plant.tanks[change.place[1]]
        side = "maximum" if change.field == "spec_max" else "minimum"
        return f"{quoted(quality)} {side} of {quoted(tank)}"
    place = place_text(plant, FIELDS[change.field].dims, change.place).removeprefix("tank ")
    return f"{FIELD_WORDS[change.field]} {'at' if change.field == 'arrival' else 'of'} {place}"


def _when(plant: Instance, group: list[Change]) -> str:
    return during(plant, {t for change in group for t in change.periods})


def _total(plant: Instance, group: list[Change]) -> str:
    return figure(sum(abs(change.new - change.old) for change in group), plant.amount_unit)
