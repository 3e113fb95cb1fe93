"""Every field and table of an instance, gathered from the rules that declare them."""

from enum import StrEnum

from blendcore.rules import RULES
from blendcore.rules.schema import Field, Kind, Table

__all__ = [
    "FIELDS", "TABLES", "VERSION", "Field", "Kind", "Rule", "Table",
    "fields_of", "keys_of", "noun_of", "table_of",
]  # fmt: skip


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
VERSION = max(field.since for field in FIELDS.values())  # of the file formats


def table_of(field: Field) -> str | None:
    """The axis of the table that a field belongs to."""
    return next((dim for dim in field.dims if dim in TABLES), None)


def fields_of(axis: str) -> list[Field]:
    return [field for field in FIELDS.values() if axis in field.dims]


def keys_of(axis: str) -> list[Field]:
    """The fields that tell the rows of a table apart."""
    return [field for field in FIELDS.values() if field.key and field.dims == (axis,)]


def noun_of(axis: str) -> str:
    """What one position along an axis is called."""
    return TABLES[axis].noun if axis in TABLES else {"arc": "connection"}.get(axis, axis)
