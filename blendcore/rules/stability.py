"""A cost on moving away from an earlier schedule."""

from math import nan

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import ARC_PERIOD, Field

FIELDS = (
    Field(
        "planned_flow", ARC_PERIOD, nan, "planned flow", "Planned flow|Flujo planificado",
        "What an earlier schedule moves. Blank: there is none to stay near.",
        unit="amount", sheet="Connections by period",
    ),
    Field(
        "replan_cost", ARC_PERIOD, 0.0, "cost of a change",
        "Replan cost|Costo de replanificación",
        "Cost per unit by which the flow differs from the planned flow. Blank: 0.",
        unit="money per amount",
    ),
)  # fmt: skip


RULE = OperatingRule("stability", FIELDS)
