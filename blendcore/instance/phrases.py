"""A planner's words for the fields, places, periods and values of an instance."""

import difflib
import math
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from blendcore.instance.fields import FIELDS, Kind

if TYPE_CHECKING:
    from blendcore.instance.plant import Instance

KIND_WORDS = {
    Kind.SUPPLY: "supply",
    Kind.BLEND: "blending",
    Kind.DEMAND: "demand",
    Kind.HEADER: "header",
}
FIELD_WORDS = {name: field.label for name, field in FIELDS.items()}
_LONGEST_QUOTE = 100
_SPACES = dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), " ") | dict.fromkeys(
    map(ord, "\u200b\u200e\u200f\ufeff"), ""
)


def tidy(text: str) -> str:
    """Text without outer spaces, invisible marks or non-breaking spaces."""
    return text.strip() if text.isascii() else text.translate(_SPACES).strip()


def folded(text: str) -> str:
    """What is left of a name once letter case and spacing are set aside."""
    return " ".join(unicodedata.normalize("NFC", tidy(text)).casefold().split())


def quoted(value: object) -> str:
    """Somebody's text, safe and short enough to stand in a message."""
    text = str(value)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:_LONGEST_QUOTE])
    return f'"{shown}{"…" if len(text) > _LONGEST_QUOTE else ""}"'


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_folded = {folded(str(option)): str(option) for option in known}
    wanted = folded(name[:_LONGEST_QUOTE])
    swapped = [option for option in by_folded if sorted(option) == sorted(wanted)]
    close = swapped or difflib.get_close_matches(wanted, by_folded, 1, cutoff)
    return by_folded[close[0]] if close else None


def unknown(noun: str, name: object, known: Iterable[str], remedy: str) -> str:
    """Say that a name does not exist, and suggest the nearest one."""
    close = nearest(str(name), known)
    advice = f"Did you mean {quoted(close)}?" if close else remedy
    return f"there is no {noun} {quoted(name)}. {advice}"


def value_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return quoted(value)
    if math.isnan(value):
        return "not set"
    return "no limit" if math.isinf(value) else f"{value:,.12g}"


def place_text(plant: "Instance", dims: Sequence[str], index: Sequence[int]) -> str:
    """Such as `quality "RON" of tank "T1"`. The period is left out."""
    at = dict(zip(dims, index, strict=False))
    if "arc" in at:
        ends = (plant.data[end].values[at["arc"]] for end in ("origin", "destination"))
        return "connection {} to {}".format(*map(quoted, ends))
    named = [dim for dim in ("quality", "tank") if dim in at]
    return " of ".join(f"{dim} {quoted(plant.data[dim].values[at[dim]])}" for dim in named)


def periods_text(plant: "Instance", positions: Iterable[int]) -> str:
    """Such as "in day 2 to 5, 9", or nothing where every period is meant."""
    labels, chosen = plant.periods, sorted(positions)
    if len(chosen) in (0, len(labels)):
        return ""
    spans = []
    for _, run in groupby(enumerate(chosen), lambda pair: pair[1] - pair[0]):
        first, *rest = (labels[t] for _, t in run)
        spans.append(f"{first} to {rest[-1]}" if rest else str(first))
    noun = plant.period_name or "period"
    if spans[0].casefold().startswith(noun.casefold()):
        return f"in {', '.join(spans)}"
    return (
        f"in {noun}{'s' if len(chosen) > 1 and not noun.endswith('s') else ''} {', '.join(spans)}"
    )


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
