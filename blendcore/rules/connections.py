"""A connection is off, or runs within its limits and pays its costs."""

from math import inf

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import ARC_PERIOD, Field

FIELDS = (
    Field(
        "min_flow", ARC_PERIOD, 0.0, "min flow", "Min flow|Flujo mínimo",
        "Least amount moved in a period in which the connection runs. Blank: 0.",
        unit="amount", rate=True, limit="min", at_most="max_flow", need="usual", since=1,
    ),
    Field(
        "max_flow", ARC_PERIOD, inf, "max flow", "Max flow|Flujo máximo|Capacity|Capacidad",
        "Most amount moved in a period. Blank: no limit but those of its tanks.",
        unit="amount", rate=True, limit="max", need="usual", since=1,
    ),
    Field(
        "fixed_cost", ARC_PERIOD, 0.0, "fixed cost", "Fixed cost|Costo fijo",
        "Cost of each period in which the connection runs. Blank: 0.",
        unit="money", rate=True, need="usual", since=1,
    ),
    Field(
        "unit_cost", ARC_PERIOD, 0.0, "unit cost", "Unit cost|Costo unitario|Variable cost",
        "Cost per unit moved. Blank: 0.",
        unit="money per amount", signed=True, need="usual", since=1,
    ),
)  # fmt: skip


RULE = OperatingRule("connections", FIELDS)
