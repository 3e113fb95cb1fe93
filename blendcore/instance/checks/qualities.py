"""Whether the qualities can be blended: their rules, the density, and every figure given."""

from collections.abc import Iterator

import numpy as np

from blendcore.instance.checks.flaw import Flaw, each, flaws_where
from blendcore.instance.fields import FIELDS, Field, Kind, Rule, fields_of
from blendcore.instance.indices import domain_problem, unit_problem
from blendcore.instance.plant import Instance
from blendcore.instance.scope import LARGEST_NUMBER
from blendcore.instance.structure import text_problem


def quality_flaws(plant: Instance) -> Iterator[Flaw]:
    for check in (_exponents, _temperatures, _density, _assays, _margins, _domains):
        yield from check(plant)


def sources(plant: Instance) -> np.ndarray:
    """True for the tanks that bring a quality in: supplies, and blending tanks with stock."""
    kind, stocked = plant.array("kind"), plant.array("opening") > 0
    return (kind == Kind.SUPPLY.value) | ((kind == Kind.BLEND.value) & stocked)


def derived(plant: Instance) -> np.ndarray:
    """True for the qualities that are worked out from others."""
    return each(plant.array("quality"), set(plant.array("term_quality")).__contains__)


def _exponents(plant: Instance) -> Iterator[Flaw]:
    fields, exponent = ("exponent", "rule"), plant.array("exponent")
    power = each(plant.array("rule"), lambda rule: rule == Rule.POWER)
    what = "the power rule needs an exponent other than 0. Give one, such as 1.25."
    yield from flaws_where(plant, power & (np.nan_to_num(exponent) == 0), fields, what)
    what = 'the exponent ({}) is for the rule "power" only. Remove it, or choose that rule.'
    yield from flaws_where(plant, ~power & ~np.isnan(exponent), fields, what)


def _temperatures(plant: Instance) -> Iterator[Flaw]:
    for q, (rule, unit) in enumerate(zip(plant.array("rule"), plant.array("unit"), strict=True)):
        if not text_problem(unit) and (what := unit_problem(rule, unit)):
            this = np.arange(len(plant.qualities)) == q
            yield from flaws_where(plant, this, ("unit", "rule"), what)


def _density(plant: Instance) -> Iterator[Flaw]:
    density, by_mass = plant.array("is_density"), plant.array("by_mass")
    what = "another quality is already the density. Mark only one."
    yield from flaws_where(plant, density & (density.cumsum() > 1), ("is_density",), what)
    curved = each(plant.array("rule"), lambda rule: rule != Rule.LINEAR)
    what = "a density blends linearly and by volume. Clear its rule and its blending by mass."
    yield from flaws_where(plant, density & (by_mass | curved), ("is_density",), what)
    what = "blending by mass needs a density. Add that quality, and mark it as the density."
    yield from flaws_where(plant, by_mass & ~density.any(), ("by_mass",), what)


def _assays(plant: Instance) -> Iterator[Flaw]:
    """The figures that say what some material is like."""
    lacking = sources(plant) & ~derived(plant)[:, None] & np.isnan(plant.array("opening_quality"))
    what = "no value is given. Give one for each supply and each blending tank with opening stock."
    yield from flaws_where(plant, lacking, ("opening_quality",), what)
    traits = (plant.array("range_min"), plant.array("range_max"), plant.array("is_density"))
    for field in fields_of("quality"):
        if field.unit != "quality" or field.limit or len(field.dims) == 1:
            continue
        values, used = plant.array(field.name), _counts(plant, field)
        which = _quality_of(plant, field)
        low, high, density = (trait[which] for trait in traits)
        tests = {
            "the quality is derived from others, so it takes no value ({}). Remove the value.": (
                derived(plant)[which] & ~np.isnan(values)
            ),
            "the density ({}) must be above 0. Give it as mass per volume.": (
                used & density & (values <= 0)
            ),
            "the value ({}) is outside the quality's range. Correct it, or widen the range.": (
                used & ((values < low) | (values > high))
            ),
        }
        for what, broken in tests.items():
            yield from flaws_where(plant, broken, (field.name,), what)


def _counts(plant: Instance, field: Field) -> np.ndarray:
    """An empty tank may have any quality."""
    return sources(plant) if field.name == "opening_quality" else np.array(True)


def _quality_of(plant: Instance, field: Field) -> np.ndarray:
    """The position of the quality that each of a field's values is about, or -1."""
    if "quality" in field.dims:
        shape = [-1 if dim == "quality" else 1 for dim in field.dims]
        return np.arange(len(plant.qualities)).reshape(shape)
    position = {name: q for q, name in enumerate(plant.qualities)}
    for other in fields_of(field.dims[0]) if field.dims else ():
        if other.refers == "quality":
            found = np.array([position.get(name, -1) for name in plant.array(other.name)], int)
            return found.reshape([-1] + [1] * (len(field.dims) - 1))
    return np.array(-1)


def _margins(plant: Instance) -> Iterator[Flaw]:
    margin = plant.array("spec_margin")[:, None, None]
    if not margin.any():
        return
    with np.errstate(invalid="ignore"):
        room = plant.array("spec_max") - plant.array("spec_min")
    what = (
        "the min spec ({}) and the max spec ({}) leave no room for the safety margin ({}) on both "
        "sides. Widen the spec, or lower the margin."
    )
    crossed = (room >= 0) & (room < 2 * margin * (1 - 1e-9))
    yield from flaws_where(plant, crossed, ("spec_min", "spec_max", "spec_margin"), what)


def _domains(plant: Instance) -> Iterator[Flaw]:
    """Every figure of a quality must have a blending index."""
    rules = zip(*map(plant.array, ("rule", "exponent", "unit", "spec_margin")), strict=True)
    figures = [f for f in FIELDS.values() if f.unit == "quality" and f.signed]
    for q, (rule, exponent, unit, margin) in enumerate(rules):
        unusable = rule == Rule.POWER and not (np.isfinite(exponent) and exponent)
        if rule == Rule.LINEAR or rule not in list(Rule) or unusable or text_problem(unit):
            continue
        for field in figures:
            values = plant.array(field.name)
            checked = (_quality_of(plant, field) == q) & _counts(plant, field)
            checked = checked & (np.abs(values) < LARGEST_NUMBER)
            inwards = {"min": 1, "max": -1}.get(field.limit, 0) * (margin if margin > 0 else 0)
            for value in np.unique(values[checked]).tolist():
                what = domain_problem(rule, value, exponent, unit)
                if not what and inwards:
                    moved = domain_problem(rule, value + inwards, exponent, unit)
                    what = moved and f"with the safety margin, {moved}"
                if what:
                    yield from flaws_where(plant, checked & (values == value), (field.name,), what)
