"""A component may count with another value than its assay in one grade."""

from math import nan

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import Field, Table

TABLES = (
    Table(
        "uplift",
        "blend value",
        "Blend values|Valores de mezcla",
        "Values with which components count in a grade, in place of their assays.",
    ),
)
FIELDS = (
    Field(
        "uplift_component", ("uplift",), "", "component", "Component|Componente",
        "A supply, or a blending tank for its opening stock.",
        refers="tank", key=True, need="required",
    ),
    Field(
        "uplift_tank", ("uplift",), "", "grade", "Tank|Tanque|Grade|Grado",
        "The tank against whose specs the component counts with this value.",
        refers="tank", key=True, need="required",
    ),
    Field(
        "uplift_quality", ("uplift",), "", "quality", "Quality|Calidad",
        "The quality's name, as on the sheet Qualities.",
        refers="quality", key=True, need="required",
    ),
    Field(
        "blend_value", ("uplift",), nan, "blend value", "Blend value|Valor de mezcla|Value|Valor",
        "Takes the place of the component's assay.",
        unit="quality", signed=True, need="required",
    ),
)  # fmt: skip


RULE = OperatingRule("blend_values", FIELDS, TABLES)
