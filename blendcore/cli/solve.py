"""`blendcore solve`: one run, in this process, which is not stored."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from blendcore.cli import options
from blendcore.cli.terminal import Exit, cancellable, say, say_json, warn
from blendcore.solve.cores import processes_for
from blendcore.solve.processes.spawning import start_ahead, stop_unused
from blendcore.solve.settings import Method, Settings

if TYPE_CHECKING:
    from blendcore.instance.plant import Instance
    from blendcore.schedule.decisions import Schedule
    from blendcore.solve.result import Result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, default = parser.add_argument, options.DEFAULTS
    add("file", type=Path, metavar="FILE", help=options.FILE_HELP)
    add(
        "--method",
        type=str.lower,
        choices=[method.value for method in Method],
        default=default.method.value,
        help="global finds the best schedule with a proof (the default); rmp and rdm are the "
        "paper's relaxations",
    )
    add("--partitions", type=int, metavar="N", help=f"RMP's N (default: {default.partitions})")
    add("--precision", type=int, metavar="P", help=f"RDM's p (default: {default.precision})")
    add("--base", type=int, help=f"base of RDM's digits (default: {default.base})")
    options.add_published(parser)
    options.add_limits(parser)
    add(
        "--start",
        type=Path,
        action="append",
        default=[],
        metavar="RESULT",
        help="start from the JSON of an earlier solve, or a schedule workbook; may be repeated",
    )
    options.add_json(parser)
    add("--export-model", type=Path, metavar="OUT", help="write .lp or .mps instead of solving")


def run(args: argparse.Namespace) -> int:
    settings = options.one_method(args)
    if args.export_model:
        return _export(args, settings)
    start_ahead(processes_for(settings))
    try:
        with cancellable() as cancelled:
            result = _solved(args.file, args.start, settings, cancelled)
    finally:
        stop_unused()
    if args.json:
        for sentence in result.warnings:
            warn(sentence)
        say_json(result.to_dict())
    else:
        _show(result)
    return Exit.INFEASIBLE if result.status == "infeasible" else Exit.ANSWER


def _export(args: argparse.Namespace, settings: Settings) -> int:
    from blendcore.files.read import read
    from blendcore.solve.preparing import export_model

    export_model(read(args.file), settings, args.export_model)
    warn(f"Wrote {args.export_model}.")
    if args.json:
        say_json({"model": str(args.export_model)})
    return Exit.ANSWER


def _solved(
    file: Path, starts: list[Path], settings: Settings, cancelled: Callable[[], bool]
) -> "Result":
    """Each step imports what it needs, so that a refusal waits for no later step's libraries."""
    from blendcore.files.read import read

    instance = read(file)

    from blendcore.cli.watching import watched_solve

    schedules = [_start(path, instance) for path in starts]
    return watched_solve(instance, settings, lambda _: cancelled(), schedules)


def _start(path: Path, instance: "Instance") -> "Schedule":
    """Only the schedule is taken. A file's bound may be of other input, or edited."""
    from blendcore.cli.disk import content_of
    from blendcore.files.formats.limits import MOST_FILE_BYTES
    from blendcore.files.workbook.schedules import read_schedule

    return read_schedule(content_of(path, MOST_FILE_BYTES), path.name, instance)


def _show(result: "Result") -> None:
    """The answer comes last, where a terminal leaves it in view."""
    from blendcore.cli.display import show_table
    from blendcore.solve.result import Status
    from blendcore.views.as_shown import digits_note
    from blendcore.views.briefing.cautions import cautions
    from blendcore.views.headline import headline, run_facts
    from blendcore.views.tables.equipment import groups_table, orders_table
    from blendcore.views.tables.schedule import profit_table, shortfalls_table, transfers_table

    if result.schedule:
        show_table("Transfers", transfers_table(result.instance, result.schedule))
        if note := digits_note(result.instance, result.schedule):
            say(note)
        show_table("Orders and cargoes", orders_table(result.instance, result.schedule))
        show_table("Groups of connections", groups_table(result.instance, result.schedule))
        show_table("Shortfalls", shortfalls_table(result.instance, result.schedule))
        show_table("Where the profit comes from", profit_table(result.instance, result.schedule))
    if result.status != Status.INFEASIBLE:
        show_table("The run", run_facts(result))
    for sentence in cautions(result):
        say(f"\n{sentence}")
    say(f"\n{headline(result)}")
    if result.status == Status.INFEASIBLE:
        say("For the causes and remedies, run: blendcore check FILE")
