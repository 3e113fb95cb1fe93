"""A planner's words for the fields, places, periods and values of an instance."""

import difflib
import math
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from blendcore.instance.fields import FIELDS, TABLES, Kind, keys_of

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


def kinds_text(kinds: Iterable[Kind]) -> str:
    """Such as "supply and blending tanks", or "demand tanks and headers"."""
    *others, last = [KIND_WORDS[kind] for kind in kinds if kind != Kind.HEADER] or [""]
    tanks = f"{', '.join(others)} and {last} tanks" if others else last and f"{last} tanks"
    return " and ".join(filter(None, (tanks, "headers" if Kind.HEADER in kinds else "")))


def place_text(plant: "Instance", dims: Sequence[str], index: Sequence[int]) -> str:
    """Such as `quality "RON" of tank "T1"`. The period is left out."""
    named = [
        _position_text(plant, d, i) for d, i in zip(dims, index, strict=False) if d != "period"
    ]
    return " of ".join(named) or "the plan"


def _position_text(plant: "Instance", axis: str, position: int) -> str:
    if axis == "arc":
        ends = (plant.array(end)[position] for end in ("origin", "destination"))
        return "connection {} to {}".format(*map(quoted, ends))
    if axis not in TABLES:
        return f"{axis} {quoted(plant.array(axis)[position])}"
    noun = TABLES[axis].noun
    if f"{axis}_name" in FIELDS and (name := plant.array(f"{axis}_name")[position]):
        return f"{noun} {quoted(name)}"
    keys = [(key.label, plant.array(key.name).item(position)) for key in keys_of(axis)]
    given = ", ".join(f"{label} {value_text(value)}" for label, value in keys if value != "")
    return f"{noun} ({given})" if given else f"{noun} {position + 1}"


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
