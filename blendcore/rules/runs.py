"""A group's runs: how long they last, how many there are, and what starts and changes cost."""

from math import inf

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import Field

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
        unit="amount", rate=True, limit="min",
    ),
    Field(
        "min_run", ("group",), 0.0, "min run length", "Min run length|Duración mínima",
        "Least time that a run lasts, unless the plan ends first. Blank: 0.",
        unit="time",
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


RULE = OperatingRule("runs", FIELDS)
