"""Named groups of connections: a blender, a pump, a berth, a crude unit."""

from collections.abc import Iterator

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.linear import Linear
from blendcore.rules.network import Network
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import Field, Table
from blendcore.rules.values import Values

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


def member_arcs(p: Values) -> np.ndarray:
    """The connection of each member, or −1 where there is none between its tanks."""
    position = {ends: arc for arc, ends in enumerate(zip(p.origin, p.destination, strict=True))}
    ends = (p.positions(p.member_origin, "tank"), p.positions(p.member_destination, "tank"))
    return np.array([position.get(pair, -1) for pair in zip(*ends, strict=True)], dtype=int)


def members(p: Values) -> np.ndarray:
    """A matrix (group, arc) with 1 for each connection of each group."""
    of_group = p.marks(p.positions(p.member_group, "group"), "group")
    return of_group @ p.marks(member_arcs(p), "arc").T


def may_trickle(p: Values) -> np.ndarray:
    """The groups with a connection that has no min flow, and so could run with next to nothing."""
    return members(p) @ ((p.min_flow == 0) & (p.max_flow > 0)).any(axis=1) > 0


class Parts:
    """The groups' members, divided by a label each. A part runs when any of its members does."""

    def __init__(self, p: Values, labels: np.ndarray, chosen: np.ndarray) -> None:
        """Only the `chosen` groups are divided."""
        group = p.positions(p.member_group, "group")
        self.rows = np.flatnonzero(chosen[group])
        keys = [(group[row], labels[row]) for row in self.rows]
        position = {key: i for i, key in enumerate(dict.fromkeys(keys))}
        self.arc = member_arcs(p)[self.rows]
        self.part = np.array([position[key] for key in keys], dtype=int)
        self.group = np.array([key[0] for key in position], dtype=int)
        self.holds = np.arange(len(position))[:, None] == self.part  # (part, member)
        self.of_group = p.marks(self.group, "group")

    def total(self, by_arc: Linear) -> Linear:
        return by_arc.pick("arc", self.arc, "member").gather("member", self.holds, "part")

    def running(self, net: Network, name: str) -> Linear:
        """1 where a part runs and 0 elsewhere. It follows from `in_use`, so it is no binary."""
        program, always = net.program, np.ones((len(self.group), net.p.periods))
        runs = program.variable(name, Labelled(always, "part", "period"))
        in_use = net.in_use.pick("arc", self.arc, "member")
        program.require(f"{name}_if", runs.pick("part", self.part, "member") >= in_use)
        program.require(f"{name}_only_if", runs <= self.total(net.in_use))
        if program.ranges is not None:
            cap = net.given.group_max_flow.pick("group", self.group, "part")
            most = program.most(self.total(net.flow)).at_most(cap)
            several = Labelled(self.holds.sum(axis=1) > 1, "part")
            program.add(f"{name}_flow", self.total(net.flow) <= most * runs, several)
        return runs


def misuses(p: Values) -> Iterator[Misuse]:
    what = "there is no connection from {} to {}. Add it to the connections, or remove this row."
    yield Misuse(member_arcs(p) < 0, ("member_origin", "member_destination"), what)
    what = "the group {} has no connections. List them on the sheet Group connections."
    yield Misuse(~np.isin(p.group_name, p.member_group), ("group_name",), what)


RULE = OperatingRule(
    "groups", FIELDS, TABLES, misuses=misuses, beyond_paper="groups of connections"
)
