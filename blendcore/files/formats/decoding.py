"""Bytes to text, for CSV and JSON alike."""

import codecs
import re

from blendcore.files.formats.limits import refusal
from blendcore.instance.phrases import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The letters beyond ASCII that one word may have, in each language that Windows-1252 is made for.
_ALPHABETS = ("áéíóúüñ", "áàâãçéêíóôõú", "àâçéèêëîïôûùœ", "äöüßé", "åäöé", "æøåé", "àèéìòùíóúïüç")
_SIGNS = "\xa0\xad€£¥¢°ºª²³µ±×·–—‘’“”«»…§©®™½¼¾¿¡‰•´"
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
# Where the letters of other code pages land on signs, or on letters in unlikely places.
_UNLIKE_WESTERN = re.compile(
    r"[À-ÖØ-Þà-öø-ÿ]{3}|^[À-ÖØ-öø-ÿ]{2}$|^(?![àÀéÉèÈóåØ])[À-ÖØ-öø-ÿ]$|[a-zà-ÿ][À-ÖØ-Þ]"
    r"|[ìù][a-z]|[èÈ][aeiou]|[a-zà-ÿ][£¥¢°ºª²³µ±§©®™½¼¾¿¡‰•«»‘“”–—…][a-zà-ÿ]"
    r"|^[£¥³¾ªº©®][a-zà-ÿ]{3}|(?<![mMtn])(?<=[a-zà-ÿ])[³¿¡¾±]|[^\x00-\x7f]{4}"
)


def decode(content: bytes, filename: str) -> str:
    """Follow a byte-order mark; without one, take UTF-16, UTF-8 or Windows-1252."""
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            break
        if encoding == "cp1252":
            _refuse_mixture(content, filename)
            _refuse_other_code_page(text, filename)
        return text.lstrip("\ufeff").removesuffix("\x1a")
    what = "it is not text in UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8."
    raise refusal(filename, what)


def _refuse_mixture(content: bytes, filename: str) -> None:
    """Accented letters in UTF-8 beside bytes that are not UTF-8: either reading garbles some."""
    text = content.decode("utf-8", "replace")
    accents = len(re.findall("[\x80-\xff\u2000-\u20bf]", text))
    if 3 * accents >= text.count("\ufffd"):  # other code pages make such letters only by chance
        line = text.partition("\ufffd")[0].count("\n") + 1
        what = (
            f"it is UTF-8 but for a character in line {line}. Type that again, and save as UTF-8."
        )
        raise refusal(filename, what)


def _refuse_other_code_page(text: str, filename: str) -> None:
    """A file does not say its code page. Text in another one makes no Western words in this."""
    for word in dict.fromkeys(_WORD.findall(text)):
        if word.isascii():
            continue
        letters = {letter for letter in word.lower() if not (letter.isascii() or letter in _SIGNS)}
        if _UNLIKE_WESTERN.search(word) or not any(letters <= set(known) for known in _ALPHABETS):
            line = text.count("\n", 0, text.index(word)) + 1
            raise refusal(
                filename,
                f"it is not UTF-8, and its code page is not known: in Windows-1252, line {line} "
                f'would read {quoted(word)}. Save it again as UTF-8 ("CSV UTF-8" in Excel).',
            )


def _encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) // 8:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp1252")
