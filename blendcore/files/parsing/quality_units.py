"""Telling whether two texts name the same unit of a quality. Nothing is ever converted."""

import re
import unicodedata

# Each unit or basis, and a pattern for its spellings. The first that fits is taken.
_BASES = {
    "mass": r"wt|weight|mass|masa|peso|[wmp] ?/ ?[wmp]",
    "volume": r"vol|volume|volumen|lv|v ?/ ?v",
}
_UNITS = {
    "ppm": r"ppm[wv]?|wppm|mg ?/ ?kg",
    "ppb": r"ppb[wv]?|[uμ]g ?/ ?kg",
    "%": r"percent|per cent|pct|por ciento",
    "fraction": r"frac|fraction|fraccion",
    "kg/m3": r"kg ?/ ?m3|g ?/ ?l",
    "kg/l": r"kg ?/ ?l|g ?/ ?(?:cm3|cc|ml)|t ?/ ?m3",
    "mg/l": r"mg ?/ ?l",
    "cst": r"cst|mm2 ?/ ?s",
    "psi": r"psi[ag]?",
    "c": r"(?:deg ?|o)?c|celsius",
    "f": r"(?:deg ?|o)?f|fahrenheit",
    "k": r"kelvin",
} | {unit: unit for unit in ("kpa", "mpa", "bar", "mbar", "atm", "mmhg", "cp", "ssu", "api", "sg")}
_OTHERS = ("ron", "mon", "aki", "‰")
_CONDITION = re.compile(r"(?:@|\bat\b|\ba\b) ?\d.*")  # as in "cSt at 50 °C"
_SPELLINGS = [
    (name, re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])"))
    for name, pattern in (_UNITS | _BASES).items()
]
_KNOWN = {*_UNITS, *_OTHERS}


def _terms(text: str) -> set[str]:
    letters = unicodedata.normalize("NFKD", text[:200].replace("º", "°")).casefold()
    rest = _CONDITION.sub("", "".join(c for c in letters if not unicodedata.combining(c)))
    found = set()
    for name, pattern in _SPELLINGS:
        rest, count = pattern.subn(" ", rest)
        found |= {name} if count else set()
    return found | set(re.findall(r"[^\W_]+|[%‰]", rest)) - {"in", "en", "deg", "by"}


def is_quality_unit(text: str) -> bool:
    terms = _terms(text)
    return bool(terms) and terms <= {*_KNOWN, *_BASES}


def same_unit(one: str, other: str) -> bool:
    """A basis, such as "wt" or "vol", counts only where both have one."""
    first, second = _terms(one), _terms(other)
    if first & set(_BASES) and second & set(_BASES):
        return first == second
    return first - set(_BASES) == second - set(_BASES)


def contradicts(remark: str, unit: str, others: list[str]) -> bool:
    """Whether a remark names a unit, a usual one or one of `others`, which is not `unit`."""
    terms, own = _terms(remark), _terms(unit)
    named = terms & _KNOWN.union(*map(_terms, others)) - set(_BASES)
    bases, own_bases = terms & set(_BASES), own & set(_BASES)
    return bool((named and not named <= own) or (bases and own_bases and bases != own_bases))
