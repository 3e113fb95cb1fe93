"""All of a tank's connections share its pump."""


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
