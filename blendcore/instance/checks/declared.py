"""What follows from each field's declaration alone."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from blendcore.instance.checks.flaw import Flaw, each, flaws_where
from blendcore.instance.fields import FIELDS, TABLES, Field, Kind, keys_of, noun_of, table_of
from blendcore.instance.phrases import folded, kinds_text, quoted, unknown
from blendcore.instance.plant import Instance
from blendcore.instance.scope import LARGEST_NUMBER, applies, is_set
from blendcore.instance.structure import name_problem, text_problem

_ROUNDING = 1e-9  # of a rate times a length, which need not equal the amount that was typed


def declared_flaws(plant: Instance) -> Iterator[Flaw]:
    for field in FIELDS.values():
        if not plant.array(field.name).size:
            continue
        given = is_set(plant, field.name)
        yield from _missing(plant, field, given)
        if not given.any():
            continue
        yield from _stray(plant, field, given)
        if isinstance(field.default, float):
            yield from _numbers(plant, field, given)
        elif isinstance(field.default, str):
            yield from _texts(plant, field, given)
        if field.at_most:
            yield from _order(plant, field, FIELDS[field.at_most])
    for axis in TABLES:
        yield from _repeats(plant, axis)


def _missing(plant: Instance, field: Field, given: np.ndarray) -> Iterator[Flaw]:
    """Only a default that is no value at all can be told from one that was given."""
    if field.need == "required" and (field.default == "" or field.default != field.default):
        what = f"the {field.label} is missing. Give one."
        yield from flaws_where(plant, ~given & applies(plant, field.name), (field.name,), what)


def _stray(plant: Instance, field: Field, given: np.ndarray) -> Iterator[Flaw]:
    word = "quality value" if field.name == "opening_quality" else field.label
    what = (
        f"the {word} ({{}}) is for {kinds_text(field.kinds)} only. "
        "Remove it, or change the tank's type."
    )
    yield from flaws_where(plant, given & ~applies(plant, field.name), (field.name,), what)


def _numbers(plant: Instance, field: Field, given: np.ndarray) -> Iterator[Flaw]:
    values = plant.array(field.name)
    finite = np.isfinite(values)
    unusable = given & ~finite & ~((values == np.inf) & (field.limit == "max"))
    tests = [
        (unusable, "needs a number. Give one."),
        (
            finite & (np.abs(values) >= LARGEST_NUMBER),
            "({}) is too large to solve with. Keep it below 1e15.",
        ),
    ]
    if not field.signed:
        tests.append(((values < 0) & ~unusable, "({}) is negative. Give 0 or more."))
    if field.unit == "count":
        tests.append((finite & (values != np.round(values)), "({}) must be a whole number."))
    if field.unit == "share":
        what = "({}) is above 1. Give a share from 0 to 1, or a percentage with its sign: 40 %."
        tests.append(((values > 1) & ~unusable, what))
    for broken, what in tests:
        yield from flaws_where(plant, broken, (field.name,), f"the {field.label} {what}")


def _texts(plant: Instance, field: Field, given: np.ndarray) -> Iterator[Flaw]:
    values, problem = plant.array(field.name), _text_check(plant, field)
    for text in dict.fromkeys(values[given].tolist()):
        if what := problem(text):
            for flaw in flaws_where(plant, each(values, partial(_is, text)), (field.name,), ""):
                yield Flaw(flaw.fields, flaw.at, flaw.place, what)


def _is(one: object, other: object) -> bool:
    return one is other or one == other


def _text_check(plant: Instance, field: Field) -> Callable[[str], str | None]:
    if field.choices:
        advice = f"Choose one of: {', '.join(field.choices)}."
        return lambda text: (
            None if text in field.choices else f"there is no {field.label} {quoted(text)}. {advice}"
        )
    if not field.refers and not table_of(field):
        return text_problem
    if not field.refers:
        return name_problem if field.key else partial(_label_problem, {})
    known, noun = set(plant.labels(field.refers)), noun_of(field.refers)
    kinds = dict(zip(plant.tanks, plant.array("kind"), strict=True))

    def reference_problem(text: str) -> str | None:
        if text not in known:
            return unknown(
                noun, text, sorted(known), f"Correct the {field.label}, or add the {noun}."
            )
        if field.refers == "tank" and Kind(kinds[text]) not in field.kinds:
            allowed = kinds_text(field.kinds)
            return (
                f"the {field.label} {quoted(text)} is of the wrong type. Name one of the {allowed}."
            )
        return None

    return reference_problem


def _label_problem(seen: dict[str, str], text: str) -> str | None:
    """Rows belong together by their label, such as a berth, so a slip would part them unseen."""
    if (first := seen.setdefault(folded(text), text)) != text:
        return f"{quoted(text)} is {quoted(first)} in an earlier row. Spell the two alike."
    return name_problem(text)


def _order(plant: Instance, low: Field, high: Field) -> Iterator[Flaw]:
    pair, least, most = (low.name, high.name), plant.array(low.name), plant.array(high.name)
    if low.refers == "period":
        position = {label: t for t, label in enumerate(plant.labels("period"))}
        least, most = (np.array([position.get(t, np.nan) for t in ts]) for ts in (least, most))
        what = f"the {low.label} ({{}}) comes after the {high.label} ({{}}). Correct one of them."
        yield from flaws_where(plant, least > most, pair, what)
        return
    already_reported = ~applies(plant, low.name) | ((most < 0) & (not high.signed))
    bound = f"the {high.label} ({{}})"
    if high.rate and not low.rate and is_set(plant, "period_length").any():
        most = as_amount(plant, high.name, 1)
        bound += " times the period's length"
    what = f"the {low.label} ({{}}) is above {bound}. Lower the first or raise the second."
    yield from flaws_where(plant, (least > most) & ~already_reported, pair, what)


def as_amount(plant: Instance, name: str, slack: int) -> np.ndarray:
    """A rate times each period's length, eased up (1) or down (-1) where that was rounded."""
    length = plant.array("period_length")
    usable = np.where((length > 0) & (length < LARGEST_NUMBER), length, np.nan)
    return plant.array(name) * np.where(length == 1, 1, usable * (1 + slack * _ROUNDING))


def _repeats(plant: Instance, axis: str) -> Iterator[Flaw]:
    keys = keys_of(axis)
    first: dict[tuple[object, ...], int] = {}
    rows = zip(*(plant.array(key.name).tolist() for key in keys), strict=True)
    repeated = [first.setdefault(row, i) != i and any(row) for i, row in enumerate(rows)]
    what = "an earlier row is about the same thing. Keep one, or join them in one row."
    yield from flaws_where(plant, np.array(repeated), tuple(key.name for key in keys), what)
