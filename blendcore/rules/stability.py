"""A cost on moving away from an earlier schedule."""

from math import nan

import numpy as np

from blendcore.rules.network import Network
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


def rows(net: Network) -> None:
    """|flow − planned| is flow + planned − 2 × kept, where what is kept is the less of the two."""
    planned = net.given.planned_flow
    cost = net.given.replan_cost.where(~np.isnan(planned))
    if cost.any():
        planned = planned.where(cost > 0)
        kept = net.program.variable("kept", planned, thin=True)
        net.program.require("kept", kept <= net.flow, planned > 0)
        net.program.earn(-cost * (net.flow + planned - 2 * kept))


RULE = OperatingRule("stability", FIELDS, rows=rows)
