"""Reading a file of runs. It comes from elsewhere, so no schedule in it is taken on trust."""

import json
import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

from jsonschema import Draft202012Validator

from blendcore.errors import InputError, Problem
from blendcore.files.formats.limits import MEGABYTE, newer_version
from blendcore.instance.plant import Instance
from blendcore.runs import instances
from blendcore.runs.archive_format import ADDED_TO_RUNS, FORMAT, FORMAT_VERSION, SCHEMA
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Settings

MOST_BYTES = 200 * MEGABYTE
AGAIN = "Export the runs again."
_MOST_PROBLEMS = 20
_TOLERANCE = 1e-6

Record = dict[str, Any]


def read_archive(content: bytes) -> Record:
    """The file's records, with `instances`, `settings` and `result` turned into their objects."""
    archive = _parsed(content)
    _refuse(
        Problem(f"At {error.json_path[:200]}", f"a value is missing or of the wrong kind. {AGAIN}")
        for error in Draft202012Validator(SCHEMA).iter_errors(archive)
    )
    archive["instances"] = {key: _instance(text) for key, text in archive["instances"].items()}
    _refuse(_broken_references(archive))
    _refuse(_revive_runs(archive))
    return archive


def is_old(archive: Record) -> bool:
    return archive["format_version"] != FORMAT_VERSION


def refusal(what: str) -> InputError:
    return InputError(Problem("The file of runs", what))


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        limit = f"{MOST_BYTES // MEGABYTE} MB"
        raise refusal(f"it is larger than the limit of {limit}. Export fewer runs at a time.")


def _refuse(problems: Iterator[Problem]) -> None:
    if found := list(islice(problems, _MOST_PROBLEMS)):
        raise InputError(found)


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


def _whole(text: str) -> int | float:
    return int(text) if len(text) < 18 else _finite(text)


def _parsed(content: bytes) -> Record:
    check_size(len(content))
    try:
        archive = json.loads(content, parse_float=_finite, parse_int=_whole, parse_constant=_finite)
    except (ValueError, RecursionError):
        raise refusal(f"it is cut short, damaged, or another kind of file. {AGAIN}") from None
    if not isinstance(archive, dict) or archive.get("format") != FORMAT:
        raise refusal("this file holds no runs. Choose one that blendcore has exported.")
    if archive.get("format_version") not in (1, FORMAT_VERSION):
        raise refusal(newer_version(str(archive.get("format_version"))[:20], FORMAT_VERSION))
    if is_old(archive) and isinstance(runs := archive.get("runs"), list):
        archive["runs"] = [run | ADDED_TO_RUNS if isinstance(run, dict) else run for run in runs]
    return archive


def _instance(text: str) -> Instance:
    try:
        return instances.parsed(text)
    except InputError as error:
        raise refusal(f"an instance in it is not valid ({error.problems[0]}) {AGAIN}") from None


def _broken_references(archive: Record) -> Iterator[Problem]:
    known = {"instances": set(archive["instances"])}
    for table in ("scenarios", "sweeps", "runs", "comparisons"):
        known[table] = {record["uid"] for record in archive[table]}
        if len(known[table]) < len(archive[table]):
            yield Problem(f"The {table}", f"one of them is given twice. {AGAIN}")
    for table, key, target in (
        ("scenarios", "instance", "instances"),
        ("scenarios", "origin", "instances"),
        ("scenarios", "parent", "scenarios"),
        ("runs", "instance", "instances"),
        ("runs", "scenario_uid", "scenarios"),
        ("runs", "sweep", "sweeps"),
        ("comparisons", "runs", "runs"),
    ):
        for record in archive[table]:
            wanted = record[key] if isinstance(record[key], list) else [record[key]]
            if not wanted or set(wanted) - known[target] - {None}:
                yield Problem(f"The {table}", f"they refer to {target} that are missing. {AGAIN}")
                break


def _revive_runs(archive: Record) -> Iterator[Problem]:
    for number, run in enumerate(archive["runs"], start=1):
        try:
            doubt = _revive(run, archive["instances"][run["instance"]], is_old(archive))
        except (LookupError, TypeError, ValueError):
            doubt = "its settings, schedule or remedies do not fit its instance"
        if doubt:
            yield Problem(f"Run {number} of the file", f"{doubt}. {AGAIN}")


def _revive(run: Record, instance: Instance, old: bool) -> str | None:
    """Make the run's objects, and give the reason if they cannot be believed.

    An `old` file may honestly hold a schedule that breaks a rule: the import withdraws it.
    """
    run["settings"] = Settings(**run["settings"])
    for option in run["remedies"]["options"] if run["remedies"] else ():
        instances.parsed(option["instance"])
    if run["sweep"] is not None and run["point"] is None:
        return "it has no place in its sweep"
    if run["withdrawn"] is not None:
        Schedule.from_dict(instance, run["withdrawn"])
    if run["result"] is None:
        return None
    result = run["result"] = Result.from_dict(instance, run["result"])
    if result.schedule is None or result.profit is None:
        return None
    outcome = replay(instance, result.schedule)
    slack = _TOLERANCE * max(1.0, abs(outcome.profit))
    if not outcome.holds and not old:
        return f"its schedule breaks a rule ({outcome.faults[0].message.rstrip('.')})"
    if abs(outcome.profit - result.profit) > slack:
        return "its schedule does not earn the profit that it claims"
    if result.status == Status.INFEASIBLE:
        return "it claims to be infeasible, but has a schedule"
    if result.bound is not None and result.bound < result.profit - slack:
        return "its bound is below its profit"
    return None
