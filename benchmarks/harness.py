"""What the benchmarks share: where the instances are, measured jobs, and a resumable log."""

import contextlib
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = Path(os.environ.get("BLENDCORE_BENCHMARKS", ROOT.parent / "shared" / "benchmarks"))
RESULTS = ROOT / "benchmarks" / "results"

Row = dict[str, Any]


@dataclass(frozen=True)
class Job:
    """Arguments to Python that print one JSON object, and the key under which it is logged."""

    key: str
    arguments: list[str]


def measure(job: Job) -> Row:
    """Run a job, and add its whole time and its processes' peak memory to what it prints."""
    peak, start = 0, time.perf_counter()
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        process = psutil.Popen([sys.executable, *job.arguments], stdout=out, stderr=err, cwd=ROOT)
        while True:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with contextlib.suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                process.wait(0.2)
                break
        wall = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        lines = out.read().strip().splitlines()
        if not lines:
            raise RuntimeError(f"{job.key} printed no result:\n{err.read()[-2000:]}")
    return {**json.loads(lines[-1]), "key": job.key, "wall": wall, "megabytes": peak / 2**20}


def logged(log: Path) -> dict[str, Row]:
    rows = map(json.loads, log.read_text().splitlines()) if log.exists() else ()
    return {row["key"]: row for row in rows}


def run_all(jobs: Iterable[Job], log: Path, lanes: int = 1) -> dict[str, Row]:
    """Run the jobs that the log does not hold yet, `lanes` at a time, and return the whole log."""
    log.parent.mkdir(parents=True, exist_ok=True)
    done = logged(log)

    def run(job: Job) -> None:
        row = measure(job)
        with log.open("a") as file:
            file.write(json.dumps(row) + "\n")
        print(time.strftime("%X"), job.key, row.get("status", ""), file=sys.stderr)

    with ThreadPoolExecutor(lanes) as pool:
        list(pool.map(run, [job for job in jobs if job.key not in done]))
    return logged(log)


def solve_job(key: str, path: Path, *options: object) -> Job:
    return Job(key, ["-m", "blendcore", "solve", str(path), "--json", *map(str, options)])


def reference_table(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file beside the instances, or none where it is missing."""
    path = REFERENCE / name
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def figure(value: float | None, form: str) -> str:
    return "–" if value is None else format(value, form).replace("-", "−")


def markdown(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"
