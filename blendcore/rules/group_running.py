"""How many of a group's connections run at once, and which."""

from collections.abc import Iterator
from math import inf

from blendcore.rules import groups
from blendcore.rules.network import Network
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import Field
from blendcore.rules.values import Values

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
        waived=False,
    ),
    Field(
        "one_destination", ("group",), False, "one destination at a time",
        "One destination|Un destino",
        "Yes: the connections that run in a period all end at one tank.",
        waived=False,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    p, given = net.p, net.given
    count = net.in_use.gather("arc", groups.members(p), "group")
    net.limit("min_running", count >= given.min_running, given.min_running > 0)
    net.limit("max_running", count <= given.max_running)
    for field, ends in (("one_source", p.member_origin), ("one_destination", p.member_destination)):
        if getattr(p, field).any():
            parts = groups.Parts(p, ends, getattr(p, field))
            at_once = parts.running(net, f"{field}_runs").gather("part", parts.of_group, "group")
            net.program.require(field, at_once <= 1)


def misuses(p: Values) -> Iterator[Misuse]:
    what = (
        "with a min running ({}), a trickle would count as running. Give each connection of the "
        "group a min flow."
    )
    yield Misuse((p.min_running > 0) & groups.may_trickle(p)[:, None], ("min_running",), what)


RULE = OperatingRule("group_running", FIELDS, rows=rows, misuses=misuses)
