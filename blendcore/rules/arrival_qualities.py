"""What arrives in a supply tank may differ by period, and mixes with what is there."""

from math import nan

import numpy as np

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import QUALITY_TANK_PERIOD, SUPPLY, Field
from blendcore.rules.values import Values

FIELDS = (
    Field(
        "arrival_quality", QUALITY_TANK_PERIOD, nan, "arrival quality", "Value|Valor",
        "The quality of what arrives or is bought in the period. Blank: as on the sheet Tank "
        "qualities.",
        unit="quality", sheet="Arrival qualities", kinds=(SUPPLY,), signed=True, need="usual",
    ),
)  # fmt: skip


def assays(p: Values) -> np.ndarray:
    """The quality (quality, tank, period) of what arrives or is bought."""
    return np.where(np.isnan(p.arrival_quality), p.opening_quality[..., None], p.arrival_quality)


RULE = OperatingRule("arrival_qualities", FIELDS, beyond_paper="arrivals of differing quality")
