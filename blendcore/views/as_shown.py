"""A schedule's amounts as pages and reports print them, which must hold when they are typed in."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.figures import Style, decimals

ROUNDED = "Amounts in lists of transfers hold as printed; other figures are rounded for reading."
_MOST_EXTRA_DIGITS = 12
_NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class Shown:
    """`flow` is over (arc, period). `awkward`: it has more digits than an operator would set."""

    flow: np.ndarray
    awkward: bool


@lru_cache(maxsize=16)
def as_shown(instance: Instance, schedule: Schedule) -> Shown:
    """The transfers with the fewest decimals at which, typed in alone, they pass the replay.

    A schedule that breaks a rule anyway is shown as it was given.
    """
    flow = np.where(np.isfinite(schedule.flow), schedule.flow, 0.0)
    usual = decimals(float(abs(flow).max(initial=0.0)), Style.AMOUNT)
    # The replay cannot always find the times of orders by itself. Then they count as typed in too.
    typed = next((s for s in (Schedule(flow), schedule) if replay(instance, s).holds), None)
    for places in range(usual, usual + _MOST_EXTRA_DIGITS):
        short = flow.round(places)
        if not np.array_equal(short != 0, flow != 0):
            continue
        if typed:
            enough = replay(instance, replace(typed, flow=short)).holds
        else:
            enough = np.allclose(short, flow, rtol=_NOISE, atol=0)
        if enough:
            return Shown(short, places > usual)
    return Shown(flow, True)


def digits_note(instance: Instance, schedule: Schedule) -> str:
    """Why the amounts have so many digits, and how to get fewer. Empty where they have few."""
    if not as_shown(instance, schedule).awkward or not replay(instance, schedule).holds:
        return ""
    return (
        "The amounts need these digits: cut shorter, they break a limit or a spec. For amounts "
        "that an operator can set, solve with a rounding step (“Round to”)."
    )
