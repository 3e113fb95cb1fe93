"""`blendcore tickets`: show a day's movements, or write its tickets."""

import argparse
from pathlib import Path

from blendcore.cli import options, schedule_source
from blendcore.cli.disk import save
from blendcore.cli.display import show_table
from blendcore.cli.terminal import Exit, say, warn
from blendcore.daily.period_labels import position_of
from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.views.reports.tickets import KINDS, NOTHING, tickets
from blendcore.views.tables.tickets import days_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    schedule_source.add_arguments(parser)
    parser.add_argument(
        "--days",
        nargs="+",
        metavar="PERIOD",
        help="periods, ranges as FIRST..LAST, or all (default: the first period)",
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".pdf or .xlsx; without it, list the days"
    )


def run(args: argparse.Namespace) -> int:
    files = schedule_source.files_of(args)
    kind = args.output and options.check_target(args.output, KINDS, *files)
    name, plant, schedule, _ = schedule_source.source_of(args)
    periods = sorted({t for word in args.days or () for t in _span(plant, word)}) or [0]
    days, footnote = days_of(plant, schedule, periods)
    if kind:
        save(args.output, tickets(plant, schedule, periods, kind, name))
    for day in () if kind else days:
        show_table(day.title, day.movements)
        if not day.slips:
            say(f"\n{day.title}: {NOTHING}")
    warn(footnote)
    return Exit.ANSWER


def _span(plant: Instance, word: str) -> range:
    first, dots, last = word.partition("..")
    if word in map(str, plant.periods) or not (dots or word == "all"):
        first = last = word
    elif not dots:
        return range(len(plant.periods))
    start, end = (position_of(plant, label, "--days") for label in (first, last))
    if end < start:
        raise InputError(Problem("--days", f"{last} comes before {first}. Give the earlier first."))
    return range(start, end + 1)
