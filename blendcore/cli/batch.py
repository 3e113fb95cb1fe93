"""Several runs through the store's queue, so that they are kept and share the cores."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from blendcore.cli.display import progress, standing
from blendcore.cli.terminal import Exit, cancellable, say, warn
from blendcore.files.read import read
from blendcore.runs.job import POLL_SECONDS
from blendcore.runs.queue import Queue
from blendcore.runs.records import Run, State
from blendcore.runs.side_by_side import side_by_side
from blendcore.runs.store import Store
from blendcore.solve.result import Status
from blendcore.views.compared_runs import NamedRun
from blendcore.views.stored_runs import entry_of

FORMAT_VERSION = 1
_MOST_LINES = 8


def scenarios_from(store: Store, files: Sequence[Path]) -> list[int]:
    """Every file is read before any is kept."""
    instances = [read(file) for file in files]
    return [
        store.scenarios.add(file.resolve().stem[:150].strip() or "Scenario", instance).id
        for file, instance in zip(files, instances, strict=True)
    ]


def solve_all(
    store: Store, submit: Callable[[Queue], Sequence[Run]], scheduler: str = ""
) -> list[Run]:
    """Queue the runs and wait for them. Ctrl-C cancels those that have not ended."""
    with Queue(store, scheduler=scheduler, own_only=True) as queue, cancellable() as cancelled:
        run_ids = [run.id for run in submit(queue)]
        with progress("Ctrl-C stops and keeps what has been found.") as show:
            while True:
                if cancelled():
                    store.runs.cancel(run_ids)
                runs = store.runs.many(run_ids)
                if not any(run.state.active for run in runs):
                    break
                show(_progress_text(runs))
                time.sleep(POLL_SECONDS)
    for run in runs:
        if run.message:
            warn(f"{run.scenario}, {run.label}: {run.message}")
    return runs


def _progress_text(runs: Sequence[Run]) -> str:
    lines = [f"{sum(not run.state.active for run in runs)} of {len(runs)} runs have ended"]
    for run in runs:
        name = f"{run.scenario}, {run.label}"
        if run.state == State.RUNNING:
            lines.append(f"{name}: {standing(run.profit, run.bound, run.gap, run.currency)}")
        elif run.state == State.EXPLAINING:
            lines.append(f"{name}: infeasible, looking for remedies")
    return "\n".join(lines[:_MOST_LINES] if lines[1:] else [f"{lines[0]}; waiting for a core"])


def entries_of(store: Store, runs: Sequence[Run]) -> list[NamedRun]:
    """The runs that have something to show, each scenario with the best schedule of them all."""
    found = [(run, result) for run in runs if (result := store.runs.result(run.id))]
    return list(map(entry_of, side_by_side(found)))


def summary(run: Run) -> dict[str, Any]:
    """A run in JSON, without its schedule."""
    names = ("id", "label", "notes", "scenario", "sweep_id", "state", "message", "status")
    figures = ("bound", "profit", "gap", "seconds")
    created = run.created.isoformat(timespec="seconds")
    source = run.source and {"run": run.source.run_id, "taken": run.source.taken}
    more = {"created": created, "start": run.start, "source": source}
    return {name: getattr(run, name) for name in (*names, *figures)} | more


def in_full(store: Store, run: Run) -> dict[str, Any]:
    """With every key of `solve --json`, if its solver reported anything."""
    remedies = store.runs.remedies(run.id)
    stored = store.runs.recorded(run.id, "result") or {}
    return stored | summary(run) | {"remedies": remedies and remedies.text}


def show_sources(runs: Sequence[Run]) -> None:
    """Name each run whose schedule is another's."""
    for run in runs:
        if run.source and run.source.taken:
            say(f"{run.scenario}, {run.label}: {run.source.text()}")


def show_remedies(store: Store, runs: Sequence[Run]) -> None:
    found = ((run.scenario, store.runs.remedies(run.id)) for run in runs)
    for line in dict.fromkeys(f"{name}: {remedies.text}" for name, remedies in found if remedies):
        say(f"\n{line}")


def exit_status(runs: Sequence[Run]) -> Exit:
    """Infeasible only if that is proved of every input: a relaxation may fail to prove it."""
    if not runs or any(run.state in (State.FAILED, State.INTERRUPTED) for run in runs):
        return Exit.FAILURE
    proved = {run.instance_id for run in runs if run.status == Status.INFEASIBLE}
    return Exit.INFEASIBLE if proved == {run.instance_id for run in runs} else Exit.ANSWER
