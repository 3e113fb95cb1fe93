"""What differs between two instances, in a planner's words."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from blendcore.instance.fields import FIELDS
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

_NOUNS = {"tank": "Tank", "arc": "Connection", "quality": "Quality", "period": "Periods"}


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

    The name, the description and the order of tanks, connections and qualities do not count.
    """
    before, after = _positions(old), _positions(new)
    found = [*_membership(before, after), *_settings(old, new)]
    shared = {dim: [label for label in after[dim] if label in before[dim]] for dim in after}
    if shared["period"] != [label for label in before["period"] if label in after["period"]]:
        found.append(Difference("Periods", "reordered"))
    rows_before = {dim: [before[dim][label] for label in shared[dim]] for dim in shared}
    rows_after = {dim: [after[dim][label] for label in shared[dim]] for dim in shared}
    for name, field in FIELDS.items():
        if field.since > 1:
            continue
        was = old.data[name].values[np.ix_(*(rows_before[dim] for dim in field.dims))]
        now = new.data[name].values[np.ix_(*(rows_after[dim] for dim in field.dims))]
        found += _changes(new, name, was, now, rows_after)
    return found


def _positions(plant: Instance) -> dict[str, dict[Any, int]]:
    labels: dict[str, list[Any]] = {
        "tank": plant.tanks,
        "arc": plant.arcs,
        "quality": plant.qualities,
        "period": [str(period) for period in plant.periods],
    }
    return {dim: {label: i for i, label in enumerate(labels[dim])} for dim in labels}


def _membership(
    before: dict[str, dict[Any, int]], after: dict[str, dict[Any, int]]
) -> Iterator[Difference]:
    for dim, noun in _NOUNS.items():
        for change, here, there in (("removed", before, after), ("added", after, before)):
            labels = [label for label in here[dim] if label not in there[dim]]
            if dim == "period":
                names = [", ".join(labels)] if labels else []
            elif dim == "arc":
                names = [" to ".join(map(quoted, arc)) for arc in labels]
            else:
                names = [quoted(label) for label in labels]
            yield from (Difference(f"{noun} {name}", change) for name in names)


def _settings(old: Instance, new: Instance) -> Iterator[Difference]:
    for name in ("amount_unit", "currency", "period_name"):
        if getattr(old, name) != getattr(new, name):
            yield Difference("The plan", name, (), getattr(old, name), getattr(new, name))
    kinds = dict(zip(old.tanks, old.data["kind"].values, strict=True))
    for tank, kind in zip(new.tanks, new.data["kind"].values, strict=True):
        if (was := kinds.get(tank, kind)) != kind:
            yield Difference(f"Tank {quoted(tank)}", "type", (), KIND_WORDS[was], KIND_WORDS[kind])


def _changes(
    plant: Instance, name: str, was: np.ndarray, now: np.ndarray, rows: dict[str, list[int]]
) -> Iterator[Difference]:
    """A difference for each place and pair of values, with the periods that share that pair."""
    dims, labels = FIELDS[name].dims, plant.periods
    groups = defaultdict(list)
    for index in map(tuple, np.argwhere(~same(was, now)).tolist()):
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
