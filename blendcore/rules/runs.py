"""A group's runs: how long they last, how many there are, and what starts and changes cost."""

from collections.abc import Iterator
from math import inf

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.linear import Linear
from blendcore.rules import groups
from blendcore.rules.network import Network
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import Field
from blendcore.rules.values import Values, shorter

RUN_KINDS = {
    "group": "group|grupo",
    "connection": "connection|conexión|line|línea",
    "source": "source|origen|origin",
    "destination": "destination|destino",
    "grade": "grade|grado",
}

FIELDS = (
    Field(
        "run_by", ("group",), "group", "kind of run", "Runs by|Corridas por",
        "What one run is: an unbroken stretch of the whole group, or of one connection, "
        "source, destination or grade. Blank: group.",
        choices=RUN_KINDS,
    ),
    Field(
        "min_batch", ("group",), 0.0, "min batch", "Min batch|Lote mínimo",
        "Least that a run moves in each of its periods. Blank: 0.",
        unit="amount", rate=True, limit="min", waived=0.0,
    ),
    Field(
        "min_run", ("group",), 0.0, "min run length", "Min run length|Duración mínima",
        "Least time that a run lasts, unless the plan ends first. Blank: 0.",
        unit="time", waived=0.0,
    ),
    Field(
        "max_runs", ("group",), inf, "max runs", "Max runs|Máximo de corridas",
        "Most runs that start in the plan. Blank: no limit.",
        unit="count", limit="max",
    ),
    Field(
        "start_cost", ("group",), 0.0, "start cost", "Start cost|Costo de arranque",
        "Cost of each run that starts. Blank: 0.",
        unit="money",
    ),
    Field(
        "change_cost", ("group",), 0.0, "change cost",
        "Change cost|Costo de cambio|Changeover cost",
        "Cost of running another grade, connection, source or destination than the last. The "
        "group then runs one at a time. Blank: 0.",
        unit="money",
    ),
    Field(
        "member_grade", ("member",), "", "grade", "Grade|Grado",
        "For runs by grade: any label. Connections with the same label make the same grade.",
    ),
    Field(
        "running_for", ("member",), 0.0, "time already running",
        "Running for|En marcha desde hace",
        "How long the connection's run has lasted when the plan begins. Blank: it is not "
        "running.",
        unit="time",
    ),
    Field(
        "ran_last", ("member",), False, "ran last", "Ran last|Último en marchar",
        "Yes: it is what the group last ran before the plan, so anything else is a change.",
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    """A run is an unbroken stretch in which one part of a group runs."""
    p = net.p
    chosen = _counts_starts(p) | (p.min_batch > 0) | (p.change_cost > 0)
    if not chosen.any():
        return
    parts = groups.Parts(p, _labels(p), chosen)
    runs = parts.running(net, "runs")
    least = net.given.min_batch.pick("group", parts.group, "part")
    group = Labelled(parts.group, "part")
    net.limit("min_batch", parts.total(net.flow) >= least * runs, least > 0, runs, group)
    so_far = Labelled((parts.holds * p.running_for[parts.rows]).max(axis=1), "part")
    _count_starts(net, parts, runs, so_far)
    _count_changes(net, parts, runs, so_far)


def _counts_starts(p: Values) -> np.ndarray:
    return (p.min_run > 0) | (p.start_cost > 0) | np.isfinite(p.max_runs)


def _labels(p: Values) -> np.ndarray:
    """What tells each member's part from the other parts of its group."""
    label = {
        "group": p.member_group,
        "connection": groups.member_arcs(p),
        "source": p.member_origin,
        "destination": p.member_destination,
        "grade": p.member_grade,
    }
    kinds = p.run_by[p.positions(p.member_group, "group")]
    return np.array([label[kind][row] for row, kind in enumerate(kinds)], dtype=object)


def _count_starts(net: Network, parts: groups.Parts, runs: Linear, so_far: Labelled) -> None:
    p, program, given = net.p, net.program, net.given
    counted = Labelled(_counts_starts(p)[parts.group], "part")
    starts = program.variable("starts", program.most(runs).where(counted), thin=True)
    program.require("start", starts >= runs - runs.previous(so_far > 0), counted)
    by_group = starts.sum("period").gather("part", parts.of_group, "group")
    net.limit("max_runs", by_group <= given.max_runs)
    program.earn(-given.start_cost * by_group)

    # A run that started less than the least length ago is still on.
    length, recent = given.min_run.pick("group", parts.group, "part"), 0.0 * starts
    for lag, since in enumerate(p.times_since(p.starts)):
        within = shorter(Labelled(since, "period"), length)
        if not within.any():
            break
        recent += starts.previous(lag=lag) * within
    carried = (so_far > 0) & shorter(so_far + Labelled(p.starts, "period"), length)
    program.require("min_run", runs >= recent + carried, length > 0)


def _count_changes(net: Network, parts: groups.Parts, runs: Linear, so_far: Labelled) -> None:
    """The group is set up for one part at a time, and keeps its set-up while it stands still."""
    p, program = net.p, net.program
    cost = net.given.change_cost.pick("group", parts.group, "part")
    allowed = program.most(runs).full(1).where(cost > 0)
    set_up, changes = (program.variable(x, allowed, thin=True) for x in ("set_up", "changes"))
    program.require("set_up_to_run", runs <= set_up, cost > 0)
    one = set_up.gather("part", parts.of_group, "group")
    program.require("one_set_up", one == 1, net.given.change_cost > 0)
    last = (so_far.values > 0) | (parts.holds @ p.ran_last[parts.rows])
    free = (parts.of_group @ last == 0)[parts.group]
    before = set_up.previous(Labelled(last | free, "part"))
    program.require("change", changes >= set_up - before, cost > 0)
    program.earn(-cost * changes)


def misuses(p: Values) -> Iterator[Misuse]:
    what = (
        "a trickle would keep a run of {} going. Give the group a min batch, or each of its "
        "connections a min flow."
    )
    loose = _counts_starts(p) & groups.may_trickle(p) & (p.min_batch == 0)
    yield Misuse(loose, ("group_name",), what)
    what = (
        "a change cost ({}) needs something to change between. Set the group's runs by grade, "
        "connection, source or destination."
    )
    yield Misuse((p.change_cost > 0) & (p.run_by == "group"), ("change_cost",), what)
    group, labels = p.positions(p.member_group, "group"), _labels(p)
    what = "the runs of {} are by grade. Give each of its connections a grade."
    yield Misuse((p.run_by == "grade")[group] & (p.member_grade == ""), ("member_group",), what)
    last = np.flatnonzero(((p.running_for > 0) | p.ran_last) & (p.change_cost > 0)[group])
    first = {group[row]: labels[row] for row in last[::-1]}
    clash = np.isin(np.arange(len(group)), [i for i in last if labels[i] != first[group[i]]])
    what = "{} has a change cost, so only one kind of run can be its last. Clear the others."
    yield Misuse(clash, ("member_group",), what)


RULE = OperatingRule("runs", FIELDS, rows=rows, misuses=misuses)
