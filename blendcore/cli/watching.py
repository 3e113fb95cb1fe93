"""One solve in this process, under a progress display."""

from collections.abc import Callable

from blendcore.cli.display import progress, standing
from blendcore.instance.plant import Instance
from blendcore.solve.driver import solve
from blendcore.solve.result import Result
from blendcore.solve.settings import Settings
from blendcore.solve.starts import Starts


def watched_solve(
    instance: Instance, settings: Settings, enough: Callable[[bool], bool], start: Starts = None
) -> Result:
    """Solve under a progress display, until `enough(a schedule has been found)`."""
    found = False
    with progress(
        f"{settings.label}: building the model. Ctrl-C stops and keeps the best."
    ) as show:

        def note(now: Result) -> None:
            nonlocal found
            found = now.profit is not None
            if found or now.bound is not None:
                line = standing(now.profit, now.bound, now.gap, instance.currency)
                show(f"{settings.label}: {line}")

        return solve(
            instance, settings, start=start, on_progress=note, cancelled=lambda: enough(found)
        )
