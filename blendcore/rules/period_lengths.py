"""Periods of unequal length. Fields that are rates are multiplied by it."""

from collections.abc import Iterator

from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import PERIOD, Field
from blendcore.rules.values import Values

FIELDS = (
    Field(
        "period_length", PERIOD, 1.0, "length", "Length|Duración|Duration",
        "How long the period lasts, in the unit of time that rates and waits are given in. "
        "Blank: 1.",
        unit="time",
    ),
)  # fmt: skip


def misuses(p: Values) -> Iterator[Misuse]:
    what = "the length ({}) must be above 0. Give the time that the period lasts."
    yield Misuse(p.period_length == 0, ("period_length",), what)


RULE = OperatingRule("period_lengths", FIELDS, misuses=misuses)
