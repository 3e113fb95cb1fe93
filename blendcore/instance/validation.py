"""The rules that an instance's values must keep before it is solved."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.fields import FIELDS, Kind, Rule
from blendcore.instance.indices import domain_problem
from blendcore.instance.phrases import (
    FIELD_WORDS,
    KIND_WORDS,
    capitalised,
    periods_text,
    place_text,
    value_text,
)
from blendcore.instance.plant import Instance
from blendcore.instance.scope import (
    KINDS,
    LARGEST_NUMBER,
    MOST_PROBLEMS,
    TEXTS,
    applies,
    capped,
    check_dimensions,
    same,
)
from blendcore.instance.structure import structure_problems, text_problem

_NUMBERS = [name for name, field in FIELDS.items() if isinstance(field.default, float)]
_SIGNED = {
    *("cost", "price", "unit_cost", "purchase_premium", "holding_cost", "closing_value"),
    *(name for name in _NUMBERS if "quality" in FIELDS[name].dims),
}
_ORDERED = (
    ("min_level", "max_level"),
    ("min_demand", "max_demand"),
    ("min_flow", "max_flow"),
    ("spec_min", "spec_max"),
    ("range_min", "range_max"),
    ("fixed_flow", "max_flow"),
    ("fixed_purchase", "max_purchase"),
    ("fixed_withdrawal", "max_demand"),
)


@dataclass(frozen=True)
class Flaw:
    """A broken rule. `index` is in the dimensions of `fields[0]`; other fields take part in it."""

    fields: tuple[str, ...]
    index: tuple[int, ...]
    place: str
    what: str


def validate(instance: Instance) -> None:
    """Raise `InputError` with everything that is wrong with the instance."""
    tanks = list(zip(instance.tanks, instance.data["kind"].values, strict=True))
    check_dimensions(len(tanks), len(instance.arcs), len(instance.periods), len(instance.qualities))
    problems = list(structure_problems(tanks, instance.arcs, instance.periods, instance.qualities))
    for name in TEXTS:
        if what := text_problem(getattr(instance, name)):
            problems.append(Problem(f"The {name.replace('_', ' ')}", what))
    if instance.tanks and instance.periods:
        problems += [Problem(capitalised(flaw.place), flaw.what) for flaw in flaws(instance)]
    if problems:
        raise InputError(capped(problems))


def flaws(plant: Instance) -> Iterator[Flaw]:
    """The broken rules, each with its position, so that a reader can name the cell."""
    checks = (_numbers, _scope, _order, _fixed, _rules, _density, _sources, _domains)
    return islice(chain.from_iterable(check(plant) for check in checks), 2 * MOST_PROBLEMS)


def _where(
    plant: Instance, broken: np.ndarray, fields: tuple[str, ...], what: str
) -> Iterator[Flaw]:
    """A flaw for each place and run of like periods; `what` is filled with the fields' values."""
    if not broken.any():
        return
    dims = FIELDS[fields[0]].dims
    values = [plant.data[name].values for name in fields]
    continues = np.zeros(broken.shape, dtype=bool)
    if "period" in dims:
        continues[..., 1:] = broken[..., 1:] & broken[..., :-1]
        for table in values:
            continues[..., 1:] &= same(table[..., 1:], table[..., :-1])
    for found in np.argwhere(broken & ~continues):
        index = tuple(found.tolist())
        place = place_text(plant, dims, index)
        if "period" in dims:
            length = 1 + int(np.cumprod(continues[index[:-1]][index[-1] + 1 :]).sum())
            place = f"{place} {periods_text(plant, range(index[-1], index[-1] + length))}".strip()
        yield Flaw(fields, index, place, what.format(*(value_text(v.item(index)) for v in values)))


def _numbers(plant: Instance) -> Iterator[Flaw]:
    for name in _NUMBERS:
        values, word = plant.data[name].values, FIELD_WORDS[name]
        given = ~same(values, FIELDS[name].default)
        unusable = given & ~np.isfinite(values)
        if name == "max_demand":
            unusable &= values != np.inf
        if name == "max_flow":
            unusable |= ~given
        yield from _where(plant, unusable, (name,), f"the {word} needs a number. Give one.")
        huge = np.isfinite(values) & (np.abs(values) >= LARGEST_NUMBER)
        what = f"the {word} ({{}}) is too large to solve with. Keep it below 1e15."
        yield from _where(plant, huge, (name,), what)
        if name not in _SIGNED:
            what = f"the {word} ({{}}) is negative. Give 0 or more."
            yield from _where(plant, (values < 0) & ~unusable, (name,), what)


def _scope(plant: Instance) -> Iterator[Flaw]:
    for name, kinds in KINDS.items():
        stray = ~applies(plant, name) & ~same(plant.data[name].values, FIELDS[name].default)
        word = "quality value" if name == "opening_quality" else FIELD_WORDS[name]
        owners = " and ".join(KIND_WORDS[kind] for kind in kinds)
        what = (
            f"the {word} ({{}}) is for {owners} tanks only. Remove it, or change the tank's type."
        )
        yield from _where(plant, stray, (name,), what)


def _order(plant: Instance) -> Iterator[Flaw]:
    for low, high in _ORDERED:
        what = (
            f"the {FIELD_WORDS[low]} ({{}}) is above the {FIELD_WORDS[high]} ({{}}). "
            "Lower the first or raise the second."
        )
        least, most = plant.data[low].values, plant.data[high].values
        already_reported = ~applies(plant, low) | ((most < 0) & (high not in _SIGNED))
        yield from _where(plant, (least > most) & ~already_reported, (low, high), what)
    room = plant.max_level.values[:, -1]
    what = "the closing target ({}) is above the max stock of the last period. Lower the target."
    yield from _where(plant, plant.closing_target.values > room.clip(0), ("closing_target",), what)


def _fixed(plant: Instance) -> Iterator[Flaw]:
    flow = plant.fixed_flow.values
    what = "the fixed flow ({}) is below the min flow ({}). Raise it, or give 0 to forbid the flow."
    short = (flow > 0) & (flow < plant.min_flow.values)
    yield from _where(plant, short, ("fixed_flow", "min_flow"), what)
    out = dict(zip(plant.tanks, plant.tank_outage.values, strict=True))
    closed = plant.arc_outage.values.copy()
    for arc, (origin, destination) in enumerate(plant.arcs):
        closed[arc] |= out.get(origin, False) | out.get(destination, False)
    what = "the fixed flow ({}) falls in an outage. Move the transfer or the outage."
    yield from _where(plant, (flow > 0) & closed, ("fixed_flow",), what)


def _rules(plant: Instance) -> Iterator[Flaw]:
    rule, exponent = plant.rule.values, plant.exponent.values
    what = f"there is no blending rule {{}}. Choose one of: {', '.join(Rule)}."
    yield from _where(plant, _each(rule, lambda r: r not in list(Rule)), ("rule",), what)
    power = _each(rule, lambda r: r == Rule.POWER)
    what = "the power rule needs an exponent other than 0. Give one, such as 1.25."
    yield from _where(plant, power & (np.nan_to_num(exponent) == 0), ("exponent", "rule"), what)
    what = 'the exponent ({}) is for the rule "power" only. Remove it, or choose that rule.'
    yield from _where(plant, ~power & ~np.isnan(exponent), ("exponent", "rule"), what)
    what = "the unit {} cannot be used. Give a short plain text."
    yield from _where(plant, _each(plant.unit.values, text_problem), ("unit",), what)


def _each(values: np.ndarray, test: Callable[[str], object]) -> np.ndarray:
    return np.array([bool(test(value)) for value in values], dtype=bool)


def _density(plant: Instance) -> Iterator[Flaw]:
    density, by_mass = plant.is_density.values, plant.by_mass.values
    what = "another quality is already the density. Mark only one."
    yield from _where(plant, density & (density.cumsum() > 1), ("is_density",), what)
    curved = _each(plant.rule.values, lambda rule: rule != Rule.LINEAR)
    what = "a density blends linearly and by volume. Clear its rule and its blending by mass."
    yield from _where(plant, density & (by_mass | curved), ("is_density",), what)
    what = "blending by mass needs a density. Add that quality, and mark it as the density."
    yield from _where(plant, by_mass & ~density.any(), ("by_mass",), what)
    weightless = density[:, None] & sources(plant) & (plant.opening_quality.values <= 0)
    what = "the density ({}) must be above 0. Give it as mass per volume."
    yield from _where(plant, weightless, ("opening_quality",), what)


def sources(plant: Instance) -> np.ndarray:
    """True for the tanks that bring a quality in: supplies, and blending tanks with stock."""
    kind = plant.data["kind"].values
    return (kind == Kind.SUPPLY.value) | ((kind == Kind.BLEND.value) & (plant.opening.values > 0))


def _sources(plant: Instance) -> Iterator[Flaw]:
    field, values, used = ("opening_quality",), plant.opening_quality.values, sources(plant)
    what = "no value is given. Give one for each supply and each blending tank with opening stock."
    yield from _where(plant, used & np.isnan(values), field, what)
    outside = (values < plant.range_min.values[:, None]) | (
        values > plant.range_max.values[:, None]
    )
    what = "the value ({}) is outside the quality's range. Correct it, or widen the range."
    yield from _where(plant, used & outside, field, what)


def _domains(plant: Instance) -> Iterator[Flaw]:
    """Every figure of a quality must have a blending index."""
    rules = zip(plant.rule.values, plant.exponent.values, plant.unit.values, strict=True)
    for q, (rule, exponent, unit) in enumerate(rules):
        unusable = rule == Rule.POWER and not (np.isfinite(exponent) and exponent)
        if rule == Rule.LINEAR or rule not in list(Rule) or unusable or text_problem(unit):
            continue
        for name in ("opening_quality", "spec_min", "spec_max", "range_min", "range_max"):
            values = plant.data[name].values
            checked = np.zeros(values.shape, dtype=bool)
            checked[q] = sources(plant) if name == "opening_quality" else True
            for value in np.unique(values[checked & (np.abs(values) < LARGEST_NUMBER)]).tolist():
                if cause := domain_problem(rule, value, exponent, unit):
                    what = cause.replace("{", "{{").replace("}", "}}")
                    yield from _where(plant, checked & (values == value), (name,), what)
