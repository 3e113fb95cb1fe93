"""Set up .venv beside this file, then open the dashboard or run the tests.

    python run.py [FLAGS]        the dashboard; flags go to `blendcore app`
    python run.py test [FLAGS]   the tests; flags go to pytest

It needs only the standard library, and installs again only when pyproject.toml has changed.
"""

from __future__ import annotations  # so that an old Python gets as far as saying that it is old

import hashlib
import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

OLDEST_PYTHON = (3, 11)
KNOWN_PYTHONS = ("3.11", "3.12", "3.13", "3.14")
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))

DISK_FULL = r"No space left|Errno 28|WinError 112"
NO_NETWORK = (
    r"Retrying \(|Could not fetch URL|(Connection|Proxy|SSL|Timeout|Protocol|HTTP) ?[Ee]rror"
)
NO_WHEEL = (
    r"No matching distribution found for ([^\s;]+)|Failed building wheel for (\S+)"
    r"|Package '(\S+)' requires a different Python|Failed to build '([\w.-]+)'"
)
NOT_BUILT = r"metadata-generation-failed|Failed building wheel|to build wheel.*did not run"
USUAL = (
    f"Use a 64-bit Python {KNOWN_PYTHONS[0]} from python.org: on Windows the one for x86-64, which "
    "also runs on ARM. Then delete .venv, and run this file with it."
)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        needed = ".".join(map(str, OLDEST_PYTHON))
        sys.exit(f"blendcore needs Python {needed} or newer. This is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        set_up("dev")
        os.chdir(ROOT)
        return hand_over("pytest", "-n", "2", "--dist", "loadfile", *arguments[1:])
    set_up("")
    return hand_over("blendcore", "app", *arguments)


def set_up(extra: str) -> None:
    """The stamp is written last, so that an interrupted set-up is done again."""
    stamp = VENV / f"blendcore-{extra or 'app'}.stamp"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up {VENV}. The first time takes a few minutes.", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", str(VENV)], cwd=ROOT):
        sys.exit(
            "The environment could not be made. Delete .venv and try again. On Debian and Ubuntu, "
            "install the package python3-venv first."
        )
    done = pip("install", "--prefer-binary", "-e", f".[{extra}]" if extra else ".")
    print(done.stdout, end="", file=sys.stderr)
    if done.returncode:
        sys.exit(f"\nThe libraries could not be installed. {diagnosis(done.stdout)}")
    stamp.write_text(wanted)


def pip(*arguments: str) -> subprocess.CompletedProcess[str]:
    command = [PYTHON, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]
    return subprocess.run(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    )


def diagnosis(said: str) -> str:
    """What pip's output comes to. Without a network it also says that it found no version."""
    if re.search(DISK_FULL, said):
        return "The disk is full. Free about 2 GB, and try again."
    lacking = re.search(NO_WHEEL, said)
    unbuilt = re.search(NOT_BUILT, said)
    if re.search(NO_NETWORK, said) and not (unbuilt or re.search(r"from versions: \d", said)):
        return "The package index could not be reached. Check the network connection and any proxy."
    if lacking:
        return wheel_advice(next(filter(None, lacking.groups())))
    if unbuilt:
        return f"A library has no wheel for {this_python()}, and could not be compiled. {USUAL}"
    return "The cause is in pip's message above."


def wheel_advice(library: str) -> str:
    """Ask the index which Python the library does have a wheel for, on this processor."""
    lead = f"{library} has no wheel (a ready-made package) for {this_python()}."
    with tempfile.TemporaryDirectory() as folder:
        for version in KNOWN_PYTHONS:
            only = ["--no-deps", "--only-binary=:all:", f"--python-version={version}"]
            if not pip("download", *only, "--dest", folder, library).returncode:
                command = f"py -{version}" if os.name == "nt" else f"python{version}"
                return (
                    f"{lead} It has one for Python {version}. Install that from python.org, "
                    f"delete .venv, and run: {command} run.py"
                )
    versions = f"{KNOWN_PYTHONS[0]} to {KNOWN_PYTHONS[-1]}"
    return f"{lead} The package index has none for Python {versions} here either. {USUAL}"


def this_python() -> str:
    """That of .venv, which an earlier run may have made with another Python."""
    code = (
        "import platform, sys, sysconfig; bits = 64 if sys.maxsize > 2**32 else 32; "
        "print('Python %s (%d-bit, %s)' % (platform.python_version(), bits, "
        "sysconfig.get_platform()))"
    )
    return subprocess.check_output([PYTHON, "-c", code], text=True).strip()


def hand_over(module: str, *arguments: str) -> int:
    """Become the program, so that stopping this process stops it. Windows can only wait for it."""
    command = [PYTHON, "-m", module, *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    child = subprocess.Popen(command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the child gets Ctrl-C from the console itself
    return child.wait()


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command again to go on.")
