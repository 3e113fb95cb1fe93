"""One scenario's schedule on another: whether it holds there, and what it makes of a result."""

from dataclasses import dataclass, replace

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.runs.records import Run
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Point, Result, Status
from blendcore.solve.settings import Settings
from blendcore.solve.starts import carried

_NOISE = 1e-9  # of a profit: a smaller gain is the solver's rounding
_BOUND_SLACK = 1e-6  # of a profit: a bound that is beaten by more than this was false


@dataclass(frozen=True, eq=False)
class Loan:
    """A run's schedule in another instance's order. It has a profit only if it holds there."""

    lender: Run
    schedule: Schedule
    profit: float | None


def loan(lender: Run, home: Instance, schedule: Schedule, plant: Instance) -> Loan:
    """Where its purchases and withdrawals do not suit the plant, the replay may choose others."""
    moved = schedule if home is plant else carried(schedule, home, plant)
    for attempt in (moved, replace(moved, purchase=None, withdrawal=None)):
        if (outcome := replay(plant, attempt)).holds:
            return Loan(lender, attempt, float(outcome.profit))
    return Loan(lender, moved, None)


def beats(profit: float | None, other: float | None) -> bool:
    return profit is not None and (other is None or profit > other + _NOISE * abs(other))


def is_rounded(schedule: Schedule, plant: Instance, settings: Settings) -> bool:
    """Whether its transfers are multiples of the step that is asked for, if one is."""
    step = settings.round_to or float(plant.round_to)
    return not step or np.allclose(schedule.flow / step, np.round(schedule.flow / step), 0, 1e-6)


def suits(offer: Loan, result: Result) -> bool:
    """Whether the result should take the schedule. A proof of infeasibility stays as it is."""
    return (
        result.status != Status.INFEASIBLE
        and beats(offer.profit, result.profit)
        and is_rounded(offer.schedule, result.instance, result.settings)
    )


def with_schedule(result: Result, schedule: Schedule, profit: float) -> Result:
    """The result with a better schedule that holds. It keeps its own bound, and gets no other."""
    bound = result.bound
    if bound is not None:
        bound = max(bound, profit) if bound >= profit - _BOUND_SLACK * abs(profit) else None
    if result.reason == Reason.WITHDRAWN or (bound is None and result.status == Status.OPTIMAL):
        result = replace(result, status=Status.TIME_LIMIT, reason=Reason.BORROWED)
    return replace(
        result,
        schedule=schedule,
        profit=profit,
        bound=bound,
        from_start=None,
        rounding_cost=None,
        history=(*result.history, Point(result.seconds, bound, profit)),
    )
