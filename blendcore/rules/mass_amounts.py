"""Amounts are masses, such as tonnes, while qualities may still blend by volume."""

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import PLAN, Field

FIELDS = (
    Field(
        "amounts_are_mass", PLAN, False, "amounts as masses",
        "Amounts are masses|Cantidades en masa",
        "Yes: amounts are masses, and the density turns them into volumes for the qualities "
        "that blend by volume. Blank: no.",
    ),
)  # fmt: skip


RULE = OperatingRule("mass_amounts", FIELDS)
