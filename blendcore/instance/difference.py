"""What differs between two instances, in a planner's words."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from blendcore.instance.fields import FIELDS, TABLES, Field, keys_of
from blendcore.instance.phrases import (
    FIELD_WORDS,
    KIND_WORDS,
    capitalised,
    periods_text,
    place_text,
    quoted,
    value_text,
)
from blendcore.instance.plant import Instance, Period
from blendcore.instance.scope import same


@dataclass(frozen=True)
class Difference:
    """One change. `field` is a name in `FIELDS`, or says what else changed, such as "added".

    `periods` is empty where the change holds throughout. `when` has them in words.
    """

    place: str
    field: str
    periods: tuple[Period, ...] = ()
    old: Any = None
    new: Any = None
    when: str = ""

    @property
    def label(self) -> str:
        """The field as the workbook calls it."""
        return FIELD_WORDS.get(self.field, self.field.replace("_", " "))

    def __str__(self) -> str:
        if self.old is None and self.new is None:
            return f"{self.place}: {self.label}."
        subject = f"{self.label} {self.when}".strip()
        return (
            f"{self.place}: {subject} goes from {value_text(self.old)} to {value_text(self.new)}."
        )


def differences(old: Instance, new: Instance) -> list[Difference]:
    """Places added or removed, then changed values of the places that both have.

    The name, the description and the order of tanks, connections, qualities and the rows of
    tables do not count.
    """
    before, after = _positions(old), _positions(new)
    found = [*_membership(old, new, before, after), *_settings(old, new)]
    shared = {dim: [label for label in after[dim] if label in before[dim]] for dim in after}
    if shared["period"] != [label for label in before["period"] if label in after["period"]]:
        found.append(Difference("Periods", "reordered"))
    rows_before = {dim: [before[dim][label] for label in shared[dim]] for dim in shared}
    rows_after = {dim: [after[dim][label] for label in shared[dim]] for dim in shared}
    axes = list(after)
    for field in sorted(FIELDS.values(), key=lambda field: _rank(field, axes)):
        was = _taken(old, field, rows_before)
        now = _taken(new, field, rows_after)
        found += _changes(new, field.name, was, now, rows_after)
    return found


def _rank(field: Field, axes: list[str]) -> int:
    """Changes are listed by the kind of place, with those of the whole plan first."""
    places = [dim for dim in field.dims if dim != "period"]
    return axes.index(places[-1]) if places else -1


def _taken(plant: Instance, field: Field, rows: dict[str, list[int]]) -> np.ndarray:
    values = plant.array(field.name)
    for axis, dim in enumerate(field.dims):
        values = values.take(np.array(rows[dim], dtype=int), axis)
    return values


def _positions(plant: Instance) -> dict[str, dict[Any, int]]:
    """Each place by its label. A table's row is known by its keys, or else by its number."""
    labels: dict[str, list[Any]] = {
        "tank": plant.tanks,
        "arc": plant.arcs,
        "quality": plant.qualities,
        "period": plant.labels("period"),
    }
    for axis in TABLES:
        keys = [plant.array(key.name) for key in keys_of(axis)] or [plant.array(axis)]
        labels[axis] = list(zip(*keys, strict=True))
    return {dim: {label: i for i, label in enumerate(labels[dim])} for dim in labels}


def _membership(
    old: Instance,
    new: Instance,
    before: dict[str, dict[Any, int]],
    after: dict[str, dict[Any, int]],
) -> Iterator[Difference]:
    sides = (("removed", old, before, after), ("added", new, after, before))
    for dim in after:
        for change, plant, here, there in sides:
            lone = {label: i for label, i in here[dim].items() if label not in there[dim]}
            if dim == "period":
                places = [f"periods {', '.join(lone)}"] if lone else []
            else:
                places = [place_text(plant, [dim], [i]) for i in lone.values()]
            yield from (Difference(capitalised(place), change) for place in places)


def _settings(old: Instance, new: Instance) -> Iterator[Difference]:
    for name in ("amount_unit", "currency", "period_name"):
        if getattr(old, name) != getattr(new, name):
            yield Difference("The plan", name, (), getattr(old, name), getattr(new, name))
    kinds = dict(zip(old.tanks, old.array("kind"), strict=True))
    for tank, kind in zip(new.tanks, new.array("kind"), strict=True):
        if (was := kinds.get(tank, kind)) != kind:
            yield Difference(f"Tank {quoted(tank)}", "type", (), KIND_WORDS[was], KIND_WORDS[kind])


def _changes(
    plant: Instance, name: str, was: np.ndarray, now: np.ndarray, rows: dict[str, list[int]]
) -> Iterator[Difference]:
    """A difference for each place and pair of values, with the periods that share that pair."""
    dims, labels = FIELDS[name].dims, plant.periods
    groups = defaultdict(list)
    for index in map(tuple, np.argwhere(np.logical_not(same(was, now))).tolist()):
        at = {dim: rows[dim][i] for dim, i in zip(dims, index, strict=True)}
        period = at.pop("period", None)
        pair = (was.item(index), now.item(index))
        groups[tuple(at.values()), repr(pair)].append((period, pair))
    for (place, _), members in groups.items():
        positions = [period for period, _ in members if period is not None]
        when = periods_text(plant, positions)
        periods = tuple(labels[t] for t in positions) if when else ()
        where = capitalised(place_text(plant, dims, place))
        yield Difference(where, name, periods, *members[0][1], when)
