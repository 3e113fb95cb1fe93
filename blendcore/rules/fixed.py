"""Decisions that the planner has already taken."""

from math import nan

import numpy as np

from blendcore.rules.network import Network
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import ARC_PERIOD, DEMAND, SUPPLY, TANK_PERIOD, Field

FIELDS = (
    Field(
        "fixed_flow", ARC_PERIOD, nan, "fixed flow", "Fixed flow|Flujo fijo",
        "Exactly this much is moved; 0 forbids the transfer. Blank: the solver chooses.",
        unit="amount", sheet="Connections by period", limit="exact", at_most="max_flow",
        need="usual", since=1,
    ),
    Field(
        "fixed_purchase", TANK_PERIOD, nan, "fixed purchase", "Fixed purchase|Compra fija",
        "Supply tanks: exactly this much is bought. Blank: the solver chooses.",
        unit="amount", sheet="Tanks by period", kinds=(SUPPLY,), limit="exact",
        at_most="max_purchase", since=1,
    ),
    Field(
        "fixed_withdrawal", TANK_PERIOD, nan, "fixed withdrawal", "Fixed withdrawal|Retiro fijo",
        "Demand tanks: exactly this much is withdrawn. Blank: the solver chooses.",
        unit="amount", sheet="Tanks by period", kinds=(DEMAND,), limit="exact",
        at_most="max_demand", since=1,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    for family in ("flow", "purchase", "withdrawal"):
        fixed = getattr(net.given, f"fixed_{family}")
        net.limit(f"fixed_{family}", net.program.variables[family] == fixed, ~np.isnan(fixed))


RULE = OperatingRule("fixed", FIELDS, rows=rows)
