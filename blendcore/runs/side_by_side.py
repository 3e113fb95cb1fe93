"""Runs that are shown together. Each scenario shows the best schedule that any of them has for it,
so that loosening a limit never shows less profit. The stored runs stay as they are."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from blendcore.instance.plant import Instance
from blendcore.runs.lending import Loan, beats, is_rounded, loan, with_schedule
from blendcore.runs.neighbours import REACH
from blendcore.runs.records import Run, Source, State, source_name
from blendcore.schedule.decisions import Schedule
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Settings


@dataclass(frozen=True, eq=False)
class Shown:
    """A run's result. If `extra`, it is no run's: it is a schedule for the scenario of `run`."""

    run: Run
    result: Result
    origin: str
    extra: bool = False


def side_by_side(found: Sequence[tuple[Run, Result]]) -> list[Shown]:
    """The runs in their order, and then the schedules that no run could take.

    A run takes a schedule only if it is the one run of its input, and a solver's. Several runs of
    one input are there to be compared, so each keeps what it has found.
    """
    known = {run.id for run, _ in found}
    shown = [
        Shown(run, result, run.source.text(known) if run.source else "") for run, result in found
    ]
    inputs: dict[int, list[int]] = defaultdict(list)
    for position, (run, _) in enumerate(found):
        inputs[run.instance_id].append(position)
    leaders = [max((found[at] for at in each), key=_rank) for each in inputs.values()]
    for here, (positions, (run, result)) in enumerate(zip(inputs.values(), leaders, strict=True)):
        lenders = [
            pair for at, pair in enumerate(leaders) if _worth_trying(run, pair[0], abs(at - here))
        ]
        best = _best_loan(result, lenders)
        if best is None or best.profit is None:
            continue
        lender = best.lender
        origin = Source(True, lender.id, source_name(lender.scenario, lender.label)).text()
        kept_apart = run.by_hand or run.state == State.WITHDRAWN or run.status == Status.INFEASIBLE
        if len(positions) == 1 and not kept_apart:
            shown[positions[0]] = Shown(
                run, with_schedule(result, best.schedule, best.profit), origin
            )
        else:
            shown.append(Shown(run, _alone(result.instance, best), origin, extra=True))
    return shown


def _rank(pair: tuple[Run, Result]) -> tuple[bool, float]:
    return pair[1].profit is not None, pair[1].profit or 0.0


def _best_loan(result: Result, lenders: Sequence[tuple[Run, Result]]) -> Loan | None:
    best, profit = None, result.profit
    for other, theirs in lenders:
        if theirs.schedule is None:
            continue
        offer = _loan(other, theirs.instance, theirs.schedule, result.instance)
        if beats(offer.profit, profit) and is_rounded(
            offer.schedule, result.instance, result.settings
        ):
            best, profit = offer, offer.profit
    return best


def _worth_trying(run: Run, other: Run, distance: int) -> bool:
    """A long sweep has too many pairs for a page, and its runs have met as they ended."""
    if run.sweep_id is None or run.sweep_id != other.sweep_id:
        return distance > 0
    met = all(
        each.state in (State.FINISHED, State.CANCELLED) and not each.earlier_release
        for each in (run, other)
    )
    return not met and 0 < distance <= REACH


@lru_cache(maxsize=8192)
def _loan(lender: Run, home: Instance, schedule: Schedule, plant: Instance) -> Loan:
    return loan(lender, home, schedule, plant)


def _alone(plant: Instance, offer: Loan) -> Result:
    return Result(
        instance=plant,
        settings=Settings(),
        status=Status.TIME_LIMIT,
        reason=Reason.BORROWED,
        schedule=offer.schedule,
        profit=offer.profit,
    )
