"""The rules for names and connections, which hold before any value is looked at."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from blendcore.errors import Problem
from blendcore.instance.fields import Kind
from blendcore.instance.phrases import quoted, tidy, unknown
from blendcore.instance.plant import Period
from blendcore.instance.scope import LARGEST_NUMBER, LONGEST_NAME, LONGEST_TEXT


def name_problem(name: object) -> str | None:
    """Why this cannot name a tank, a quality or a period."""
    if not isinstance(name, str) or not tidy(name):
        return f"{quoted(name)} is not a name. Give some text."
    if len(name) > LONGEST_NAME:
        return f"{quoted(name)} is too long. Use at most {LONGEST_NAME} characters."
    if name != tidy(name) or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        return f"{quoted(name)} has a line break, an outer space or a hidden character. Remove it."
    return None


def period_problem(label: object) -> str | None:
    if isinstance(label, str):
        return name_problem(label)
    if type(label) is int and abs(label) < LARGEST_NUMBER:
        return None
    return f"{quoted(label)} cannot label a period. Use a whole number, a date or some text."


def text_problem(text: object) -> str | None:
    if not isinstance(text, str) or any("\ud800" <= c <= "\udfff" for c in text[:LONGEST_TEXT]):
        return f"{quoted(text)} is not text. Give plain text."
    if len(text) > LONGEST_TEXT:
        return f"the text is too long. Use at most {LONGEST_TEXT:,} characters."
    return None


def connection_problem(origin: str, destination: str, kinds: Mapping[str, str]) -> str | None:
    """Why material may not move between these two tanks."""
    for end in (origin, destination):
        if end not in kinds:
            return unknown("tank", end, kinds, "Add it to the tanks.")
    if origin == destination:
        return f"{quoted(origin)} cannot be connected to itself. Remove the connection."
    remedy = "Reverse the connection, remove it, or change the tank's type."
    if kinds[origin] == Kind.DEMAND:
        return f"no connection may leave the demand tank {quoted(origin)}. {remedy}"
    if kinds[destination] == Kind.SUPPLY:
        return f"no connection may enter the supply tank {quoted(destination)}. {remedy}"
    return None


def structure_problems(
    tanks: Sequence[tuple[str, str]],
    arcs: Sequence[tuple[str, str]],
    periods: Sequence[Period],
    qualities: Sequence[str],
) -> Iterator[Problem]:
    """Everything that is wrong with these (name, kind) pairs, connections and labels."""
    lists: dict[str, Sequence[Period]] = {
        "Tanks": [name for name, _ in tanks],
        "Periods": periods,
        "Qualities": qualities,
    }
    for where, labels in lists.items():
        check = period_problem if where == "Periods" else name_problem
        yield from (Problem(where, what) for what in map(check, labels) if what)
        for label, count in Counter(map(str, labels)).items():
            if count > 1:
                yield Problem(where, f"{quoted(label)} is listed {count} times. List it once.")
        if not labels and where != "Qualities":
            yield Problem(where, "there are none. Add at least one.")
    kinds = dict(tanks)
    for (origin, destination), count in Counter(arcs).items():
        where = f"Connection {quoted(origin)} to {quoted(destination)}"
        if what := connection_problem(origin, destination, kinds):
            yield Problem(where, what)
        if count > 1:
            yield Problem(where, f"it is listed {count} times. List it once.")
