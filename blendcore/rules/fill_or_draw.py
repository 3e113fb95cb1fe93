"""A blending tank is not filled and drawn in one period, unless it is a running tank."""

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import BLEND, TANK, Field

FIELDS = (
    Field(
        "running", TANK, False, "running", "Running|En línea|Running tank|Running gauge",
        "Blending tanks: yes if it may be filled and drawn in the same period. What leaves it"
        " is then mixed with what enters. Blank: no.",
        kinds=(BLEND,),
    ),
)  # fmt: skip


RULE = OperatingRule("fill_or_draw", FIELDS)
