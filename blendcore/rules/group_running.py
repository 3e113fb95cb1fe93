"""How many of a group's connections run at once, and which."""

from math import inf

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import Field

FIELDS = (
    Field(
        "min_running", ("group", "period"), 0.0, "min running", "Min running|Mínimo en marcha",
        "Least number of its connections that run in every period. Blank: 0.",
        unit="count", limit="min", at_most="max_running",
    ),
    Field(
        "max_running", ("group", "period"), inf, "max running", "Max running|Máximo en marcha",
        "Most number of its connections that run in a period. Blank: no limit.",
        unit="count", limit="max",
    ),
    Field(
        "one_source", ("group",), False, "one source at a time", "One source|Un origen",
        "Yes: the connections that run in a period all start at one tank.",
    ),
    Field(
        "one_destination", ("group",), False, "one destination at a time",
        "One destination|Un destino",
        "Yes: the connections that run in a period all end at one tank.",
    ),
)  # fmt: skip


RULE = OperatingRule("group_running", FIELDS)
