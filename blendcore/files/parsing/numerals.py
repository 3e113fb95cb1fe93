"""Numbers that are stored as text."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

_CURRENCY = re.compile(
    r"(?:US|R|MX|[AC])?[$€£¥₹]|(?<![A-Z])(?:USD|EUR|GBP|MXN|ARS|COP|CLP)(?![A-Z])"
)
_SAME_CURRENCY = {"EUR": "€", "GBP": "£"} | dict.fromkeys(("USD", "MXN", "ARS", "COP", "CLP"), "$")
_PLAIN = str.maketrans({"−": "-", "–": "-", "’": "'"})
_LONGEST = 60


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    plain = rf"(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:[eE][-+]?\d{{1,3}})?"
    return re.compile(rf"(?:{grouped}{lakhs})(?:[{mark}]\d*)?|{plain}")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


@dataclass(frozen=True)
class Numeral:
    """The value under each decimal mark with which the text makes sense."""

    readings: dict[str, Decimal]
    percent: bool
    currency: str

    @property
    def ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1

    @property
    def proves(self) -> str | None:
        """The decimal mark that the text's author must have used."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None


@lru_cache(maxsize=4096)
def numeral(text: str) -> Numeral | None:
    if len(text) > _LONGEST:
        return None
    text = text.translate(_PLAIN).removeprefix("'")
    currency = ""
    if (sign := _CURRENCY.search(text)) and not (
        re.search(r"\d", text[: sign.start()]) and re.search(r"\d", text[sign.end() :])
    ):
        currency = _SAME_CURRENCY.get(sign[0], sign[0][-1])
        text = (text[: sign.start()] + text[sign.end() :]).strip()
    percent = text.endswith("%")
    text = text.removesuffix("%").strip()
    negative = re.fullmatch(r"\((.*)\)|-(.*)|(.*)-", text)
    text = (negative[negative.lastindex or 0] if negative else text.removeprefix("+")).strip()
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            other = "," if mark == "." else "."
            digits = text.replace(match["gap"] or other, "").replace(mark, ".")
            readings[mark] = Decimal("-" + digits if negative else digits)
    return Numeral(readings, percent, currency) if readings else None
