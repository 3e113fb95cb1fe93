"""`blendcore report`."""

import argparse
from pathlib import Path

from blendcore.cli import batch, options
from blendcore.cli.disk import save
from blendcore.cli.terminal import Exit, warn
from blendcore.errors import InputError, Problem
from blendcore.runs.owners import recover
from blendcore.runs.queue import Queue
from blendcore.runs.records import Run
from blendcore.runs.store import Store
from blendcore.runs.sweeps import grid
from blendcore.views.reports.report import MEDIA_TYPES, report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="*", metavar="FILE", help="instances to solve and report on")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=".html, .pdf or .xlsx")
    add("--runs", type=int, nargs="+", metavar="ID", help="or stored runs")
    add("--sweep", type=int, metavar="ID", help="or a stored sweep")
    add("--comparison", type=int, metavar="ID", help="or a saved comparison, with its notes")
    add("--title", default="", help="of the report")
    add("--notes", default="", help="the planner's notes")
    add("--no-appendix", action="store_true", help="only the first page, which answers alone")
    options.add_methods(parser, "global")


def run(args: argparse.Namespace) -> int:
    sources = (args.files or None, args.runs, args.sweep, args.comparison)
    if sum(source is not None for source in sources) != 1:
        what = "it needs one source. Give files, or --runs, or --sweep, or --comparison."
        raise InputError(Problem("The report", what))
    kind = options.check_target(args.output, MEDIA_TYPES, *args.files)
    store = Store()
    recover(store)
    runs, title, notes = (_solved(args, store), "", "") if args.files else _stored(args, store)
    status = batch.exit_status(runs) if args.files else Exit.ANSWER
    entries = batch.entries_of(store, runs)
    for run in runs:
        if run.status is None:
            warn(f"Run {run.id} ({run.label}) has no result, and is left out.")
    if args.files and not entries:
        return Exit.FAILURE
    title, notes = args.title or title, args.notes or notes
    made = report(entries, kind, title=title, notes=notes, appendix=not args.no_appendix)
    save(args.output, made)
    return status


def _solved(args: argparse.Namespace, store: Store) -> list[Run]:
    settings = options.several_methods(args)
    scenario_ids = batch.scenarios_from(store, args.files)

    def submit(queue: Queue) -> list[Run]:
        if len(scenario_ids) == 1:
            return queue.submit(scenario_ids[0], settings)
        sweep = queue.submit_sweep(grid(store, scenario_ids), settings)
        return [run for _, run in store.sweeps.points(sweep.id)]

    return batch.solve_all(store, submit)


def _stored(args: argparse.Namespace, store: Store) -> tuple[list[Run], str, str]:
    """The runs, with the title and the notes that they were saved under."""
    if args.comparison is not None:
        saved = store.comparisons.get(args.comparison)
        return store.runs.many(saved.run_ids), saved.title, saved.notes
    if args.sweep is not None:
        sweep = store.sweeps.get(args.sweep)
        return [run for _, run in store.sweeps.points(sweep.id)], sweep.title, ""
    return [store.runs.get(run_id) for run_id in dict.fromkeys(args.runs)], "", ""
