"""A whole plant from a few names and figures, with the usual connections. None is a blank."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import inf, nan

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.fields import Kind
from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Instance
from blendcore.instance.validation import validate

LEAST_DAYS, MOST_DAYS = 2, 366  # a tank is filled on one day, and drawn on a later one
_RULES_BY_NAME = {
    "rvp": r"\b(rvp|pvr|dvpe|vapou?r pressure)\b",
    "viscosity": r"\bviscosi(ty|dad)\b(?! index)",
    "flash point": r"\bflash\b",
    "pour point": r"\bpour\b",
}


@dataclass(frozen=True)
class Component:
    """With neither `stock` nor `per_day`, as much is bought as is needed."""

    name: str
    qualities: Mapping[str, float] = field(default_factory=dict)
    cost: float | None = None
    stock: float | None = None
    per_day: float | None = None


@dataclass(frozen=True)
class Tank:
    name: str
    capacity: float | None = None


@dataclass(frozen=True)
class Grade:
    """What is made of it is kept, and lifted on the last day. `least` and `most` limit that."""

    name: str
    price: float | None = None
    least: float | None = None
    most: float | None = None
    specs: Mapping[str, tuple[float | None, float | None]] = field(default_factory=dict)


@dataclass(frozen=True)
class Outline:
    components: Sequence[Component]
    tanks: Sequence[Tank]
    grades: Sequence[Grade]
    units: Mapping[str, str]  # of each quality
    days: int
    line_capacity: float | None = None
    name: str = ""
    amount_unit: str = ""
    currency: str = ""

    @property
    def names(self) -> list[str]:
        return [part.name for parts in (self.components, self.tanks, self.grades) for part in parts]


def names_in(text: str) -> list[str]:
    """The names in a typed or pasted list."""
    names = (" ".join(name.split()) for name in re.split(r"[,;\t\n]", text))
    return list(dict.fromkeys(filter(None, names)))


def blending_rule(quality: str) -> str:
    found = (rule for rule, words in _RULES_BY_NAME.items() if re.search(words, quality, re.I))
    return "linear" if re.search(r"\bindex\b", quality, re.I) else next(found, "linear")


def sketch(outline: Outline) -> Instance | None:
    """The plant as far as it is known, to be drawn. None until its parts have names."""
    return None if any(_naming_problems(outline)) else _instance(outline)


def plant_from(outline: Outline) -> Instance:
    if problems := [*_naming_problems(outline), *_figure_problems(outline)]:
        raise InputError(problems)
    plant = _instance(outline)
    validate(plant)
    return plant


def _naming_problems(outline: Outline) -> Iterator[Problem]:
    lists = {"Components": outline.components, "Tanks": outline.tanks, "Grades": outline.grades}
    for title, parts in lists.items():
        if not parts:
            yield Problem(title, "there are none. Name at least one.")
    counts = Counter(name.casefold() for name in outline.names)
    for name in {n.casefold(): n for n in outline.names if counts[n.casefold()] > 1}.values():
        yield Problem(quoted(name), "two parts of the plant have this name. Rename one of them.")


def _figure_problems(outline: Outline) -> Iterator[Problem]:
    if not LEAST_DAYS <= outline.days <= MOST_DAYS:
        yield Problem("Days", f"give a number from {LEAST_DAYS} to {MOST_DAYS}.")
    if outline.line_capacity == 0:
        yield Problem("Line capacity", "nothing can flow through 0. Leave it blank for no limit.")
    for tank in outline.tanks:
        if not tank.capacity:
            yield Problem(f"Tank {quoted(tank.name)}", "it has no capacity. Give one above 0.")
    for grade in outline.grades:
        for what in _grade_faults(grade, outline.components):
            yield Problem(f"Grade {quoted(grade.name)}", what)


def _grade_faults(grade: Grade, components: Sequence[Component]) -> Iterator[str]:
    if grade.price is None and not grade.least:
        yield "none of it would be made. Give a price, or an amount that must be sold."
    if _or(grade.least, 0) > _or(grade.most, inf):
        yield '"Must sell" is more than "Can sell". Mend one of them.'
    for quality, (low, high) in grade.specs.items():
        values = [component.qualities[quality] for component in components]
        if values and (_or(low, -inf) > max(values) or _or(high, inf) < min(values)):
            yield (
                f"no blend meets its spec of {quoted(quality)}, as the components range from "
                f"{min(values):,.12g} to {max(values):,.12g}. Check the spec and its unit."
            )


def _or(value: float | None, blank: float) -> float:
    return blank if value is None else value


def _instance(outline: Outline) -> Instance:
    components, tanks, grades = outline.components, outline.tanks, outline.grades
    qualities = list(outline.units)
    kinds = (
        [Kind.SUPPLY] * len(components) + [Kind.BLEND] * len(tanks) + [Kind.DEMAND] * len(grades)
    )
    lines = [(a.name, b.name) for a, b in product(components, tanks)]
    lines += [(a.name, b.name) for a, b in product(tanks, grades)]
    plant = Instance.create(
        dict(zip(outline.names, kinds, strict=True)),
        lines,
        range(1, outline.days + 1),
        qualities,
        name=outline.name,
        amount_unit=outline.amount_unit,
        currency=outline.currency,
        period_name="day",
        unit=list(outline.units.values()),
        rule=[blending_rule(quality) for quality in qualities],
        max_flow=_or(outline.line_capacity, inf),
    )
    values: dict[str, np.ndarray] = {}

    def of(name: str) -> np.ndarray:
        return values.setdefault(name, plant.array(name).copy())

    for at, component in enumerate(components):
        as_needed = component.stock is None and component.per_day is None
        of("cost")[at] = _or(component.cost, 0)
        of("opening")[at] = _or(component.stock, 0)
        of("max_purchase")[at] = inf if as_needed else _or(component.per_day, 0)
        of("max_level")[at] = 0 if as_needed else inf
        of("opening_quality")[:, at] = [component.qualities.get(q, nan) for q in qualities]
    for at, tank in enumerate(tanks, len(components)):
        of("max_level")[at] = _or(tank.capacity, inf)
    for at, grade in enumerate(grades, len(components) + len(tanks)):
        of("price")[at] = _or(grade.price, 0)
        of("max_level")[at, -1] = 0  # a grade earns as it is made, so none may be left unsold
        of("min_demand")[at, -1] = _or(grade.least, 0)
        of("max_demand")[at, -1] = _or(grade.most, inf)
        for quality, (low, high) in grade.specs.items():
            of("spec_min")[qualities.index(quality), at] = _or(low, -inf)
            of("spec_max")[qualities.index(quality), at] = _or(high, inf)
    return plant.replace(**values)
