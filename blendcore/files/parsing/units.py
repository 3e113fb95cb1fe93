"""Noticing headers whose units disagree. Nothing is ever converted."""

import re
import unicodedata

WORD = re.compile(r"[^\W_]+|[$€£¥¢%]")
_FAMILIES = {
    "amount": (
        "bbl bbls barrel barrels barril barriles",
        "kbbl mbbl kb",
        "mmbbl",
        "m3 cbm",
        "km3 dam3",
        "hl",
        "kl",
        "ft3 cf scf",
        "l litre litres liter liters litro litros",
        "gal gallon gallons galon galones",
        "t mt ton tons tonne tonnes tonelada toneladas",
        "kt",
        "kg",
        "lb lbs",
    ),
    "currency": (
        "$ usd mxn ars cop clp cad aud sgd nzd brl dollar dollars dolares pesos",
        "€ eur euro euros",
        "£ gbp",
        "¥ jpy cny rmb yen yuan",
        *("chf", "inr", "rub", "nok", "sek", "dkk", "pln", "czk", "huf", "krw", "zar", "aed"),
        *("sar", "thb", "idr", "myr", "ngn"),
    ),
    "time": (
        "h hr hrs hour hours hora horas",
        "d day days dia dias bpd bopd",
        "wk week weeks semana semanas",
        "month months mes meses",
        "yr year years",
        "minute minutes mins minuto minutos",
    ),
    "scale": (
        "k thousand thousands 000 000s 1000 mil miles kusd keur x1000 103 kbd kbpd",
        "mm million millions millones musd meur 106",
        "¢ cent cents centavos",
        "% percent",
        "ppm",
    ),
}
_UNITS = {
    word: (family, spellings)
    for family, units in _FAMILIES.items()
    for spellings in units
    for word in spellings.split()
}
_POWERS = {"103": "10³", "106": "10⁶"}
_HOUR = _UNITS["hour"][1]
_LINKS = ("in", "en", "per", "por", "unit", "units", "unidad", "period", "periodo", "us")


def is_unit(word: str) -> bool:
    return word in _UNITS or word in _LINKS


def _words(text: str) -> list[str]:
    """Powers of ten come out as 103 and 106."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("^", "")
    return WORD.findall(re.sub(r"/ ?min\b", "/minute", plain))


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

    def problem(self, header_unit: str, source: str = "the header") -> str | None:
        remedy = "Nothing is converted: give all figures in the same units, named so on About."
        for family, unit, word in units_in(header_unit):
            if unit in self._stated:
                continue
            if family == "scale":
                shown = _POWERS.get(word, word)
                return f'{source} says "{shown}", and the plan\'s units do not. {remedy}'
            if unit == _HOUR:
                return f'{source} is per hour. Give amounts per period, or name the period "hour".'
            if unit == _UNITS["minute"][1]:
                return f"{source} is in minutes, and the plan's periods are not. {remedy}"
            expected, name = self._first.setdefault(family, (unit, word))
            if unit != expected:
                return f'{source} says "{word}", but the plan uses "{name}". {remedy}'
        return None
