"""Numbers and lists as a reader sees them. A bound or a gap is only ever rounded up."""

import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from enum import StrEnum
from itertools import cycle, islice
from typing import Any

import pandas as pd

MISSING = "–"
_MOST_DECIMALS = 12
_DUST = 1e-11
_WIDE = Context(prec=400)  # room for any float


class Style(StrEnum):
    """What a column holds, which decides how it is rounded and aligned."""

    TEXT = "text"
    SPAN = "span"  # text that reads as a number, such as "80 to 85"
    COUNT = "count"
    AMOUNT = "amount"
    EXACT = "exact"  # with every decimal that it has
    QUALITY = "quality"
    ROUGH = "rough"  # three digits, for margins and estimates
    MONEY = "money"
    PRECISE = "precise"  # money, with digits enough to tell two methods apart
    BOUND = "bound"
    PERCENT = "percent"
    GAP = "gap"
    SECONDS = "seconds"


_FIXED_DECIMALS = {Style.COUNT: 0, Style.PERCENT: 1, Style.GAP: 2, Style.SECONDS: 2}
_DIGITS = {Style.QUALITY: 5, Style.ROUGH: 3}
ROUNDED_UP = (Style.BOUND, Style.GAP)
WORDS = (Style.TEXT, Style.SPAN)


def is_missing(value: Any) -> bool:
    """True of None, NaN and the infinities, which stand for "no limit"."""
    return value is None or (isinstance(value, float) and not math.isfinite(value))


def _places(value: float, digits: int) -> int:
    """The decimals that show `digits` significant digits."""
    leading = math.floor(math.log10(abs(value))) + 1 if abs(value) > _DUST else 1
    return min(max(digits - leading, 0), _MOST_DECIMALS)


def decimals(value: float, style: Style, largest: float = 0.0) -> int:
    """How many decimals `value` gets in a column whose largest size is `largest`."""
    largest = max(largest, abs(value))
    if style in _FIXED_DECIMALS:
        return _FIXED_DECIMALS[style]
    if style == Style.EXACT:
        return len(f"{Decimal(repr(float(value))):f}".partition(".")[2].rstrip("0"))
    if style in _DIGITS:
        return len(f"{value:.{_places(value, _DIGITS[style])}f}".partition(".")[2].rstrip("0"))
    if style in (Style.PRECISE, Style.BOUND):
        return 0 if largest >= 1e4 else 2 if largest >= 100 else max(4, _places(largest, 4))
    if style == Style.MONEY:
        shared = 0 if largest >= 1e4 else max(2, _places(largest, 3))
    else:
        shared = _places(largest, 4)
    would_vanish = max(1e-9 * largest, _DUST) < abs(value) < 0.5 * 10**-shared
    return _places(value, 1) if would_vanish else shared


def rounded(value: float, places: int, up: bool = False) -> Decimal:
    way = ROUND_CEILING if up else ROUND_HALF_EVEN
    return Decimal(repr(float(value))).quantize(Decimal(1).scaleb(-places), way, _WIDE)


def _digits(value: Decimal) -> str:
    return ("−" if value < 0 else "") + f"{value.copy_abs():,f}"


def number(value: Any, style: Style, largest: float = 0.0) -> str:
    if is_missing(value):
        return MISSING
    if style in WORDS:
        return str(value)
    return _digits(rounded(value, decimals(value, style, largest), up=style in ROUNDED_UP))


def _in_currency(digits: str, currency: str) -> str:
    if len(currency) == 1 and not currency.isalpha():
        return f"−{currency}{digits[1:]}" if digits.startswith("−") else currency + digits
    return f"{digits} {currency}".strip()


def money(value: float | None, currency: str = "", like: float | None = 0.0) -> str:
    """Such as "$1,204,300" or "45.30 EUR", with the decimals of `like` where that is larger."""
    if is_missing(value):
        return MISSING
    return _in_currency(number(value, Style.MONEY, abs(like or 0.0)), currency)


def signed(value: float, currency: str = "", like: float = 0.0) -> str:
    """A change in money."""
    return "+" * (value > 0) + money(value, currency, like)


def about(value: float, currency: str = "") -> str:
    """An estimate of money, to three digits."""
    return _in_currency(number(float(f"{value:.3g}"), Style.MONEY, 1e4 * (value >= 100)), currency)


def bound(value: float | None, currency: str = "", like: float = 0.0) -> str:
    """Money that cannot be exceeded. It is rounded up, so that what is shown is still proved.

    It gets the decimals of the figure `like`, where that is larger.
    """
    if value is None or is_missing(value):
        return MISSING
    places = money_places(value, like)
    return _in_currency(_digits(rounded(value, places, up=True)), currency)


def at_least(value: float, currency: str = "", like: float = 0.0) -> str:
    """Money that is guaranteed, and so is rounded down."""
    places = money_places(value, like)
    return _in_currency(_digits(-rounded(-value, places, up=True)), currency)


def money_places(*values: float) -> int:
    """The decimals of sums of money that stand together."""
    return decimals(max(map(abs, values)), Style.MONEY)


def shown_change(before: float, after: float, like: float = 0.0) -> float:
    """The difference of two sums of money as they are shown together."""
    places = money_places(before, after, like)
    return float(rounded(after, places) - rounded(before, places))


def adding_up(values: Sequence[float], like: float, total: float | None = None) -> list[float]:
    """Sums of money, rounded as `like` is, that add up to their rounded sum or to `total`."""
    return apportioned(values, money_places(like), total)


def apportioned(values: Sequence[float], places: int, total: float | None = None) -> list[float]:
    """Round so that the total is kept. The values that rounding moved most take up the slack."""
    units = [int(rounded(value, places).scaleb(places)) for value in values]
    whole = rounded(sum(values) if total is None else total, places).scaleb(places)
    missing = int(whole) - sum(units)
    way = 1 if missing > 0 else -1
    takers = [i for i, value in enumerate(values) if value]
    takers.sort(key=lambda i: way * (units[i] - values[i] * 10**places))
    for i in islice(cycle(takers), abs(missing)):
        units[i] += way
    return [unit / 10**places for unit in units]


def change(before: float, after: float) -> float:
    """The difference, or zero where it is only the solver's rounding."""
    return 0.0 if math.isclose(before, after, rel_tol=1e-7) else after - before


def in_percent(share: float | None) -> float | None:
    """A share times 100, without the last bit of noise that would be rounded up."""
    return None if share is None else round(100 * share, 10)


def percent(share: float | None) -> str:
    """A gap, rounded up."""
    return MISSING if is_missing(share) else f"{number(in_percent(share), Style.GAP)} %"


def share_text(share: float) -> str:
    """To two digits, such as "14 %" or "0.35 %"."""
    if share < 1e-4:
        return "under 0.01 %"
    return f"{100 * share:,.{min(_places(100 * share, 2), 2)}f} %"


def amount(value: float | None, unit: str = "") -> str:
    return MISSING if is_missing(value) else f"{number(value, Style.QUALITY)} {unit}".strip()


def duration(seconds: float | None) -> str:
    if seconds is None:
        return MISSING
    if seconds < 59.95:
        return f"{seconds:.{2 if seconds < 1 else 1}f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], most: int = 4) -> str:
    """Such as "A, B and C", or "A, B, C and 5 others"."""
    shown = list(items)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(items) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def table(rows: Iterable[Sequence[Any]], columns: Mapping[str, Style]) -> pd.DataFrame:
    """A table that remembers the style of each column."""
    frame = pd.DataFrame(list(rows), columns=list(columns), dtype=object)
    for name, style in columns.items():
        if style in WORDS:
            frame[name] = frame[name].map(lambda cell: "" if is_missing(cell) else str(cell))
        else:
            frame[name] = frame[name].map(lambda cell: None if is_missing(cell) else cell)
            frame[name] = frame[name].astype(float)
    frame.attrs["styles"] = dict(columns)
    return frame


def stacked(title: str, parts: Sequence[tuple[str, pd.DataFrame]]) -> pd.DataFrame:
    """Tables one under another. Where there are several, a first column holds their names."""
    if len(parts) == 1:
        return parts[0][1]
    styles = {column: style_of(frame, column) for _, frame in parts for column in frame.columns}
    while title in styles:
        title += " name"
    rows = [
        (name, *(row.get(column) for column in styles))
        for name, frame in parts
        for row in frame.to_dict("records")
    ]
    return table(rows, {title: Style.TEXT} | styles)


def style_of(frame: pd.DataFrame, column: str) -> Style:
    fallback = Style.QUALITY if frame[column].dtype.kind in "iuf" else Style.TEXT
    return frame.attrs.get("styles", {}).get(column, fallback)


def rounding_of(frame: pd.DataFrame, column: str) -> tuple[Style, float]:
    """The style and the largest size to round a column by. Whole amounts need no decimals."""
    style = style_of(frame, column)
    if style in WORDS:
        return style, 0.0
    sizes = [abs(cell) for cell in frame[column].tolist() if not is_missing(cell)]
    largest = max(sizes, default=0.0)
    if style == Style.AMOUNT and all(abs(size - round(size)) <= 1e-9 * largest for size in sizes):
        return Style.COUNT, largest
    return style, largest


def as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """The same table with every cell as the text to show."""
    texts = {}
    for column in frame.columns:
        style, largest = rounding_of(frame, column)
        texts[column] = [number(cell, style, largest) for cell in frame[column].tolist()]
    return pd.DataFrame(texts, columns=frame.columns, dtype=object)
