"""Named groups of connections: a blender, a pump, a berth, a crude unit."""

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import Field, Table

TABLES = (
    Table(
        "group",
        "group",
        "Groups|Grupos|Equipment|Equipos",
        "Equipment that connections share, with its limits.",
    ),
    Table(
        "member",
        "group member",
        "Group connections|Conexiones de grupos|Members|Miembros",
        "The connections of each group. A connection may be in several.",
    ),
)
FIELDS = (
    Field(
        "group_name", ("group",), "", "group", "Group|Grupo|Name|Nombre",
        "A name of your choice, such as Blender.",
        key=True, need="required",
    ),
    Field(
        "member_group", ("member",), "", "group", "Group|Grupo",
        "The group's name, as on the sheet Groups.",
        refers="group", key=True, need="required",
    ),
    Field(
        "member_origin", ("member",), "", "origin", "From|Desde|Origin|Origen",
        "Where the connection starts.",
        refers="tank", key=True, need="required",
    ),
    Field(
        "member_destination", ("member",), "", "destination", "To|Hacia|Destination|Destino",
        "Where the connection ends.",
        refers="tank", key=True, need="required",
    ),
)  # fmt: skip


RULE = OperatingRule("groups", FIELDS, TABLES)
