"""The step in which operators set amounts. It shapes the schedule shown, and not the bound."""

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import PLAN, Field

FIELDS = (
    Field(
        "round_to", PLAN, 0.0, "rounding step", "Round to|Redondear a",
        "Every transfer is a multiple of this amount. Blank: no rounding.",
        unit="amount",
    ),
)  # fmt: skip


RULE = OperatingRule("rounding", FIELDS)
