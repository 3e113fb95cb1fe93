"""`blendcore roll`: start from today, and solve the new plan."""

import argparse
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pandas as pd

from blendcore.cli import batch, options, schedule_source
from blendcore.cli.disk import content_of
from blendcore.cli.display import show_table
from blendcore.cli.schedule_source import Source
from blendcore.cli.terminal import Exit, say, say_json, warn
from blendcore.daily import plans
from blendcore.daily.horizon import Fill
from blendcore.daily.readings import Readings
from blendcore.daily.readings_file import read_readings
from blendcore.daily.roll import Morning, roll_forward
from blendcore.files.formats.limits import MOST_FILE_BYTES
from blendcore.files.parsing.dates import labels
from blendcore.files.write import write
from blendcore.instance.plant import Instance
from blendcore.runs.records import Run
from blendcore.runs.store import Store
from blendcore.views import daily_headlines as words
from blendcore.views.headline import headline
from blendcore.views.tables import daily as tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    schedule_source.add_arguments(parser)
    add = parser.add_argument
    add("--today", metavar="PERIOD", help="the new first period (default: the plan's second)")
    add(
        "--readings",
        type=Path,
        action="append",
        default=[],
        metavar="TABLE",
        help="gauges and lab results, as a workbook or CSV; may be repeated",
    )
    either = parser.add_mutually_exclusive_group().add_argument
    either("--add", type=int, metavar="N", help="periods to add (default: as many as are dropped)")
    either("--labels", nargs="+", metavar="PERIOD", help="or the labels of the periods to add")
    add(
        "--fill",
        choices=[fill.value for fill in Fill],
        default=Fill.PATTERN.value,
        help="added periods continue the plan's pattern (the default), copy its last period, or "
        "have no arrivals and demands",
    )
    add("--freeze", type=int, default=0, metavar="N", help="keep the first N periods' transfers")
    add("--change-cost", type=float, metavar="COST", help="per unit by which a transfer changes")
    add("--release", action="store_true", help="free the transfers that are fixed or pinned")
    add("--no-solve", action="store_true", help="only show the drift and test the old schedule")
    add("-o", "--output", type=Path, metavar="OUT", help="write today's plan, .xlsx or .json")
    options.add_limits(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    options.limits(args)
    if args.output:
        given = [*schedule_source.files_of(args), *args.readings]
        options.check_target(args.output, ("xlsx", "json"), *given)
    source = schedule_source.source_of(args)
    morning = _morning(args, source)
    if not args.json:
        _show_morning(morning)
    plant = morning.plan(args.freeze, args.change_cost)
    if args.output:
        write(plant, args.output)
        warn(f"Wrote {args.output}.")
    if args.no_solve:
        if args.json:
            say_json({"format_version": batch.FORMAT_VERSION} | _facts(morning))
        return Exit.ANSWER
    store = Store()
    runs = _solved(args, store, source, morning, plant)
    _show_answer(store, runs, morning, args.json)
    return batch.exit_status(runs[:1])


def _morning(args: argparse.Namespace, source: Source) -> Morning:
    plant, readings = source.plant, Readings.none(source.plant)
    for path in args.readings:
        readings = read_readings(content_of(path, MOST_FILE_BYTES), path.name, plant).over(readings)
    today = plant.periods[:2][-1] if args.today is None else args.today
    add = [labels(word).get("", word) for word in args.labels] if args.labels else args.add
    return roll_forward(plant, source.schedule, today, readings, add, Fill(args.fill), args.release)


def _solved(
    args: argparse.Namespace, store: Store, source: Source, morning: Morning, plant: Instance
) -> list[Run]:
    settings = options.limits(args)
    if source.run:
        settings = replace(settings, round_to=settings.round_to or source.run.settings.round_to)
        origin = plans.origin_of(source.run)
    else:
        kept = plans.scenario_with(store, source.plant, source.name)
        origin = plans.Origin(kept.id, kept.name, args.schedule.name)
    notes = [*words.added_sentences(morning), *morning.carried]
    today = plans.keep_day(store, origin, morning, plant, notes)
    return batch.solve_all(
        store, lambda queue: plans.solve_day(queue, today, morning.start, settings)
    )


def _show_morning(morning: Morning) -> None:
    show_table("Stocks against the plan", tables.stock_drift_table(morning))
    show_table("Qualities against the plan", tables.quality_drift_table(morning))
    say("\n".join(["", *words.added_sentences(morning), *morning.carried]))
    say(f"\n{words.old_schedule_headline(morning)}")


def _show_answer(store: Store, runs: list[Run], morning: Morning, as_json: bool) -> None:
    steady, free = (*(store.runs.result(run.id) for run in runs), None)[:2]
    changes = pd.DataFrame()
    if steady and steady.schedule:
        planned = steady.instance.planned_flow.values
        changes = tables.changes_table(steady.instance, planned, steady.schedule)
    if as_json:
        cost, most = words.stability_cost(steady, free) if steady and free else (None, None)
        stability = {"earned": steady and words.earned(steady), "cost": cost, "cost_at_most": most}
        moved = _records(changes, "period", "from", "to", "change", "was", "now")
        more = {"changes": moved, "stability": stability}
        say_json(batch.in_full(store, runs[0]) | _facts(morning) | more)
        return
    show_table("Changes", changes)
    if steady and steady.schedule:
        say(f"\n{words.change_sentence(steady.instance, planned, steady.schedule)}")
        if cost_words := words.stability_sentence(steady, free):
            say(cost_words)
    if steady:
        say(f"\n{headline(steady)}")
    batch.show_remedies(store, runs[:1])
    say(f'Kept as run {runs[0].id} of the scenario "{runs[0].scenario}".')


def _records(frame: pd.DataFrame, *keys: str) -> list[dict[str, Any]]:
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return [dict(zip(keys, row, strict=False)) for row in cells]


def _facts(morning: Morning) -> dict[str, Any]:
    figures = ("planned", "measured", "drift")
    return {
        "periods": morning.plant.periods,
        "stock_drift": _records(tables.stock_drift_table(morning), "tank", *figures),
        "quality_drift": _records(tables.quality_drift_table(morning), "tank", "quality", *figures),
        "old_schedule": {"holds": not morning.faults, "faults": list(map(asdict, morning.faults))},
        "rolled": [*words.added_sentences(morning), *morning.carried],
    }
