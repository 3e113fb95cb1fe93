"""A quality that is a weighted sum of others, such as (RON + MON) / 2."""

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import Field, Table

TABLES = (
    Table(
        "term",
        "term",
        "Derived qualities|Calidades derivadas|Formulas|Fórmulas",
        "Qualities that are a weighted sum of others. Each row is one term of the sum.",
    ),
)
FIELDS = (
    Field(
        "term_quality", ("term",), "", "derived quality", "Quality|Calidad",
        "The quality that is worked out. List it on the sheet Qualities, and give it no "
        "assays.",
        refers="quality", key=True, need="required",
    ),
    Field(
        "term_of", ("term",), "", "part", "Of|De|Part|Parte",
        "A quality that it is worked out from. Blank: the weight is a constant to add.",
        refers="quality", key=True, need="usual",
    ),
    Field(
        "term_weight", ("term",), 0.0, "weight", "Weight|Peso|Factor",
        "What that quality is multiplied by, such as 0.5.",
        signed=True, need="required",
    ),
)  # fmt: skip


RULE = OperatingRule("derived_qualities", FIELDS, TABLES)
