"""JSON text to plain data, within limits and with no key given twice."""

import json
from collections import Counter
from typing import Any

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.files.formats.limits import MOST_JSON_DEPTH, MOST_JSON_VALUES
from blendcore.instance.phrases import quoted

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))


def parse_json(text: str) -> Any:
    text = text.lstrip("\ufeff")
    _check_shape(text)
    repeated: list[str] = []

    def table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(pairs)
        if len(made) < len(pairs):
            repeated.extend(key for key, n in Counter(key for key, _ in pairs).items() if n > 1)
        return made

    try:
        data = json.loads(text, object_pairs_hook=table, parse_float=_float)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        what = f"this is not valid JSON ({cause}). Mend it there, or export the whole file again."
        raise InputError(Problem(f"Line {error.lineno}, column {error.colno}", what)) from None
    except ValueError:
        what = "a number has thousands of digits. Shorten it."
        raise InputError(Problem("The JSON", what)) from None
    if repeated:
        what = "it is given twice in one object. Keep the right one."
        raise InputError(Problem(f"Key {quoted(key)}", what) for key in repeated[:100])
    return data


def _float(text: str) -> int | float:
    """JSON has one kind of number, so 3.0 is as whole as 3."""
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _check_shape(text: str) -> None:
    """Measure nesting and length on the brackets and commas outside strings, before parsing."""
    plain = text.encode("utf-8", "replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(plain.translate(None, _NOT_STRUCTURE), dtype=np.uint8)
    quotes = marks == ord('"')
    marks = marks[~(np.logical_xor.accumulate(quotes) | quotes)]
    opens = (marks == ord("[")) | (marks == ord("{"))
    commas = marks == ord(",")
    steps = (2 * opens.astype(np.int8) - 1)[~commas][: 2 * MOST_JSON_VALUES]
    if steps.cumsum(dtype=np.int32).max(initial=0) > MOST_JSON_DEPTH:
        what = f"it is nested deeper than the limit of {MOST_JSON_DEPTH} levels."
    elif opens.sum() + commas.sum() > MOST_JSON_VALUES:
        what = f"it holds more than the limit of {MOST_JSON_VALUES:,} values."
    else:
        return
    raise InputError(Problem("The JSON", f"{what} Check that it is the right file."))
