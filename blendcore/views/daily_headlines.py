"""The morning's answers: whether the old schedule holds, what changed, and what that costs."""

import numpy as np

from blendcore.daily import stability
from blendcore.daily.roll import Morning
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import Replay
from blendcore.solve.result import Result
from blendcore.views import figures
from blendcore.views.figures import counted, money
from blendcore.views.headline import Headline, sentences
from blendcore.views.tables.daily import differs


def old_schedule_headline(morning: Morning) -> Headline:
    periods, remaining = morning.plant.periods, morning.old.flow.shape[1]
    if morning.faults:
        others = len(morning.faults) - 1
        more = f"It breaks {counted(others, 'more rule')} from then on." if others else ""
        lead = f"The old schedule first breaks in {morning.faults[0].period}."
        return Headline(lead, sentences(morning.faults[0].message, more), "bad")
    detail = sentences(
        f"It keeps every rule to its end, in {periods[remaining - 1]}.",
        "Its purchases, withdrawals or liftings have to be adjusted." * morning.refitted,
        "It plans nothing for the added periods." * (len(periods) > remaining),
    )
    return Headline("The old schedule still holds.", detail, "good")


def added_sentences(morning: Morning) -> list[str]:
    """Which periods were added, and what they were filled with."""
    added = morning.plant.periods[morning.old.flow.shape[1] :]
    if not added:
        return []
    span = f"{added[0]}" + f" to {added[-1]}" * (len(added) > 1)
    return [f"Added {span}. Figures that are the same in every period go on.", *morning.filled]


def change_sentence(plant: Instance, before: np.ndarray, schedule: Schedule) -> str:
    """How far a schedule is from the flows `before`, in which NaN stands for "not planned"."""
    changed, old = differs(before, schedule.flow), before > 0
    if not changed.any():
        return "No transfer of the old schedule changes."
    kept, new = int((old & ~changed).sum()), int((changed & ~old).sum())
    first = plant.periods[int(np.argmax(changed.any(axis=0)))]
    return (
        f"Of the old schedule's {counted(int(old.sum()), 'transfer')}, {kept:,} "
        f"{'stays' if kept == 1 else 'stay'} the same, and {new:,} {'is' if new == 1 else 'are'} "
        f"added. The first change is in {first}."
    )


def earned(result: Result) -> float | None:
    """The profit before the cost on changes, which only steers the solver."""
    if result.schedule is None or result.profit is None:
        return None
    return result.profit + stability.change_charge(result.instance, result.schedule)


def stability_cost(steady: Result, free: Result) -> tuple[float | None, float | None]:
    """What the best schedule found afresh earns more, and the most that any could earn more."""
    if (own := earned(steady)) is None:
        return None, None
    found, most = (
        None if figure is None else max(figures.change(own, figure), 0.0)
        for figure in (free.profit, free.bound)
    )
    return found, most


def stability_sentence(steady: Result, free: Result | None) -> str:
    currency, own = steady.instance.currency, earned(steady)
    if own is None or steady.schedule is None:
        return ""
    charge = stability.change_charge(steady.instance, steady.schedule)
    before = (
        f"The profit is after {money(charge, currency, own)} charged for changes, which nobody is "
        f"paid: the schedule earns {money(own, currency)}."
    ) * bool(figures.change(own - charge, own))
    if free is None:
        return before
    found, most = stability_cost(steady, free)
    limit = (
        ""
        if most is None
        else f"It is proved to cost at most {figures.bound(most, currency, own)}."
    )
    if found is None:
        lead = "No schedule was found afresh to set against this one."
    elif found:
        lead = (
            f"Staying near the old schedule costs {money(found, currency, own)}: planned "
            f"afresh, the same periods earn {money(free.profit, currency)}."
        )
    else:
        lead = "Staying near the old schedule costs nothing against the best one found afresh."
    return sentences(before, lead, limit if most else "")


def edit_headline(before: Replay, after: Replay, currency: str, edited: bool) -> Headline:
    gain, profit = figures.shown_change(before.profit, after.profit), money(after.profit, currency)
    side = f"{money(abs(gain), currency, after.profit)} {'more' if gain > 0 else 'less'} than"
    against = f"{side if gain else 'the same as'} before your changes"
    was, now = (-outcome.breakdown.get("Replanning costs", 0.0) for outcome in (before, after))
    if charged := figures.shown_change(was, now, after.profit):
        way = "more" if charged > 0 else "less"
        part = money(abs(charged), currency, after.profit)
        against += f", counting {part} {way} for leaving the old schedule"
    if not after.holds:
        lead = f"It cannot be run: it breaks {counted(len(after.faults), 'rule')}."
        paper = f"On paper it earns {profit}, {against}."
        return Headline(lead, sentences(after.faults[0].message, paper), "bad")
    detail = f"That is {against}." if edited else "Click a transfer on the chart or in the table."
    return Headline(f"It can be run, and earns {profit}.", detail, "good")
