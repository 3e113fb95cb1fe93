"""Limits on the total flow of a group, in each period or over a run of periods."""

from collections.abc import Iterator
from math import inf

from blendcore.algebra.labelled import Labelled
from blendcore.rules import groups
from blendcore.rules.network import Network
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import Field, Table
from blendcore.rules.values import Values

TABLES = (
    Table(
        "quota",
        "group total",
        "Group totals|Totales de grupos|Quotas|Cuotas",
        "Limits on what a group moves over a run of periods.",
    ),
)
FIELDS = (
    Field(
        "group_min_flow", ("group", "period"), 0.0, "min flow", "Min flow|Flujo mínimo",
        "Least that the group must move in every period. Blank: 0.",
        unit="amount", rate=True, limit="min", at_most="group_max_flow", need="usual",
    ),
    Field(
        "group_max_flow", ("group", "period"), inf, "max flow",
        "Max flow|Flujo máximo|Capacity|Capacidad",
        "Most that the group moves in a period. Blank: no limit.",
        unit="amount", rate=True, limit="max", need="usual",
    ),
    Field(
        "quota_group", ("quota",), "", "group", "Group|Grupo",
        "The group's name, as on the sheet Groups.",
        refers="group", key=True, need="required",
    ),
    Field(
        "quota_first", ("quota",), "", "first period",
        "First period|Primer periodo|Period|Periodo",
        "The first period that counts. Blank: the first of the plan.",
        refers="period", key=True, need="usual",
    ),
    Field(
        "quota_last", ("quota",), "", "last period", "Last period|Último periodo|Until|Hasta",
        "The last period that counts. Blank: the last of the plan.",
        refers="period", key=True, need="usual",
    ),
    Field(
        "min_total", ("quota",), 0.0, "min total", "Min total|Total mínimo",
        "Least that the group moves in those periods together. Blank: 0.",
        unit="amount", limit="min", at_most="max_total", need="usual",
    ),
    Field(
        "max_total", ("quota",), inf, "max total", "Max total|Total máximo",
        "Most that the group moves in those periods together. Blank: no limit.",
        unit="amount", limit="max", need="usual",
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    p, given = net.p, net.given
    moved = net.flow.gather("arc", groups.members(p), "group")
    net.limit("group_min_flow", moved >= given.group_min_flow, given.group_min_flow > 0)
    net.limit("group_max_flow", moved <= given.group_max_flow)

    counts = Labelled(p.window(p.quota_first, p.quota_last), "quota", "period")
    total = (moved.pick("group", p.positions(p.quota_group, "group"), "quota") * counts).sum(
        "period"
    )
    net.limit("min_total", total >= given.min_total, given.min_total > 0)
    net.limit("max_total", total <= given.max_total)


def misuses(p: Values) -> Iterator[Misuse]:
    what = "the first period ({}) is after the last ({}). Change one of them."
    empty = p.is_empty(p.quota_first, p.quota_last)
    yield Misuse(empty, ("quota_first", "quota_last"), what)


RULE = OperatingRule("group_flow", FIELDS, TABLES, rows=rows, misuses=misuses)
