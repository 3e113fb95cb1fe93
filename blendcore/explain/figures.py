"""Figures, periods and lists as they stand in an explanation."""

from collections.abc import Iterable, Sequence

import numpy as np

from blendcore.instance.phrases import periods_text
from blendcore.instance.plant import Instance


def figure(value: float, unit: str = "", digits: int = 7) -> str:
    """Such as "1,200 bbl", and never with an exponent."""
    text = np.format_float_positional(abs(value), digits, fractional=False, trim="-")
    whole, point, decimals = text.partition(".")
    return f"{'−' if value < 0 else ''}{int(whole):,}{point}{decimals} {unit}".rstrip()


def during(plant: Instance, periods: Iterable[int]) -> str:
    """Such as " in week 2", with its space, or nothing where every period is meant."""
    return f" {periods_text(plant, periods)}".rstrip()


def by_end_of(plant: Instance, period: int) -> str:
    """Such as "by week 2"."""
    return "by" + (during(plant, [period]).removeprefix(" in") or " the end")


def joined(items: Sequence[str], last: str = " and ") -> str:
    return last.join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
