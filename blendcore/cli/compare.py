"""`blendcore compare`."""

import argparse
from pathlib import Path

from blendcore.cli import batch, options
from blendcore.cli.display import show_table
from blendcore.cli.terminal import say, say_json, warn
from blendcore.runs.store import Store
from blendcore.views.tables.comparison import reference_notes, run_table, size_table
from blendcore.views.verdict import verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=options.FILE_HELP)
    options.add_methods(parser, "study")
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    settings, store = options.several_methods(args), Store()
    (scenario_id,) = batch.scenarios_from(store, [args.file])
    runs = batch.solve_all(store, lambda queue: queue.submit(scenario_id, settings, cold=True))
    if args.json:
        listed = [batch.in_full(store, run) for run in runs]
        say_json({"format_version": batch.FORMAT_VERSION, "runs": listed})
    elif entries := batch.entries_of(store, runs):
        show_table("Results", run_table(entries))
        for note in reference_notes(entries):
            say(note)
        show_table("Model sizes", size_table(entries))
        say(f"\n{verdict(entries)}")
        batch.show_remedies(store, runs)
        numbers = " ".join(str(run.id) for run in runs)
        warn(f"\nThe runs are kept. For a report: blendcore report -o report.pdf --runs {numbers}")
    return batch.exit_status(runs)
