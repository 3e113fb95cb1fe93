"""A real server and a real browser, for the tests and for the benchmark of the pages."""

import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil
from playwright.sync_api import Browser, Page, Playwright, expect

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 180  # seconds; only a failure waits this long
_QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def find_chromium(playwright: Playwright) -> str | None:
    names = (os.environ.get("BLENDCORE_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    found = (shutil.which(name) for name in (*names, playwright.chromium.executable_path) if name)
    return next(filter(None, found), None)


def start_chromium(playwright: Playwright, path: str) -> Browser:
    expect.set_options(timeout=1000 * PATIENCE)
    return playwright.chromium.launch(executable_path=path, args=_QUIET)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(home: Path, *, plain: bool = False, port: int = 0, **settings: str) -> Iterator[str]:
    """The address of a new server on loopback: `blendcore app`, or plain `streamlit run`."""
    port = port or free_port()
    if plain:
        command = ["streamlit", "run", "app.py", f"--server.port={port}"]
    else:
        command = ["blendcore", "app", "--no-browser", f"--port={port}"]
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("BLENDCORE_")}
    env = inherited | {"BLENDCORE_HOME": str(home)} | settings
    output = subprocess.DEVNULL if plain else subprocess.PIPE
    server = subprocess.Popen([sys.executable, "-m", *command], cwd=ROOT, env=env, stdout=output)
    try:
        _await_port(server, port)
        yield _announced(server.stdout) if server.stdout else f"http://127.0.0.1:{port}"
    finally:
        _stop(server)


def _await_port(server: subprocess.Popen[bytes], port: int) -> None:
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
            return
        time.sleep(0.1)
    raise RuntimeError("The server did not start.")


def _announced(output: IO[bytes]) -> str:
    lead = b"blendcore is at "
    line = next(line for line in output if line.startswith(lead))
    threading.Thread(target=output.read, daemon=True).start()
    return line.removeprefix(lead).decode().strip()


def _stop(server: subprocess.Popen[bytes]) -> None:
    family = []
    with suppress(psutil.NoSuchProcess):
        family = psutil.Process(server.pid).children(recursive=True)
    server.kill()
    server.wait()
    for child in family:
        with suppress(psutil.NoSuchProcess):
            child.kill()


def settle(page: Page) -> None:
    """Wait until the server has drawn the page, or the gate has answered in its place."""
    expect(page.locator(".bc-brand, .bc-gate")).to_be_attached()
    if page.locator(".bc-gate").count():
        return
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
