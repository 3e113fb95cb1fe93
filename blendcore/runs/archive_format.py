"""The layout of a file of runs, as a JSON Schema. Records refer to each other by `uid`."""

from typing import Any

from blendcore.runs.records import LONGEST_NAME, LONGEST_NOTES, Start, State
from blendcore.solve.result import Status

FORMAT = "blendcore runs"
FORMAT_VERSION = 2
# What the runs of version 1 lack. They have not met today's replay.
ADDED_TO_RUNS = {
    "start": Start.COLD.value,
    "source": None,
    "source_profit": None,
    "earlier_release": True,
    "withdrawn": None,
}

Schema = dict[str, Any]


def _record(**properties: Schema) -> Schema:
    return {"type": "object", "required": list(properties), "properties": properties}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _or_null(schema: Schema) -> Schema:
    return schema | {"type": [schema["type"], "null"]}


_TEXT = {"type": "string"}
_NAME = _TEXT | {"maxLength": LONGEST_NAME}
_TITLE = _NAME | {"pattern": r"\S"}
_NOTES = _TEXT | {"maxLength": LONGEST_NOTES}
_NUMBER = {"type": "number"}
_SECONDS = _NUMBER | {"minimum": 0}
_COUNT = {"type": "integer", "minimum": 0}
_TIME = _NUMBER | {"minimum": 10**8, "maximum": 10**10}
_TEXTS = {"type": "object", "additionalProperties": _TEXT}

# The rows of a schedule are left to the replay, which checks far more than a schema can.
_RESULT = _record(
    status={"enum": [status.value for status in Status if status != Status.RUNNING]},
    bound=_or_null(_NUMBER),
    profit=_or_null(_NUMBER),
    objective=_or_null(_NUMBER),
    seconds=_SECONDS,
    build_seconds=_SECONDS,
    solve_seconds=_SECONDS,
    nodes=_COUNT,
    size=_or_null(_record(rows=_COUNT, continuous=_COUNT, binaries=_COUNT)),
    history=_list({"type": "array", "prefixItems": [_SECONDS], "items": _or_null(_NUMBER)}),
)
_RESULT["properties"] |= {  # results of the first release lack these
    "warnings": _list(_TEXT),
    "allowance": _or_null(_NUMBER),
    "rounding_cost": _or_null(_NUMBER),
    "from_start": _or_null(_COUNT),
}
_OPTION = _record(summary=_TEXT, changes=_list(_TEXT), instance=_TEXT, profit=_or_null(_NUMBER))
_SCENARIO = _record(
    uid=_TITLE,
    name=_TITLE,
    notes=_NOTES,
    instance=_TEXT,
    parent=_or_null(_TEXT),
    parent_name=_NAME,
    origin=_or_null(_TEXT),
    created=_TIME,
)
_RUN = _record(
    uid=_TITLE,
    name=_NAME,
    notes=_NOTES,
    scenario=_NOTES,
    scenario_uid=_or_null(_TEXT),
    instance=_TEXT,
    settings={"type": "object"},
    sweep=_or_null(_TEXT),
    point={"type": ["number", "string", "null"]},
    state={"enum": [state.value for state in State if not state.active]},
    message=_TEXT,
    created=_TIME,
    started=_or_null(_TIME),
    finished=_or_null(_TIME),
    versions=_or_null(_TEXTS),
    start={"enum": [start.value for start in Start]},
    source=_or_null(_NAME),
    source_profit=_or_null(_NUMBER),
    earlier_release={"type": "boolean"},
    result=_or_null(_RESULT),
    withdrawn=_or_null(_RESULT),
    remedies=_or_null(_record(text=_TEXT, options=_list(_OPTION))),
)
SCHEMA = _record(
    instances=_TEXTS,
    scenarios=_list(_SCENARIO),
    sweeps=_list(_record(uid=_TITLE, title=_NOTES, axis=_NOTES, created=_TIME)),
    runs=_list(_RUN),
    comparisons=_list(
        _record(uid=_TITLE, title=_TITLE, notes=_NOTES, runs=_list(_TEXT), created=_TIME)
    ),
)
