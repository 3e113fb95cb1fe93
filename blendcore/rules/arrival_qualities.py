"""What arrives in a supply tank may differ by period, and mixes with what is there."""

from math import nan

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import QUALITY_TANK_PERIOD, SUPPLY, Field

FIELDS = (
    Field(
        "arrival_quality", QUALITY_TANK_PERIOD, nan, "arrival quality", "Value|Valor",
        "The quality of what arrives or is bought in the period. Blank: as on the sheet Tank "
        "qualities.",
        unit="quality", sheet="Arrival qualities", kinds=(SUPPLY,), signed=True, need="usual",
    ),
)  # fmt: skip


RULE = OperatingRule("arrival_qualities", FIELDS)
