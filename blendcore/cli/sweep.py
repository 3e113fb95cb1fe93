"""`blendcore sweep`."""

import argparse
from pathlib import Path

from blendcore.cli import batch, options
from blendcore.cli.display import show_table
from blendcore.cli.terminal import Exit, say, say_json, warn
from blendcore.errors import InputError, Problem
from blendcore.runs import sweeps
from blendcore.runs.queue import Queue
from blendcore.runs.records import Run, Sweep
from blendcore.runs.store import Store
from blendcore.views import figures
from blendcore.views.figures import Style
from blendcore.views.verdict import verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="one to vary, or several for a grid")
    add(
        "--vary",
        nargs="+",
        metavar=("KIND", "NAME"),
        help=f"one of {', '.join(sweeps.KINDS)}; then a tank, a connection's two ends or the "
        "names in a table's row, and last any quality",
    )
    one = parser.add_mutually_exclusive_group().add_argument
    one("--range", type=float, nargs=3, metavar=("START", "STOP", "COUNT"), help="even steps")
    one("--values", type=float, nargs="+", metavar="VALUE", help="or the values themselves")
    add("--percent", action="store_true", help="values are percentages: 100 is the file's figure")
    add("--periods", nargs="+", metavar="PERIOD", help="vary only these (default: all)")
    options.add_methods(parser, "global")
    add("--cold", action="store_true", help="start no run from an earlier schedule")
    add("--scheduler", default="", metavar="ADDRESS", help="solve on this Dask cluster")
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    settings, store = options.several_methods(args), Store()
    plan = _plan(args, store)

    def submit(queue: Queue) -> list[Run]:
        sweep = queue.submit_sweep(plan, settings, on_cluster=bool(args.scheduler), cold=args.cold)
        return [run for _, run in store.sweeps.points(sweep.id)]

    runs = batch.solve_all(store, submit, args.scheduler)
    if not runs:
        return Exit.FAILURE  # someone else has deleted them
    sweep = store.sweeps.get(runs[0].sweep_id or 0)
    if args.json:
        points = store.sweeps.points(sweep.id)
        listed = [{"value": value} | batch.in_full(store, run) for value, run in points]
        about = {"id": sweep.id, "title": sweep.title, "axis": sweep.axis}
        say_json({"format_version": batch.FORMAT_VERSION, **about, "runs": listed})
    else:
        _show(store, sweep)
    return batch.exit_status(runs)


def _plan(args: argparse.Namespace, store: Store) -> sweeps.Plan:
    if not args.vary:
        if args.range or args.values or args.percent or args.periods:
            what = "it is missing. Say what to vary, such as --vary price Premium."
            raise InputError(Problem("--vary", what))
        return sweeps.grid(store, batch.scenarios_from(store, args.files))
    if len(args.files) > 1 or not (args.range or args.values):
        what = "it needs one file and its values. Give --range START STOP COUNT, or --values."
        raise InputError(Problem("--vary", what))
    values = args.values or _steps(*args.range)
    (scenario_id,) = batch.scenarios_from(store, args.files)
    kind, *place = args.vary
    parameter = sweeps.parameter_at(store.scenarios.instance(scenario_id), kind, place)
    return sweeps.vary(store, scenario_id, parameter, values, args.percent, args.periods)


def _steps(start: float, stop: float, count: float) -> list[float]:
    if not count.is_integer():
        what = f"the third number is how many values to try, so {count:g} cannot be used."
        raise InputError(Problem("--range", f"{what} Give a whole number."))
    return sweeps.steps(start, stop, int(count))


def _show(store: Store, sweep: Sweep) -> None:
    points = store.sweeps.points(sweep.id)
    runs = [run for _, run in points]
    currencies = {run.currency for run in runs}
    currency = currencies.pop() if len(currencies) == 1 else ""
    columns = {
        sweep.axis: Style.TEXT if isinstance(points[0][0], str) else Style.QUALITY,
        "Method": Style.TEXT,
        "State": Style.TEXT,
        figures.with_unit("Profit", currency): Style.PRECISE,
        figures.with_unit("Bound", currency): Style.BOUND,
        "Gap (%)": Style.GAP,
        "Time (s)": Style.SECONDS,
        "Currency": Style.TEXT,
    }
    rows = [
        (
            *(value, run.settings.label, run.state_text, run.profit, run.bound),
            *(figures.in_percent(run.gap), run.seconds, "" if currency else run.currency),
        )
        for value, run in points
    ]
    show_table(sweep.title, figures.table(rows, columns))
    batch.show_sources(runs)
    if entries := batch.entries_of(store, runs):
        say(f"\n{verdict(entries)}")
    batch.show_remedies(store, runs)
    warn(f"\nThe sweep is kept. For a report: blendcore report -o report.pdf --sweep {sweep.id}")
