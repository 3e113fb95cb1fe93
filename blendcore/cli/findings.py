"""What `blendcore check` finds out about a plan, or about a hand-made schedule."""

import argparse
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from blendcore.cli.disk import content_of
from blendcore.cli.display import progress, show_table
from blendcore.cli.terminal import say, warn
from blendcore.cli.watching import watched_solve
from blendcore.explain.causes import plain_causes, warnings
from blendcore.explain.remedies import Remedy, describe, find_remedies
from blendcore.files.formats.limits import MOST_FILE_BYTES
from blendcore.files.workbook.schedules import read_schedule
from blendcore.files.write import write
from blendcore.instance.plant import Instance
from blendcore.schedule.replay import replay
from blendcore.solve.cores import available_cores
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Settings
from blendcore.views.figures import money
from blendcore.views.headline import INFEASIBLE, check_headline, headline
from blendcore.views.tables.assumptions import plant_summary
from blendcore.views.tables.schedule import check_table, faults_table, profit_table

Findings = dict[str, Any]
Say = Callable[[object], None]


def check_plan(
    args: argparse.Namespace, instance: Instance, settings: Settings, cancelled: Callable[[], bool]
) -> Findings:
    tell: Say = warn if args.json else say
    tell(f"The file is valid. {plant_summary(instance)}")
    doubts, causes = warnings(instance), plain_causes(instance)
    for doubt in doubts:
        tell(f"Warning: {doubt}")
    findings = {"warnings": doubts, "causes": causes, "remedies": []}
    if not causes:
        result = watched_solve(instance, settings, lambda found: found or cancelled())
        if result.profit is not None:
            earns = money(result.profit, instance.currency)
            tell(f"The plan is feasible: a first schedule earns {earns}.")
            return findings | {"status": "feasible"}
        if result.status != Status.INFEASIBLE:
            tell(headline(result))
            return findings | {"status": "undecided"}
    tell("\n".join([str(INFEASIBLE), *(f"- {cause}" for cause in causes)]))
    remedies = _remedies(instance, settings, cancelled, tell)
    if remedies and args.save_remedy:
        write(remedies[0].instance, args.save_remedy)
        warn(f"Wrote {args.save_remedy}, with the first remedy.")
    listed = [
        {"summary": remedy.summary, "changes": remedy.changes, "profit": remedy.result.profit}
        for remedy in remedies
    ]
    return findings | {"status": "infeasible", "remedies": listed}


def _remedies(
    instance: Instance, settings: Settings, cancelled: Callable[[], bool], tell: Say
) -> list[Remedy]:
    threads = settings.threads or available_cores()
    with progress("Looking for remedies. Ctrl-C stops."):
        remedies = find_remedies(
            instance, time_limit=settings.time_limit, threads=threads, cancelled=cancelled
        )
    stopped = cancelled() and not remedies
    tell("\nThe search for remedies was cancelled." if stopped else f"\n{describe(remedies)}")
    for number, remedy in enumerate(remedies, start=1):
        earns = money(remedy.result.profit, instance.currency)
        tell(f"\nRemedy {number}, checked by a schedule that earns {earns}:")
        tell("\n".join(f"- {change}" for change in remedy.changes))
    return remedies


def check_schedule(
    args: argparse.Namespace, instance: Instance, settings: Settings, cancelled: Callable[[], bool]
) -> Findings:
    content = content_of(args.schedule, MOST_FILE_BYTES)
    schedule = read_schedule(content, args.schedule.name, instance)
    outcome = replay(instance, schedule)
    if not args.json:
        show_table("Rules that it breaks", faults_table(instance, schedule))
    best: Result = watched_solve(instance, settings, lambda _: cancelled())
    if not args.json:
        if best.schedule:
            show_table("Profit", check_table(instance, schedule, best.schedule))
        else:
            show_table("Profit", profit_table(instance, schedule))
        say(f"\n{check_headline(instance, schedule, best)}")
    return {
        "status": "feasible" if outcome.holds else "infeasible",
        "profit": outcome.profit,
        "faults": [asdict(fault) for fault in outcome.faults],
        "optimised": best.to_dict(),
    }
