"""What enters a demand tank, or leaves a blending tank or a header, meets that tank's specs."""

from math import inf

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import BLEND, DEMAND, HEADER, QUALITY, QUALITY_TANK_PERIOD, TANK, Field

FIELDS = (
    Field(
        "spec_min", QUALITY_TANK_PERIOD, -inf, "min spec",
        "Min|Mínimo|Min spec|Lower limit|Límite inferior",
        "Least value of what enters a demand tank, or leaves a blending tank or a header. "
        "Blank: no limit.",
        unit="quality", sheet="Specs", kinds=(BLEND, DEMAND, HEADER), signed=True, limit="min",
        at_most="spec_max", need="usual", since=1,
    ),
    Field(
        "spec_max", QUALITY_TANK_PERIOD, inf, "max spec",
        "Max|Máximo|Max spec|Upper limit|Límite superior",
        "Most value of what enters a demand tank, or leaves a blending tank or a header. "
        "Blank: no limit.",
        unit="quality", sheet="Specs", kinds=(BLEND, DEMAND, HEADER), signed=True, limit="max",
        need="usual", since=1,
    ),
    Field(
        "spec_on_mix", TANK, False, "spec on the mixture",
        "Spec on mixture|Especificación sobre la mezcla",
        "Demand tanks: yes if specs and recipes hold on the mixture of all that enters in a "
        "period. Blank: on each stream alone.",
        kinds=(DEMAND,),
    ),
    Field(
        "spec_margin", QUALITY, 0.0, "safety margin",
        "Safety margin|Margen de seguridad|Margin|Margen",
        "How far inside each of its specs the quality must stay, for the lab's error. Blank: "
        "0.",
        unit="quality",
    ),
)  # fmt: skip


RULE = OperatingRule("specs", FIELDS)
