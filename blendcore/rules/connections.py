"""A connection is off, or runs within its limits and pays its costs."""

from math import inf

from blendcore.rules.network import Network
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


def rows(net: Network) -> None:
    """[2] and [3], and the last sum of [1]."""
    given, flow, in_use = net.given, net.flow, net.in_use
    net.limit("max_flow", flow <= given.max_flow)
    net.program.switch("flow_max", flow, in_use)
    net.limit("min_flow", flow >= given.min_flow * in_use, given.min_flow > 0, gate=in_use)
    net.program.earn(-(given.fixed_cost * in_use + given.unit_cost * flow))


RULE = OperatingRule("connections", FIELDS, rows=rows)
