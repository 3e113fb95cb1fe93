"""Material is paid for as it leaves a supply, and sold as it enters a demand tank."""

from blendcore.rules.network import Network
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import DEMAND, SUPPLY, TANK_PERIOD, Field

FIELDS = (
    Field(
        "cost", TANK_PERIOD, 0.0, "cost", "Cost|Costo|Supply cost|Unit cost|Costo unitario",
        "Supply tanks: cost per unit that leaves the tank.",
        unit="money per amount", kinds=(SUPPLY,), signed=True, need="required", since=1,
    ),
    Field(
        "price", TANK_PERIOD, 0.0, "price", "Price|Precio|Sale price|Precio de venta",
        "Demand tanks: earned per unit that enters the tank. Negative for disposal.",
        unit="money per amount", kinds=(DEMAND,), signed=True, need="required", since=1,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    """The first sum of [1]."""
    price = net.given.price.pick("tank", net.p.destination, "arc")
    cost = net.given.cost.pick("tank", net.p.origin, "arc")
    net.program.earn((price - cost) * net.flow)


RULE = OperatingRule("prices", FIELDS, rows=rows)
