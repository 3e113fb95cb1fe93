"""All of a tank's connections share its pump."""

from math import inf

from blendcore.rules.network import Network
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import TANK_PERIOD, Field

FIELDS = (
    Field(
        "max_inflow", TANK_PERIOD, inf, "max inflow", "Max inflow|Entrada máxima",
        "Most that all connections together bring in per period. Blank: no limit.",
        unit="amount", rate=True, limit="max", since=1,
    ),
    Field(
        "max_outflow", TANK_PERIOD, inf, "max outflow", "Max outflow|Salida máxima",
        "Most that all connections together take out per period. Blank: no limit.",
        unit="amount", rate=True, limit="max", since=1,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    net.limit("max_inflow", net.inflow <= net.given.max_inflow)
    net.limit("max_outflow", net.outflow <= net.given.max_outflow)


RULE = OperatingRule("pumps", FIELDS, rows=rows)
