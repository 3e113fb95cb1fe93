"""The schedule that a command of the daily work starts from: a stored run, or two files."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from blendcore.cli import options
from blendcore.errors import InputError, Problem

if TYPE_CHECKING:
    from blendcore.instance.plant import Instance
    from blendcore.runs.records import Run
    from blendcore.schedule.decisions import Schedule


class Source(NamedTuple):
    name: str
    plant: "Instance"
    schedule: "Schedule"
    run: "Run | None"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, nargs="?", metavar="FILE", help=options.FILE_HELP)
    add("--schedule", type=Path, help="its schedule: the JSON of a solve, or a schedule workbook")
    add("--run", type=int, dest="run_id", metavar="ID", help="or a stored run")


def files_of(args: argparse.Namespace) -> list[Path]:
    return [path for path in (args.file, args.schedule) if path]


def source_of(args: argparse.Namespace) -> Source:
    if len(files_of(args)) != (2 if args.run_id is None else 0):
        what = "it needs one source. Give FILE with --schedule, or --run."
        raise InputError(Problem("The schedule", what))
    return _from_files(args.file, args.schedule) if args.run_id is None else _stored(args.run_id)


def _from_files(file: Path, schedule_file: Path) -> Source:
    from blendcore.cli.disk import content_of
    from blendcore.cli.terminal import warn
    from blendcore.files.formats.limits import MOST_FILE_BYTES
    from blendcore.files.read import read
    from blendcore.files.workbook.schedules import read_schedule

    plant, content = read(file), content_of(schedule_file, MOST_FILE_BYTES)
    notices: list[str] = []
    schedule = read_schedule(content, schedule_file.name, plant, notices)
    for notice in notices:
        warn(notice)
    return Source(file.resolve().stem[:150].strip() or "Scenario", plant, schedule, None)


def _stored(run_id: int) -> Source:
    from blendcore.runs.store import Store

    runs = Store().runs
    run, result = runs.get(run_id), runs.result(run_id)
    if result is None or result.schedule is None:
        raise InputError(Problem(f"Run {run_id}", "it has no schedule. Choose another run."))
    return Source(f"{run.scenario}, run #{run.id}", result.instance, result.schedule, run)
