"""The global method beside SCIP, on every set and with the same limits.

Finished jobs are logged, so the same command goes on where it was stopped. With no solver named
after --solvers, it only prints what the log holds.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from benchmarks.cases import SETS, SOLVERS
from benchmarks.harness import RESULTS, Job, logged, run_all
from benchmarks.speed_tables import report

WHAT_IF = Job("what_if/blendcore", ["-m", "benchmarks.what_if"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sets = ["what_if", *SETS]
    parser.add_argument("--sets", nargs="+", choices=sets, default=sets)
    parser.add_argument("--solvers", nargs="*", choices=SOLVERS, default=["blendcore", "scip"])
    parser.add_argument("--lanes", type=int, default=1, help="one-thread jobs at a time")
    parser.add_argument("--one-thread", action="store_true", help="for blendcore, on every set")
    parser.add_argument("--log", type=Path, default=RESULTS / "speed.jsonl")
    args = parser.parse_args()
    cases = dict.fromkeys(case for name in args.sets for case in SETS.get(name, ()))
    if args.one_thread:
        cases = dict.fromkeys(replace(case, one_thread=True) for case in cases)
    if missing := [case.path for case in cases if not case.path.exists()]:
        parser.error(f"there is no {missing[0]}. See docs/benchmarks.md for the instances.")
    for solver in args.solvers:
        alone = [WHAT_IF] if solver == "blendcore" and "what_if" in args.sets else []
        side_by_side: list[Job] = []
        for case in cases:
            if job := case.job(solver):
                uses_all = solver == "blendcore" and not case.one_thread
                (alone if uses_all else side_by_side).append(job)
        run_all(side_by_side, args.log, args.lanes)
        run_all(alone, args.log)
    print(report(logged(args.log)))


if __name__ == "__main__":
    main()
