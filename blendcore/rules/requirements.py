"""If this group runs, that one must too."""

from collections.abc import Iterator

import numpy as np

from blendcore.rules import groups
from blendcore.rules.network import Network
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import Field, Table
from blendcore.rules.values import Values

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


def rows(net: Network) -> None:
    """Each connection of the first group needs some connection of the second."""
    p, members = net.p, groups.members(net.p)
    requirement, arc = np.nonzero(members[p.positions(p.requirement_group, "group")])
    needed = members[p.positions(p.requirement_needs, "group")[requirement]]
    runs, helped = net.in_use.pick("arc", arc, "pair"), net.in_use.gather("arc", needed, "pair")
    net.program.require("requirement", runs <= helped)


def misuses(p: Values) -> Iterator[Misuse]:
    loose = groups.may_trickle(p) & (p.min_batch == 0)
    what = (
        "a trickle through {} would count as running. Give that group a min batch, or each of its "
        "connections a min flow."
    )
    yield Misuse(loose[p.positions(p.requirement_needs, "group")], ("requirement_needs",), what)


RULE = OperatingRule("requirements", FIELDS, TABLES, rows=rows, misuses=misuses)
