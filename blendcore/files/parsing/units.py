"""Noticing headers whose units disagree. Nothing is ever converted."""

import re
import unicodedata

WORD = re.compile(r"[^\W_]+|[$€£¥¢%]")
_FAMILIES = {
    "amount": (
        "bbl bbls barrel barrels barril barriles",
        "kbbl mbbl kb",
        "mmbbl",
        "m3",
        "l litre litres liter liters litro litros",
        "gal gallon gallons galon galones",
        "t ton tons tonne tonnes tonelada toneladas",
        "kt",
        "kg",
        "lb",
    ),
    "currency": ("$ usd mxn ars cop clp cad aud", "€ eur", "£ gbp", "¥ jpy cny"),
    "time": ("h hr hour hora", "d day dia", "wk week semana", "month mes"),
    "scale": (
        "k thousand thousands 000 000s 1000 mil miles kusd keur",
        "mm million millions millones musd meur",
        "¢ cent cents centavos",
        "% percent",
    ),
}
_UNITS = {
    word: (family, spellings)
    for family, units in _FAMILIES.items()
    for spellings in units
    for word in spellings.split()
}
_HOUR = _UNITS["hour"][1]
_LINKS = ("in", "en", "per", "por", "unit", "units", "unidad", "period", "periodo", "us")


def is_unit(word: str) -> bool:
    return word in _UNITS or word in _LINKS


def _words(text: str) -> list[str]:
    return WORD.findall(unicodedata.normalize("NFKC", text).casefold())


def only_units(text: str) -> bool:
    return text.startswith(("(", "[")) or all(map(is_unit, _words(text)))


def units_in(text: str) -> list[tuple[str, str, str]]:
    """Each known unit in the text: its family, what it is, and the word for it."""
    return [(*_UNITS[word], word) for word in _words(text) if word in _UNITS]


class UnitCheck:
    """Holds each header's units against the plan's, or else against the first that was seen."""

    def __init__(self, *stated: str) -> None:
        found = units_in(" ".join(stated))
        self._stated = {unit for _, unit, _ in found}
        self._first = {family: (unit, word) for family, unit, word in found}

    def problem(self, header_unit: str) -> str | None:
        remedy = "Nothing is converted: give all figures in the same units, named so on About."
        for family, unit, word in units_in(header_unit):
            if unit in self._stated:
                continue
            if family == "scale":
                return f'the header says "{word}", and the plan\'s units do not. {remedy}'
            if unit == _HOUR:
                return 'the header is per hour. Give amounts per period, or name the period "hour".'
            expected, name = self._first.setdefault(family, (unit, word))
            if unit != expected:
                return f'the header says "{word}", but the plan uses "{name}". {remedy}'
        return None
