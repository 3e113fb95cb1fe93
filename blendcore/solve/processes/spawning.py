"""Starting solver processes. This loads no library, so they can load theirs at the same time."""

import os
import subprocess
import sys
import threading
from pathlib import Path

_PACKAGE_FOLDER = str(Path(__file__).resolve().parents[3])
_START = (
    f"import sys; {_PACKAGE_FOLDER!r} in sys.path or sys.path.insert(0, {_PACKAGE_FOLDER!r}); "
    "from blendcore.solve.processes.main import main; main()"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

_ahead: list[subprocess.Popen[bytes]] = []
_ahead_lock = threading.Lock()


def start_ahead(count: int) -> None:
    """Have so many processes ready for the next run. Those never used end with this process."""
    with _ahead_lock:
        _ahead[:] = [process for process in _ahead if process.poll() is None]
        _ahead.extend(_spawn() for _ in range(count - len(_ahead)))


def stop_unused() -> None:
    with _ahead_lock:
        while _ahead:
            with _ahead.pop() as process:
                process.kill()


def take() -> subprocess.Popen[bytes]:
    with _ahead_lock:
        while _ahead:
            if (process := _ahead.pop(0)).poll() is None:
                return process
    return _spawn()


def _spawn() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | _ONE_THREAD,
    )
