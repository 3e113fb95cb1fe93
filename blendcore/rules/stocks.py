"""Stocks stay within their limits, and cost something to hold."""

from math import inf

from blendcore.rules.network import Network
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import STORES, SUPPLY, TANK, TANK_PERIOD, Field

FIELDS = (
    Field(
        "opening", TANK, 0.0, "opening stock",
        "Opening stock|Inventario inicial|Initial stock|Opening",
        "Stock before the first period. Blank: empty.",
        unit="amount", kinds=STORES, need="usual", since=1,
    ),
    Field(
        "min_level", TANK_PERIOD, 0.0, "min stock", "Min stock|Inventario mínimo|Heel",
        "Least stock at the end of a period. Blank: 0.",
        unit="amount", kinds=STORES, limit="min", at_most="max_level", need="usual", since=1,
    ),
    Field(
        "max_level", TANK_PERIOD, inf, "max stock",
        "Max stock|Inventario máximo|Capacity|Capacidad",
        'Most stock at the end of a period, or "no limit". Blank on a demand tank: 0, so it keeps '
        "nothing and sells only what is withdrawn.",
        unit="amount", kinds=STORES, limit="max", need="required", since=1,
    ),
    Field(
        "arrival", TANK_PERIOD, 0.0, "arrival", "Arrival|Llegada|Amount|Cantidad|Arrivals",
        "Arrives in the supply tank in each period of the row, wanted or not.",
        unit="amount", sheet="Arrivals", kinds=(SUPPLY,), limit="exact", need="required",
        since=1,
    ),
    Field(
        "holding_cost", TANK_PERIOD, 0.0, "holding cost", "Holding cost|Costo de almacenamiento",
        "Cost per unit in stock at the end of each period. Blank: 0.",
        unit="money per amount", kinds=STORES, signed=True, rate=True, since=1,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    """[11]. The balances, which take the arrivals, are in model/network.py."""
    given, level = net.given, net.level
    net.limit("min_level", level >= given.min_level, given.min_level > 0)
    net.limit("max_level", level <= given.max_level)
    net.program.earn(-given.holding_cost * level)


RULE = OperatingRule("stocks", FIELDS, rows=rows)
