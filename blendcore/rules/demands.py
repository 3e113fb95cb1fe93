"""What is withdrawn from a demand tank, and what falling short costs."""

from math import inf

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


RULE = OperatingRule("demands", FIELDS)
