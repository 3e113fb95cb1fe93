"""If this group runs, that one must too."""

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import Field, Table

TABLES = (
    Table(
        "requirement",
        "requirement",
        "Run together|Marchan juntos|Requirements|Requisitos",
        "Groups that may run only while another does.",
    ),
)
FIELDS = (
    Field(
        "requirement_group", ("requirement",), "", "group", "If this runs|Si marcha|Group|Grupo",
        "A group. It runs when any of its connections does.",
        refers="group", key=True, need="required",
    ),
    Field(
        "requirement_needs", ("requirement",), "", "needed group",
        "This must run|Debe marchar|Needs|Requiere",
        "The group that must then run in the same period.",
        refers="group", key=True, need="required",
    ),
)  # fmt: skip


RULE = OperatingRule("requirements", FIELDS, TABLES)
