"""Settling or certification: a blending tank waits between a fill and a draw."""

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import BLEND, TANK, Field

FIELDS = (
    Field(
        "settling", TANK, 0.0, "settling time",
        "Settling time|Tiempo de reposo|Certification time|Tiempo de certificación",
        "Blending tanks: least time from the end of a fill to the start of a draw. Blank: 0.",
        unit="time", kinds=(BLEND,),
    ),
    Field(
        "opening_wait", TANK, 0.0, "opening wait", "Opening wait|Espera inicial",
        "Blending tanks: time from the start of the plan until the tank may be drawn. Blank: "
        "0.",
        unit="time", kinds=(BLEND,),
    ),
)  # fmt: skip


RULE = OperatingRule("settling", FIELDS)
