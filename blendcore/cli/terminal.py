"""Plain output, exit statuses and Ctrl-C. Answers go to standard output, all else to errors."""

import codecs
import io
import json
import re
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_HYPHENS = str.maketrans("−─", "--")  # the minus sign, and the line under a table's header


class Exit(IntEnum):
    ANSWER = 0
    INFEASIBLE = 1
    BAD_INPUT = 2
    FAILURE = 3


class _HyphenStream(io.TextIOWrapper):
    def write(self, text: str) -> int:
        return super().write(text.translate(_HYPHENS))


def prepare_streams() -> None:
    """Windows gives a file or a pipe a code page, which lacks "−" and most alphabets. Those get
    UTF-8, with hyphens for minus signs, so that a figure is right however it is decoded. A terminal
    keeps its encoding, and shows a letter that it lacks by its number."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if not isinstance(stream, io.TextIOWrapper):
            continue
        stream.reconfigure(errors="backslashreplace")
        if not codecs.lookup(stream.encoding).name.startswith("utf"):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            made = _HyphenStream(stream.buffer, encoding, stream.errors, line_buffering=True)
            setattr(sys, name, made)


def plain(text: object) -> str:
    """Without the control characters by which a name in a file could steer the terminal."""
    return _CONTROLS.sub("", str(text))


def say(text: object = "") -> None:
    print(plain(text), flush=True)


def warn(text: object) -> None:
    print(plain(text), file=sys.stderr, flush=True)


def say_json(value: dict[str, Any]) -> None:
    print(json.dumps(value, allow_nan=False))


@contextmanager
def cancellable() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C or termination asks the work to stop and answer. The second one quits."""
    asked = False

    def ask(*_: object) -> None:
        nonlocal asked
        if asked:
            raise KeyboardInterrupt
        asked = True

    before = {number: signal.signal(number, ask) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield lambda: asked
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
