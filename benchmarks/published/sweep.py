"""Solve every published case beside SCIP, and print the table of docs/benchmarks.md.

Results are logged as they come, so an interrupted sweep goes on where it stopped.
"""

import argparse
from pathlib import Path

from benchmarks.harness import REFERENCE, RESULTS, Job, Row, figure, markdown, run_all, solve_job
from benchmarks.published import plant_of, read_case
from benchmarks.published.parts import Case
from blendcore.files.write import write

TOLERANCE = 2e-4
HEADER = [
    *("Case", "Published", "Profit", "Bound", "Proved", "Seconds"),
    *("SCIP profit", "SCIP bound", "SCIP seconds"),
]


def jobs(path: Path, per_day: int, seconds: float, folder: Path) -> tuple[Job, Job]:
    """blendcore on the case's workbook, and SCIP on the case itself, each on one thread."""
    key = path.stem + (", half days" if per_day == 2 else "")
    workbook = folder / f"{path.stem}-{per_day}.xlsx"
    write(plant_of(read_case(path), half_days=per_day == 2), workbook)
    peer = ["-m", "benchmarks.published.peer", str(path), str(seconds), str(per_day)]
    return solve_job(key, workbook, "--time-limit", seconds, "--threads", 1), Job(
        f"SCIP {key}", peer
    )


def line(case: Case, ours: Row, peer: Row) -> list[str]:
    """Figures include the case's constant, as its published optimum does."""

    def money(row: Row, key: str) -> str:
        value = row.get(key)
        return figure(None if value is None else value + case.get("constant", 0), ",.2f")

    proved = {"optimal": "yes", "infeasible": "infeasible"}.get(ours["status"], "no")
    return [
        *(ours["key"], figure(case.get("optimum"), ",.2f")),
        *(money(ours, "profit"), money(ours, "bound"), proved, figure(ours["seconds"], ".1f")),
        *(money(peer, "profit"), money(peer, "bound"), figure(peer.get("seconds"), ".1f")),
    ]


def reaches(case: Case, row: Row) -> bool:
    if row["profit"] is None or case.get("optimum") is None:
        return False
    profit = row["profit"] + case.get("constant", 0)
    return bool(abs(profit - case["optimum"]) <= TOLERANCE * abs(case["optimum"]))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.published.sweep", description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path, help="default: all the published cases")
    parser.add_argument("--seconds", type=float, default=60, help="for each; twice that for crude")
    parser.add_argument("--no-peer", action="store_true", help="leave SCIP out")
    parser.add_argument("--lanes", type=int, default=1, help="jobs at a time")
    parser.add_argument("--log", type=Path, default=RESULTS / "published.jsonl")
    options = parser.parse_args(arguments)
    if not (paths := options.cases or sorted((REFERENCE / "published").glob("*.json"))):
        parser.error(f"there are no cases in {REFERENCE / 'published'}. Name their files.")
    log = options.log.resolve()
    folder = log.with_suffix("")
    folder.mkdir(parents=True, exist_ok=True)

    def jobs_of(path: Path, per_day: int) -> tuple[Job, ...]:
        seconds = options.seconds * (1 + (read_case(path).get("kind") == "crude"))
        return jobs(path.resolve(), per_day, seconds, folder)[: 1 if options.no_peer else 2]

    run_all([job for path in paths for job in jobs_of(path, 1)], log, options.lanes)
    lines, exact = [], []
    for path in paths:
        case = read_case(path)
        is_crude = case.get("kind") == "crude"
        for per_day in (1, 2):
            ours, *peer = jobs_of(path, per_day)
            done = run_all([ours, *peer], log, options.lanes)
            lines.append(line(case, done[ours.key], done.get(f"SCIP {ours.key}", {})))
            if not is_crude or done[ours.key]["profit"] is not None:
                break  # half days are only for a case that has no schedule on days
        exact += [] if is_crude else [(case, done[ours.key])]
    print(markdown(HEADER, lines))
    reached = [row for case, row in exact if reaches(case, row)]
    proved = sum(row["status"] == "optimal" for row in reached)
    print(
        f"{len(reached)} of the {len(exact)} pooling and food cases reach the published optimum to "
        f"{TOLERANCE:g}, and {proved} are proved. Published crude optima are in continuous time."
    )


if __name__ == "__main__":
    main()
