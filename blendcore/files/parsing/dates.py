"""Period labels from cells: whole numbers, dates as ISO text, and any other text."""

import contextlib
import datetime
import re
from functools import lru_cache

from blendcore.files.formats.grid import Value
from blendcore.instance.plant import Period
from blendcore.instance.scope import LARGEST_NUMBER

_MONTH_NAMES = (
    "jan january ene enero",
    "feb february febrero",
    "mar march marzo",
    "apr april abr abril",
    "may mayo",
    "jun june junio",
    "jul july julio",
    "aug august ago agosto",
    "sep sept september septiembre set setiembre",
    "oct october octubre",
    "nov november noviembre",
    "dec december dic diciembre",
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_CLOCK = re.compile(r"(.+?),?[ t]+(\d\d?):(\d\d)(?::(\d\d)(?:\.0+)?)? ?([ap]m)?z?")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)")
_DAY_MONTH = re.compile(
    r"(\d\d?)(?:st|nd|rd|th)?[-/ .]+(?:de )?([a-z]+)[-/ .,]+(?:de )?(\d{4}|\d\d)"
)
_MONTH_DAY = re.compile(r"([a-z]+)[ .]+(\d\d?)(?:st|nd|rd|th)?,? +(\d{4})")
ISO = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?")


def iso(moment: datetime.datetime | datetime.time) -> str:
    if isinstance(moment, datetime.time):
        return moment.isoformat("seconds" if moment.second else "minutes")
    if moment.microsecond >= 500_000 and moment.year < datetime.MAXYEAR:
        moment += datetime.timedelta(seconds=1)  # serial numbers fall just short of the second
    clock = iso(moment.time().replace(microsecond=0))
    return moment.date().isoformat() + ("" if clock == "00:00" else f" {clock}")


def labels(value: Value) -> dict[str, Period]:
    """What a cell may mean as a period: under "" if the order of day and month plays no part,
    and otherwise under "day first", "month first" or both."""
    if isinstance(value, datetime.datetime | datetime.time):
        return {"": iso(value)}
    if isinstance(value, float):
        return {
            "": int(value) if value.is_integer() and abs(value) < LARGEST_NUMBER else str(value)
        }
    return _text_labels(str(value))


@lru_cache(maxsize=4096)
def _text_labels(text: str) -> dict[str, Period]:
    if whole := re.fullmatch(r"'?(-?\d{1,15})(?:[.,]0{1,2})?", text):
        return {"": int(whole[1])}
    day, clock = text[:60].casefold(), (0, 0, 0)
    if timed := _CLOCK.fullmatch(day):
        hour = int(timed[2]) % 12 + 12 * (timed[5] == "pm") if timed[5] else int(timed[2])
        day, clock = timed[1], (hour, int(timed[3]), int(timed[4] or 0))
    found: dict[str, Period] = {}
    for order, (year, month, number) in _dates(day).items():
        with contextlib.suppress(ValueError):
            full_year = int(year) + 2000 * (len(year) == 2)
            midnight = datetime.datetime(full_year, int(month), int(number))
            if clock == (24, 0, 0) and full_year < datetime.MAXYEAR:
                found[order] = iso(midnight + datetime.timedelta(days=1))
            else:
                found[order] = iso(datetime.datetime.combine(midnight, datetime.time(*clock)))
    if len(found) == 2 and len(set(found.values())) == 1:
        return {"": found["day first"]}
    return found or {"": text}


def _dates(text: str) -> dict[str, tuple[str, str | int, str]]:
    if match := _YEAR_FIRST.fullmatch(text):
        return {"": (match[1], match[3], match[4])}
    if match := _YEAR_LAST.fullmatch(text):
        first, _, second, year = match.groups()
        return {"day first": (year, second, first), "month first": (year, first, second)}
    if (match := _DAY_MONTH.fullmatch(text)) and match[2] in _MONTHS:
        return {"": (match[3], _MONTHS[match[2]], match[1])}
    if (match := _MONTH_DAY.fullmatch(text)) and match[1] in _MONTHS:
        return {"": (match[3], _MONTHS[match[1]], match[2])}
    return {}


def sort_of(label: Period) -> str:
    if isinstance(label, int):
        return "number"
    return "date" if ISO.fullmatch(label) else "text"
