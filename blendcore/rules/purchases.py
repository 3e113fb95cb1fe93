"""A supply may buy more than arrives."""

from math import inf

from blendcore.algebra.labelled import Labelled
from blendcore.rules.network import Network
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import SUPPLY, TANK_PERIOD, Field

FIELDS = (
    Field(
        "max_purchase", TANK_PERIOD, 0.0, "max purchase", "Max purchase|Compra máxima",
        "Supply tanks: most that may be bought per period besides the arrivals. Blank: 0.",
        unit="amount", kinds=(SUPPLY,), rate=True, limit="max", since=1,
    ),
    Field(
        "purchase_premium", TANK_PERIOD, 0.0, "purchase premium",
        "Purchase premium|Prima de compra",
        "Supply tanks: paid per unit bought, on top of the cost. Blank: 0.",
        unit="money per amount", kinds=(SUPPLY,), signed=True, since=1,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    most = net.given.max_purchase
    buys = Labelled(net.p.max_purchase.any(axis=1), "tank")
    purchase = net.program.variable("purchase", most.full(inf).where(buys))
    net.limit("max_purchase", purchase <= most, buys)
    net.gained += purchase
    net.program.earn(-net.given.purchase_premium * purchase)


RULE = OperatingRule("purchases", FIELDS, rows=rows)
