"""`blendcore runs`: list, export, import, and run longer."""

import argparse
from pathlib import Path

from blendcore.cli import batch, options
from blendcore.cli.disk import content_of, save
from blendcore.cli.display import show_table
from blendcore.cli.terminal import Exit, say, say_json, warn
from blendcore.runs.archive import export_runs, import_runs
from blendcore.runs.archive_checks import MOST_BYTES
from blendcore.runs.owners import recover
from blendcore.runs.store import Store
from blendcore.views import figures
from blendcore.views.figures import Style, counted
from blendcore.views.headline import headline


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    listing = actions.add_parser("list", help="show the runs, sweeps and saved comparisons")
    listing.add_argument("words", nargs="*", metavar="WORD", help="only runs with all these words")
    options.add_json(listing)
    listing.set_defaults(action=_list)
    export = actions.add_parser("export", help="write runs to one file")
    export.add_argument("target", type=Path, metavar="OUT", help="a .json file")
    export.add_argument("ids", type=int, nargs="*", metavar="ID", help="default: the whole store")
    export.set_defaults(action=_export)
    adding = actions.add_parser("import", help="add the runs of an exported file")
    adding.add_argument("source", type=Path, metavar="FILE")
    adding.set_defaults(action=_import)
    longer = actions.add_parser("longer", help="go on from a run's best schedule and bound")
    longer.add_argument("id", type=int, metavar="ID")
    longer.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="default: twice that of the run"
    )
    options.add_json(longer)
    longer.set_defaults(action=_longer)


def run(args: argparse.Namespace) -> int:
    store = Store()
    recover(store)
    return args.action(args, store) or Exit.ANSWER


def _longer(args: argparse.Namespace, store: Store) -> Exit:
    twice = 2 * store.runs.get(args.id).settings.time_limit
    seconds = twice if args.time_limit is None else args.time_limit
    runs = batch.solve_all(store, lambda queue: [queue.run_longer(args.id, seconds)])
    for run in runs:
        if args.json:
            say_json({"format_version": batch.FORMAT_VERSION} | batch.in_full(store, run))
        elif result := store.runs.result(run.id):
            say(f"Run {run.id}: {headline(result)}")
            batch.show_sources([run])
            batch.show_remedies(store, [run])
    return batch.exit_status(runs)


def _list(args: argparse.Namespace, store: Store) -> None:
    runs = store.runs.find(" ".join(args.words))[::-1]
    if args.json:
        say_json({"format_version": batch.FORMAT_VERSION, "runs": list(map(batch.summary, runs))})
        return
    if not runs:
        say(f"No runs {'match' if args.words else 'are stored'} in {store.folder}.")
    rows = (
        (
            *(run.id, f"{run.created:%Y-%m-%d %H:%M}", run.scenario, run.label, run.state_text),
            *(figures.money(run.profit, run.currency), figures.bound(run.bound, run.currency)),
        )
        for run in runs
    )
    columns = dict.fromkeys(("ID", "Created", "Scenario", "Run", "State"), Style.TEXT)
    show_table("Runs", figures.table(rows, columns | {"Profit": Style.SPAN, "Bound": Style.SPAN}))
    if not args.words:
        groups: dict[str, list] = {
            "Sweeps": store.sweeps.all(),
            "Saved comparisons": store.comparisons.all(),
        }
        for title, group in groups.items():
            named = [(each.id, each.title) for each in reversed(group)]
            show_table(title, figures.table(named, {"ID": Style.TEXT, "Title": Style.TEXT}))


def _export(args: argparse.Namespace, store: Store) -> None:
    options.check_target(args.target, ["json"])
    if args.ids:
        save(args.target, export_runs(store, args.ids))
        return
    runs = store.runs.find()
    ended = [run.id for run in runs if not run.state.active]
    save(args.target, export_runs(store, ended, [each.id for each in store.scenarios.all()]))
    if len(ended) < len(runs):
        warn(f"Left out, as not yet ended: {counted(len(runs) - len(ended), 'run')}.")


def _import(args: argparse.Namespace, store: Store) -> None:
    imported = import_runs(store, content_of(args.source, MOST_BYTES))
    say(f"Imported {counted(len(imported.added), 'run')}; the store already had {imported.known}.")
