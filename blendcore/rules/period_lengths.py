"""Periods of unequal length. Fields that are rates are multiplied by it."""

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import PERIOD, Field

FIELDS = (
    Field(
        "period_length", PERIOD, 1.0, "length", "Length|Duración|Duration",
        "How long the period lasts, in the unit of time that rates and waits are given in. "
        "Blank: 1.",
        unit="time",
    ),
)  # fmt: skip


RULE = OperatingRule("period_lengths", FIELDS)
