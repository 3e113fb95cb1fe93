"""What a cell's formatting does to its meaning, for every kind of workbook alike."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from blendcore.files.formats.grid import UNSAVED, Cell, Value, error_cell

# East Asian and Thai versions of Excel have more built-in formats, which a file does not spell out.
_BUILT_IN = (
    dict(BUILTIN_FORMATS)
    | dict.fromkeys((*range(27, 37), *range(50, 59), *range(71, 82)), "yyyy-mm-dd")
    | dict.fromkeys((32, 33, 75, 76, 78, 79, 80), "h:mm")
    | dict.fromkeys((67, 68), "0%")
)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_FIGURES = "0123456789+-−"
_SHIFTED = {
    1: str.maketrans(_FIGURES, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻"),
    2: str.maketrans(_FIGURES, "₀₁₂₃₄₅₆₇₈₉₊₋₋"),
}
_MOST_DAYS_AS_HOURS = 1_000  # a larger number under a format of hours is a date with its time
_LAST_DAY = 2_958_000  # in the year 9999


class Font(NamedTuple):
    struck: bool = False
    shift: int = 0  # 1 is raised and 2 is lowered, as Excel counts


Runs = tuple[tuple[str, Font | None], ...]  # pieces of text; None is the font of the cell


class Look(NamedTuple):
    """All about a cell but its value."""

    number_format: str = ""
    font: Font = Font()
    runs: Runs = ()
    error: str = ""
    seconds: float | None = None  # of a duration, which calamine leaves as text
    unsaved: bool = False  # a formula without a value


def styles_of(
    pairs: Iterable[Sequence[int]], codes: Mapping[int, str | None], fonts: Sequence[Font]
) -> dict[int, Look]:
    """Excel's cell styles by position, from the number of the format and of the font of each."""
    known = dict(enumerate(fonts))
    return {
        i: Look(codes.get(code) or _BUILT_IN.get(code, ""), known.get(font, Font()))
        for i, (code, font) in enumerate(pairs)
    }


def runs_at(text: str, starts: Sequence[Sequence[int]], fonts: Sequence[Font]) -> Runs:
    """The binary formats give the start of each run, in UTF-16 units, and its font's number."""
    units = text.encode("utf-16-le", "surrogatepass")
    edges = [0, *(2 * start for start, _ in starts), len(units)]
    chosen = [None, *(fonts[font] if font < len(fonts) else None for _, font in starts)]
    return tuple(
        (units[start:end].decode("utf-16-le", "replace"), font)
        for start, end, font in zip(edges, edges[1:], chosen, strict=False)
    )


def cell_of(value: Value | datetime.timedelta, look: Look, from_1904: bool = False) -> Cell:
    if look.error:
        cell = error_cell(look.error)
    elif look.unsaved:
        cell = Cell("=", fault=UNSAVED)
    elif look.seconds is not None:
        cell = _hours(look.seconds)
    elif isinstance(value, datetime.timedelta):
        cell = _hours(value.total_seconds())
    elif isinstance(value, str) and look.runs:
        return _as_seen(value, look)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        cell = _number(float(value), look.number_format, from_1904)
    else:
        cell = Cell(value)
    return cell._replace(struck=True) if look.font.struck else cell


def _as_seen(text: str, look: Look) -> Cell:
    """Without what is struck out, and with raised and lowered figures as such: 10³ is not 103."""
    runs = [(piece, font or look.font) for piece, font in look.runs]
    kept = [(piece, font.shift) for piece, font in runs if not font.struck]
    shifts = {shift for piece, shift in kept if piece.strip()}
    if not shifts:
        return Cell(text, struck=True)
    if len(shifts) > 1:
        return Cell("".join(piece.translate(_SHIFTED.get(shift, {})) for piece, shift in kept))
    return Cell(text if len(kept) == len(runs) else "".join(piece for piece, _ in kept))


def _number(value: float, number_format: str, from_1904: bool) -> Cell:
    """Excel keeps dates as numbers, and only the format tells them apart."""
    kind, model = _meaning(number_format[:255])
    if kind == "hours" and 0 <= value < _MOST_DAYS_AS_HOURS:
        return _hours(value * 86_400)
    if kind and 0 <= value < _LAST_DAY:
        return Cell(from_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))
    return Cell(value, *model[1:])


def _hours(seconds: float) -> Cell:
    """A time of day, or text such as 24:00 from the end of the day on."""
    minutes, second = divmod(round(seconds), 60)
    hour, minute = divmod(minutes, 60)
    if 0 <= hour < 24:
        return Cell(datetime.time(hour, minute, second))
    return Cell(f"{hour}:{minute:02}" + (f":{second:02}" if second else ""))


@lru_cache(maxsize=256)
def _meaning(number_format: str) -> tuple[str, Cell]:
    """Whether the format shows a date or hours, and otherwise a cell like those that have it."""
    code = _LITERAL.sub("", number_format)
    if is_date_format(number_format):
        clock = re.search("h", number_format, re.I) and not re.search("[dy]|mmm", code, re.I)
        return "hours" if clock else "date", Cell(0.0)
    unit = "".join(map("".join, _LITERAL.findall(number_format.partition(";")[0])))
    # A comma after the digits shows thousands, and a currency sign may follow the computer's.
    unit = "" if re.search(r"[0#],+(?![0#?,])", code) else unit.strip(" $€£¥()-")
    width = len(code) if re.fullmatch("0{2,}", code) else 0
    return "", Cell(0.0, "%" in code, width, unit=unit)
