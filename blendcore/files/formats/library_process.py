"""Running a spreadsheet library in a process of its own, within a limit on memory."""

import contextlib
import datetime
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Literal

import psutil

from blendcore.files.formats.limits import DAMAGED, MEGABYTE, refusal

MOST_BYTES = 400 * MEGABYTE
# The other limits bound the work to some seconds. This only ends a library that is stuck.
_STUCK_SECONDS = 600


def ask(library: Literal["calamine", "xlrd"], argument: Any, content: bytes, filename: str) -> Any:
    """The answer of library_script.py."""
    command = [sys.executable, "-I", "-S", str(Path(__file__).with_name("library_script.py"))]
    request = json.dumps([library, argument, [str(path) for path in sys.path if path]])
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as answer:
        given.writelines([request.encode(), b"\n", content])
        given.seek(0)
        with subprocess.Popen(
            command, stdin=given, stdout=answer, stderr=subprocess.DEVNULL
        ) as child:
            _watch(child, filename)
        if child.returncode:
            raise refusal(filename, DAMAGED)
        if answer.seek(0, 2) > MOST_BYTES // 5:
            raise refusal(filename, "it holds too much text. Remove what the plan does not need.")
        answer.seek(0)
        return json.load(answer, object_hook=_moment)


def _moment(found: dict[str, Any]) -> Any:
    match found:
        case {"date": str(text)}:
            return datetime.datetime.fromisoformat(text)
        case {"time": str(text)}:
            return datetime.time.fromisoformat(text)
        case {"seconds": float(seconds)}:
            return datetime.timedelta(seconds=seconds)
    return found


def _watch(child: subprocess.Popen[bytes], filename: str) -> None:
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(0.03)
            return
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(child.pid)
            # On Windows, a virtual environment's python is a launcher.
            family = [process, *(process.children() if sys.platform == "win32" else ())]
            stuck = sum(member.cpu_times().user for member in family) > _STUCK_SECONDS
            if stuck or any(member.memory_info().rss > MOST_BYTES for member in family):
                for member in family:
                    member.kill()
                what = "it is damaged, or past the limit on memory for reading a workbook."
                raise refusal(filename, f"{what} Remove what the plan does not need, and save it.")
