"""Every field and table of an instance, gathered from the rules that declare them."""

from enum import StrEnum

from blendcore.rules import RULES
from blendcore.rules.schema import Field, Kind, Table

__all__ = ["FIELDS", "TABLES", "Field", "Kind", "Rule", "Table"]


class Rule(StrEnum):
    """The index through which a quality blends."""

    LINEAR = "linear"
    RVP = "rvp"
    VISCOSITY = "viscosity"
    FLASH_POINT = "flash point"
    POUR_POINT = "pour point"
    POWER = "power"


FIELDS: dict[str, Field] = {field.name: field for rule in RULES for field in rule.fields}
TABLES: dict[str, Table] = {table.axis: table for rule in RULES for table in rule.tables}
