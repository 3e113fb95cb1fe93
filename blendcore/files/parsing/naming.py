"""Recognising the names of sheets, columns and choices, however they are spelt out."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from blendcore.files.parsing.quality_units import is_quality_unit
from blendcore.files.parsing.units import WORD, is_unit
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import CHOICES, Sheet

_LONGEST = 200
_UNIT_START = re.compile(r"[(\[{,/:\n]")
_FILLERS = {"de", "del", "of", "the", "per", "por", "by", "el", "la", "los"}
_SYNONYMS = (
    dict.fromkeys(("minimum", "minimo", "minima"), "min")
    | dict.fromkeys(("maximum", "maximo", "maxima"), "max")
    | dict.fromkeys(("inventory", "inventario", "level", "nivel", "existencias"), "stock")
    | dict.fromkeys(("costo", "coste"), "cost")
    | dict.fromkeys(("flujo", "caudal"), "flow")
    | {"initial": "opening", "inicial": "opening"}
)


def _bare(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:_LONGEST])
    return "".join(c for c in letters if not unicodedata.combining(c)).casefold()


def _keys(words: list[str]) -> tuple[str, str]:
    """One key that ignores spacing, and one that ignores word order and language."""
    meaningful = [_SYNONYMS.get(word, word) for word in words if word not in _FILLERS] or words
    return "".join(words), "".join(sorted(meaningful))


@lru_cache(maxsize=4096)
def _spellings(names: str) -> frozenset[str]:
    return frozenset(key for name in names.split("|") for key in _text_keys(name))


@lru_cache(maxsize=4096)
def _text_keys(text: str) -> tuple[str, str]:
    return _keys(WORD.findall(_bare(text)) or [text])


def is_named(text: str, names: str) -> bool:
    return not _spellings(names).isdisjoint(_text_keys(text[:_LONGEST]))


def choice(text: str, kind: str) -> str | None:
    """The meaning of a word among `CHOICES[kind]`."""
    return next((key for key, names in CHOICES[kind].items() if is_named(text, names)), None)


def resembles(text: str, names: str, cutoff: float = 0.8) -> float:
    """From 0 to 1: how nearly the text, without its unit, is one of the names."""
    words = WORD.findall(_UNIT_START.split(_bare(text))[0])
    spellings = _spellings(names)
    scores = [
        1.0 if sorted(key) == sorted(close) else difflib.SequenceMatcher(None, key, close).ratio()
        for key in _keys(words)
        for close in difflib.get_close_matches(key, spellings, 3, 0.6)
    ]
    return max((score for score in scores if score >= cutoff), default=0.0)


@lru_cache(maxsize=64)
def _columns(sheet: Sheet) -> dict[str, Column]:
    return {key: column for column in sheet.columns for key in _spellings(column.names)}


def column_named(text: str, sheet: Sheet) -> tuple[Column, str] | None:
    """The column that a header names, and the unit that follows the name."""
    bare, columns = _bare(text), _columns(sheet)
    words = list(WORD.finditer(bare))
    for count in range(min(len(words), 5), 0, -1):
        keys = _keys([word[0] for word in words[:count]])
        if column := columns.get(keys[0]) or columns.get(keys[1]):
            rest = bare[words[count - 1].end() :]
            bracketed = _UNIT_START.match(rest.lstrip(" .*"))
            measured = column.unit == "quality" and is_quality_unit(rest)
            if bracketed or measured or all(is_unit(word[0]) for word in words[count:]):
                return column, rest
    return None


def sheet_named(name: str, sheets: Iterable[Sheet], is_file: bool = False) -> Sheet | None:
    """A name may be numbered, or singular. A file's may start with its workbook's name."""
    if is_file:
        name = name.rpartition("/")[2].rpartition(".")[0]
    words = WORD.findall(_bare(name))
    starts = range(len(words)) if is_file else range(1 + bool(words and words[0].isdigit()))
    for start in starts:
        tail = " ".join(words[start:])
        for sheet in sheets:
            if any(is_named(tail + ending, sheet.names) for ending in ("", "s", "es")):
                return sheet
    return None
