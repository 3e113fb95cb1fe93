"""Bytes to text, for CSV and JSON alike."""

import codecs
import re

from blendcore.files.formats.limits import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes, filename: str) -> str:
    """Follow a byte-order mark; without one, take UTF-16, UTF-8 or Windows-1252."""
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252":
            _refuse_mixture(content, filename)
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a")
    what = "it is not text in UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8."
    raise refusal(filename, what)


def _refuse_mixture(content: bytes, filename: str) -> None:
    """Accented letters in UTF-8 beside bytes that are not UTF-8: either reading garbles some."""
    if re.search(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]", content):
        line = content.decode("utf-8", "replace").partition("\ufffd")[0].count("\n") + 1
        what = (
            f"it is UTF-8 but for a character in line {line}. Type that again, and save as UTF-8."
        )
        raise refusal(filename, what)


def _encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) // 8:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp1252")
