"""Period labels: finding one that was typed, and making those that are added at the end."""

import calendar
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import islice

import numpy as np

from blendcore.daily.cycles import continuation, cycle_lengths
from blendcore.errors import InputError, Problem
from blendcore.files.parsing.dates import iso, labels, sort_of
from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Instance, Period
from blendcore.instance.scope import LONGEST_NAME

_NUMBERED = re.compile(r"(\D*|.* \+)(\d{1,9})(\D*)")
_MONTH = re.compile(r"\d{4}-\d\d")
_WEEK = re.compile(r"\d{4}-W\d\d")


def position_of(plant: Instance, label: Period, where: str) -> int:
    known = [str(period) for period in plant.periods]
    if str(label) not in known:
        what = f"there is no period {quoted(label)}. Give one from {known[0]} to {known[-1]}."
        raise InputError(Problem(where, what))
    return known.index(str(label))


def next_labels(periods: Sequence[Period], count: int) -> list[Period]:
    """Numbers, dates and numbered names go on in their own steps. Other labels get "+1", "+2"."""
    texts = [str(label) for label in periods]
    for way in (_numbers, _dates, _months, _weeks, _numbered):
        try:
            found = way(periods, count)
        except (ValueError, OverflowError):  # it only looked like a date, or the calendar ends
            continue
        if found and len({*texts, *map(str, found)}) == len(texts) + count:
            return found
    stem = texts[-1][: LONGEST_NAME - 6]
    marked = (f"{stem} +{n}" for n in range(1, len(texts) + count + 1))
    return list(islice((label for label in marked if label not in texts), count))


def _onward(values: Sequence[int], count: int, usual: int = 1) -> list[int]:
    """Steps that repeat, as those of working days do, go on. Otherwise the last step does."""
    steps = np.diff(values) if len(values) > 1 else np.array([usual])
    chosen = steps[continuation(len(steps), cycle_lengths(steps[None, None]), count)[0]]
    return (values[-1] + np.where(chosen > 0, chosen, usual).cumsum()).tolist()


def _numbers(periods: Sequence[Period], count: int) -> list[Period]:
    numbers = [label for label in periods if isinstance(label, int)]
    return list(_onward(numbers, count)) if len(numbers) == len(periods) else []


def _dates(periods: Sequence[Period], count: int) -> list[Period]:
    if any(sort_of(label) != "date" for label in periods):
        return []
    moments = [datetime.fromisoformat(str(label)) for label in periods]
    month_ends = all((moment + timedelta(days=1)).day == 1 for moment in moments)
    months = [12 * moment.year + moment.month - 1 for moment in moments]
    if 1 < len(set(months)) == len(months) and (month_ends or len({m.day for m in moments}) == 1):
        day = 31 if month_ends else moments[-1].day
        return [iso(_in_month(moments[-1], month, day)) for month in _onward(months, count)]
    seconds = [int((moment - moments[0]).total_seconds()) for moment in moments]
    return [iso(moments[0] + timedelta(seconds=s)) for s in _onward(seconds, count, 86_400)]


def _in_month(like: datetime, months: int, day: int) -> datetime:
    year, month = months // 12, months % 12 + 1
    return like.replace(year, month, min(day, calendar.monthrange(year, month)[1]))


def _months(periods: Sequence[Period], count: int) -> list[Period]:
    if not all(_MONTH.fullmatch(str(label)) for label in periods):
        return []
    firsts = [date.fromisoformat(f"{label}-01") for label in periods]
    months = _onward([12 * first.year + first.month - 1 for first in firsts], count)
    return [f"{month // 12:04}-{month % 12 + 1:02}" for month in months]


def _weeks(periods: Sequence[Period], count: int) -> list[Period]:
    if not all(_WEEK.fullmatch(str(label)) for label in periods):
        return []
    mondays = _onward([date.fromisoformat(str(week)).toordinal() for week in periods], count, 7)
    return [date.fromordinal(monday).strftime("%G-W%V") for monday in mondays]


def _numbered(periods: Sequence[Period], count: int) -> list[Period]:
    """Such as "Day 7" or "W09", but not "Apr 30", whose next day is not "Apr 31"."""
    parts = [_NUMBERED.fullmatch(str(label)) for label in periods]
    dated = any(sort_of(label) == "date" for label in labels(f"{periods[-1]} 2000").values())
    if (last := parts[-1]) is None or dated:
        return []
    alike = [part and (part[1], part[3]) == (last[1], last[3]) for part in parts]
    if not (all(alike[-2:]) or last[1].endswith(" +")):
        return []
    numbers = [int(part[2]) for part, like in zip(parts, alike, strict=True) if part and like]
    return [f"{last[1]}{number:0{len(last[2])}}{last[3]}" for number in _onward(numbers, count)]
