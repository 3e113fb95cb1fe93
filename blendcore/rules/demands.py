"""What is withdrawn from a demand tank, and what falling short costs."""

from math import inf

import numpy as np

from blendcore.rules.network import Network
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import DEMAND, TANK_PERIOD, Field

FIELDS = (
    Field(
        "min_demand", TANK_PERIOD, 0.0, "demand", "Demand|Demanda|Min demand|Amount|Cantidad|Min",
        "Must be withdrawn from the demand tank in each period of the row.",
        unit="amount", sheet="Demands", kinds=(DEMAND,), limit="min", at_most="max_demand",
        need="required", since=1,
    ),
    Field(
        "max_demand", TANK_PERIOD, 0.0, "max demand", "Max demand|Demanda máxima|Max|Up to",
        'Most that may be withdrawn, or "no limit". Blank: exactly the demand.',
        unit="amount", sheet="Demands", kinds=(DEMAND,), limit="max", need="usual", since=1,
    ),
    Field(
        "shortfall_penalty", TANK_PERIOD, inf, "shortfall penalty",
        "Shortfall penalty|Penalización por faltante",
        "Demand tanks: cost per unit of demand not met. Blank: demand must be met.",
        unit="money per amount", kinds=(DEMAND,), since=1,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    """The withdrawal is F^OUT of [8]. Only soft demand may have a shortfall."""
    given, program = net.given, net.program
    soft = np.isfinite(given.shortfall_penalty)
    withdrawal = program.variable("withdrawal", given.max_demand.full(inf).where(net.is_demand))
    shortfall = program.variable("shortfall", given.min_demand.where(soft))
    net.limit("min_demand", withdrawal + shortfall >= given.min_demand, given.min_demand > 0)
    net.limit("max_demand", withdrawal <= given.max_demand, net.is_demand)
    net.lost += withdrawal
    program.earn(-given.shortfall_penalty.where(soft) * shortfall)


RULE = OperatingRule("demands", FIELDS, rows=rows)
