"""The speed benchmark's tables: the targets first, and then every run."""

import json
import math
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.cases import SETS, SOLVERS, Case
from benchmarks.harness import REFERENCE, Row, figure, markdown, reference_table

Log = dict[str, Row]
Describe = Callable[[list[Row]], str]


def gap(row: Row) -> float:
    if row["profit"] is None or not row["bound"]:
        return math.inf
    return (row["bound"] - row["profit"]) / abs(row["bound"])


def first_schedule(row: Row) -> float | None:
    """Counted from the start of the process."""
    first = row["first_schedule_seconds"]
    return None if first is None else first + row["wall"] - row["seconds"]


def shifted_mean(rows: list[Row]) -> float:
    return statistics.geometric_mean(row["wall"] + 1 for row in rows) - 1


def passes_checker(path: Path, row: Row) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "result.json")
        result.write_text(json.dumps(row))
        command = [sys.executable, *map(str, (REFERENCE / "check_schedule.py", path, result))]
        return subprocess.run(command, capture_output=True, check=False).returncode == 0


def _percent(share: float) -> str:
    return f"{share:.2%}".replace("%", " %") if math.isfinite(share) else "no gap"


def _rows(log: Log, cases: list[Case], solver: str) -> list[Row]:
    """All of them, or none while any is missing."""
    keys = [f"{case.name}/{solver}" for case in cases]
    return [log[key] for key in keys] if all(key in log for key in keys) else []


def _progress(rows: list[Row]) -> str:
    (row,), first = rows, first_schedule(rows[0])
    if first is None:
        return f"no schedule in {row['wall']:.0f} s"
    reached = f"{_percent(gap(row))} at {row['wall']:.1f} s"
    return f"a schedule at {first:.1f} s; {reached}; {row['megabytes']:.0f} MB"


def _proved(rows: list[Row]) -> str:
    proved = sum(row["status"] == "optimal" for row in rows)
    return f"{proved} proved; shifted geometric mean {shifted_mean(rows):.1f} s"


def _gaps(rows: list[Row]) -> str:
    proved, gaps = sum(row["status"] == "optimal" for row in rows), list(map(gap, rows))
    wide = sum(share > 0.05 for share in gaps)
    return f"{proved} proved; median {_percent(statistics.median(gaps))}; {wide} above 5 %"


def _building(rows: list[Row]) -> str:
    return f"{rows[0]['build_seconds']:.2f} s" if "build_seconds" in rows[0] else "–"


def _targets() -> Iterator[tuple[str, str, list[Case], Describe]]:
    for case in SETS["farms"] + SETS["samples"]:
        target = f"a schedule in {case.first} s; {100 * case.gap:g} % in {case.seconds} s"
        yield case.name, target, [case], _progress
    yield "`blend`, one thread", "4 times as fast as SCIP", SETS["blend"], _proved
    yield "`mpbp`, 120 s", "10 proved; median 0.4 %; 2 above 5 %", SETS["mpbp"], _gaps
    hardest = [case for case in SETS["mpbp"] if case.name == "mpbp_52"]
    yield "mpbp_52", "a gap of 60 %", hardest, lambda rows: _percent(gap(rows[0]))
    yield "`chen_maravelias`, 60 s", "20 proved", SETS["chen_maravelias"], _proved
    for case in SETS["building"]:
        yield f"Building {case.name}", "0.4 s", [case], _building


def _headline(log: Log, solvers: list[str]) -> str:
    lines = []
    for work, target, cases, describe in _targets():
        runs = [_rows(log, cases, solver) for solver in solvers]
        cells = [describe(rows) if rows else "–" for rows in runs]
        for i, rows in enumerate(runs[1:], 1):
            if rows and runs[0] and cases is SETS["blend"]:
                cells[i] += f", {shifted_mean(rows) / shifted_mean(runs[0]):.1f} times as long"
        if any(runs):
            lines.append([work, target, *cells])
    for change, seconds in (("price", 3), ("outage", 10)) if "what_if/blendcore" in log else ():
        first = f"a schedule at {figure(log['what_if/blendcore'][change], '.1f')} s"
        work, peers = f"refinery with a new {change}, from its parent", ["–"] * (len(solvers) - 1)
        lines.append([work, f"a schedule in {seconds} s", first, *peers])
    return markdown(["Work", "Target", *map(SOLVERS.__getitem__, solvers)], lines)


def _each(log: Log, cases: list[Case], solvers: list[str]) -> str:
    def cells(row: Row | None) -> list[str]:
        if row is None:
            return ["–"] * 4
        money = [figure(row[key], ",.7g") for key in ("profit", "bound")]
        return [*money, _percent(gap(row)), f"{row['wall']:.1f}"]

    header = [x for solver in solvers for x in (f"{SOLVERS[solver]}: profit", "bound", "gap", "s")]
    lines = [
        [case.name, *(x for solver in solvers for x in cells(log.get(f"{case.name}/{solver}")))]
        for case in cases
    ]
    return markdown(["Instance", *header], lines)


def _checks(log: Log) -> str:
    """A bound is held against the best known profit, and against every other solver's."""
    known = {row["instance"]: float(row["profit"]) for row in reference_table("optima.csv")}
    for row in reference_table("chen_maravelias/values.csv"):
        known[row["instance"]] = float(row["best_profit"])
    cases = {case.name: case for own in SETS.values() for case in own}
    ours = {name: log[key] for name in cases if (key := f"{name}/blendcore") in log}
    low = []
    for name, row in ours.items():
        profits = [log.get(f"{name}/{solver}", {}).get("profit") for solver in SOLVERS]
        best = max(
            (float(x) for x in (*profits, known.get(name)) if x is not None), default=-math.inf
        )
        if row["bound"] is not None and float(row["bound"]) < best - 1e-5 * abs(best):
            low.append(name)
    text = f"Bounds below a known profit: {', '.join(low) or 'none'}.\n"
    if not (REFERENCE / "check_schedule.py").exists():
        return text
    checked = [
        name for name in ours if cases[name].path.suffix == ".json" and ours[name]["schedule"]
    ]
    failed = [name for name in checked if not passes_checker(cases[name].path, ours[name])]
    return (
        text + f"Of {len(checked)} schedules, the checker refuses: {', '.join(failed) or 'none'}.\n"
    )


def report(log: Log) -> str:
    used = {key.rpartition("/")[2] for key in log} | {"blendcore"}
    solvers = [solver for solver in SOLVERS if solver in used]
    parts = [_headline(log, solvers), _checks(log)]
    for name, cases in SETS.items():
        ran = [case for case in cases if any(f"{case.name}/{x}" in log for x in solvers)]
        if ran and name != "building":
            parts += [f"### `{name}`\n", _each(log, ran, solvers)]
    return "\n".join(parts)
