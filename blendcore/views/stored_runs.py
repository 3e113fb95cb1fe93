"""The store's runs, as the views take them."""

from blendcore.runs.side_by_side import Shown
from blendcore.views.compared_runs import NamedRun

_BORROWED = "Borrowed schedule"


def entry_of(shown: Shown) -> NamedRun:
    run = shown.run
    label, notes = (_BORROWED, "") if shown.extra else (run.label, run.notes)
    return NamedRun(label, shown.result, run.scenario, notes, shown.origin)
