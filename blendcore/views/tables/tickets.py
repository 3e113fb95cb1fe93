"""A day's movements and its tickets, as the tables and sentences that are shown and printed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from math import isclose, isnan

import pandas as pd

from blendcore.daily.tickets import Check, Job, Office, Ticket
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.views import figures
from blendcore.views.figures import Style, counted, number, table, with_unit
from blendcore.views.printed import printed

_HOLDS = (
    "The schedule keeps every rule with these amounts, exactly as printed. Stocks and qualities "
    "are worked out from them, and rounded."
)


@dataclass(frozen=True)
class Slip:
    """A ticket, ready to be laid out. `warnings` say why it must not be followed as it stands."""

    number: str
    title: str
    period: str
    amount: str
    tables: dict[str, pd.DataFrame]
    notes: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class Day:
    title: str
    movements: pd.DataFrame
    stocks: pd.DataFrame
    slips: list[Slip]


def days_of(plant: Instance, schedule: Schedule, periods: Iterable[int]) -> tuple[list[Day], str]:
    """The periods at these positions, and a sentence on whether their figures hold."""
    office = Office(plant, printed(plant, schedule))
    faults = office.outcome.faults
    caveat = [
        f"With the amounts as printed, the schedule breaks {counted(len(faults), 'rule')}. "
        f"The first: {fault}"
        for fault in faults[:1]
    ]
    return [_day(office, t, caveat) for t in periods], next(iter(caveat), _HOLDS)


def _day(office: Office, t: int, caveat: list[str]) -> Day:
    plant, counts = office.plant, Counter[Job]()
    slips, rows = [], []
    for ticket in office.tickets(t):
        counts[ticket.job] += 1
        code = f"{ticket.job[0]}{counts[ticket.job]}"
        slips.append(_slip(plant, ticket, code, caveat))
        to = ticket.order if ticket.job == Job.LIFTING else ticket.tank
        rows += [(code, ticket.job.value, line.source, to, line.amount) for line in ticket.lines]
    columns = dict.fromkeys(("Ticket", "Job", "From", "To"), Style.TEXT)
    movements = table(rows, columns | {with_unit("Amount", plant.amount_unit): Style.EXACT})
    held = [
        (tank, *office.levels[n, t : t + 2])
        for n, tank in enumerate(office.tanks)
        if abs(office.levels[n, t : t + 2]).max() > 1e-6 * office.flow.max(initial=0.0)
    ]
    ends = (with_unit(title, plant.amount_unit) for title in ("At the start", "At the end"))
    stocks = table(held, {"Tank": Style.TEXT} | dict.fromkeys(ends, Style.AMOUNT))
    label, noun = str(office.periods[t]), plant.period_name or "period"
    named = not label.isdigit() or label.casefold().startswith(noun.casefold())
    return Day(label if named else f"{noun.capitalize()} {label}", movements, stocks, slips)


def _slip(plant: Instance, ticket: Ticket, code: str, caveat: list[str]) -> Slip:
    places = max(figures.decimals(line.amount, Style.EXACT) for line in ticket.lines)
    total = number(round(ticket.amount, places), Style.EXACT)
    largest = max([ticket.amount, *ticket.balance.values()])
    places = max(places, figures.decimals(largest, Style.AMOUNT))
    titles = {
        Job.BLEND: f"Blend into {ticket.tank}",
        Job.DELIVERY: f"Delivery to {ticket.tank}",
        Job.LIFTING: f"Lifting of {ticket.order} from {ticket.tank}",
        Job.CARGO: f"Cargo {ticket.order} into {ticket.tank}",
    }
    balance = [(label, _cut(amount, places)) for label, amount in ticket.balance.items()]
    stock = {"Stock": Style.TEXT, with_unit("Amount", plant.amount_unit): Style.EXACT}
    tables = {
        "Components" if ticket.job == Job.BLEND else "Transfer": _lines(plant, ticket, places),
        f"Stock in {ticket.tank}": table(balance, stock),
        "Expected qualities": _qualities(plant, ticket.checks),
    }
    margins = [
        f"{plant.qualities[q]} must stay {figures.amount(margin, plant.unit.values[q])} inside "
        "its spec, as a safety margin."
        for q in dict.fromkeys(check.quality for check in ticket.checks if check.grade)
        if (margin := plant.spec_margin.values[q])
    ]
    return Slip(
        number=code,
        title=titles[ticket.job],
        period=str(ticket.period),
        amount=f"{total} {plant.amount_unit}".strip(),
        tables={title: frame for title, frame in tables.items() if not frame.empty},
        notes=ticket.notes + margins,
        warnings=[fault.message for fault in ticket.faults] or caveat,
    )


def _cut(amount: float | None, places: int) -> float | None:
    return None if amount is None else round(float(amount), places) + 0.0


def _lines(plant: Instance, ticket: Ticket, places: int) -> pd.DataFrame:
    rows = [
        (source, amount, 100 * amount / ticket.amount, _cut(before, places), _cut(after, places))
        for source, amount, before, after in ticket.lines
    ]
    columns = {"From": Style.TEXT, with_unit("Amount", plant.amount_unit): Style.EXACT}
    columns |= {"Share (%)": Style.PERCENT}
    columns |= dict.fromkeys(("Its stock before", "Its stock after"), Style.EXACT)
    frame = table(rows, columns).dropna(axis="columns", how="all")
    return frame if len(rows) > 1 else frame.drop(columns="Share (%)")


def _qualities(plant: Instance, checks: list[Check]) -> pd.DataFrame:
    names = list(map(with_unit, plant.qualities, plant.unit.values))
    rows = [
        (names[c.quality], c.value, c.counts, c.least, c.most, c.grade, _verdict(c)) for c in checks
    ]
    numbers = dict.fromkeys(("Expected", "With blend values", "Min", "Max"), Style.QUALITY)
    frame = table(
        rows, {"Quality": Style.TEXT} | numbers | {"Spec of": Style.TEXT, "Result": Style.TEXT}
    )
    if not any(check.grade for check in checks):
        return frame[["Quality", "Expected"]]
    plain = all(isnan(c.counts) or isclose(c.counts, c.value, rel_tol=1e-9) for c in checks)
    return frame.drop(columns="With blend values") if plain else frame


def _verdict(check: Check) -> str:
    if not check.grade:
        return ""
    if check.within:
        return "On spec"
    return "OFF SPEC" if check.binding else "Not yet"
