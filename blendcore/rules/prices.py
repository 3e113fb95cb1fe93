"""Material is paid for as it leaves a supply, and sold as it enters a demand tank."""

from collections.abc import Iterator
from math import inf, nan

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.linear import Linear
from blendcore.rules.mixing import Condition, Sources
from blendcore.rules.network import Lots, Network
from blendcore.rules.rule import Misuse
from blendcore.rules.values import Values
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
