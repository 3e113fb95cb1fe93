"""`blendcore app`: start the server. Streamlit is imported only when it starts."""

import argparse
import os
import signal
import socket
import sys
import threading
import time
import tomllib
import webbrowser
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from blendcore.dashboard import access
from blendcore.errors import InputError, Problem

_PACKAGE = Path(__file__).resolve().parents[1]
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
_USUAL_PORTS = range(8501, 8601)
_EVERY_INTERFACE = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_SLOW_IMPORTS = ("blendcore.views.charts.schedule", "blendcore.files.workbook.frames", "pyarrow")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help=f"address to listen on (default: this machine only); any other needs sign-in, "
        f"such as a passphrase in {access.PASSPHRASE}",
    )
    parser.add_argument("--port", type=int, help="port (default: the first free one from 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--allow-open",
        action="store_true",
        help="serve other machines without sign-in: anyone who can connect can read and delete",
    )


def launch(args: argparse.Namespace) -> int:
    """Serve until interrupted."""
    if args.allow_open:
        os.environ[access.ALLOW_OPEN] = "1"
    host = args.host or "0.0.0.0"
    _check_protection(host)
    port = _free_port(host, args.port)

    from streamlit.web import cli

    from blendcore.dashboard import services

    folder = services.queue().store.folder
    greeting = (_EVERY_INTERFACE.get(host, host), port, folder, not args.no_browser)
    threading.Thread(target=_greet, args=greeting, daemon=True).start()
    flags = [f"--server.address={host}", f"--server.port={port}", "--server.headless=true"]
    flags += ["--browser.gatherUsageStats=false", "--logger.hideWelcomeMessage=true"]
    flags += ["--logger.level=warning"]
    for stop in (signal.SIGINT, signal.SIGTERM):  # the server shuts down, then repeats the signal
        signal.signal(stop, lambda *_: sys.exit(0))
    cli.main(["run", str(APP_FOLDER / "app.py"), *flags], "streamlit", standalone_mode=False)
    return 0


def _has_oidc() -> bool:
    """Asking Streamlit would fix its settings too early. The gate does ask it."""
    for folder in (Path.home(), Path.cwd(), APP_FOLDER):
        path = folder / ".streamlit" / "secrets.toml"
        try:
            if path.is_file() and "auth" in tomllib.loads(path.read_text(encoding="utf-8")):
                return True
        except (OSError, ValueError) as error:
            what = f"it cannot be read ({error}). Mend or remove it."
            raise InputError(Problem(str(path), what)) from None
    return False


def _check_protection(host: str) -> None:
    oidc = _has_oidc()
    if oidc and not find_spec("authlib"):
        what = 'it needs a further library. Install it with: pip install "streamlit[auth]"'
        raise InputError(Problem("OIDC sign-in", what))
    if not (access.is_loopback(host) or access.passphrase() or access.open_allowed() or oidc):
        what = f"other machines could use the dashboard without signing in. {access.HOW_TO_PROTECT}"
        raise InputError(Problem(f"--host {host}", what))


def _free_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 2**16:
        raise InputError(Problem(f"--port {wanted}", "there is no such port. Give 1 to 65535."))
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            with socket.create_server((host, port), family=family):
                return port
        except OSError as error:
            cause = (
                os.strerror(error.errno) if error.errno and error.errno > 0 else "Unknown address"
            )
    what = f"the dashboard cannot listen there ({cause}). Choose another --port or --host."
    raise InputError(Problem(f"{host}, port {wanted or _USUAL_PORTS[0]}", what))


def _greet(host: str, port: int, folder: Path, open_browser: bool) -> None:
    """Once the server answers, say where it is, and load what the first page would wait for."""
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    url = _address(host, port)
    print(f"blendcore is at {url}\nYour work is kept in {folder}\nCtrl+C stops it.", flush=True)
    for module in _SLOW_IMPORTS:
        import_module(module)
    if open_browser:
        webbrowser.open(url)


def _address(host: str, port: int) -> str:
    import streamlit as st

    from blendcore.dashboard.gate.visitors import base_path

    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    name = f"[{host}]" if ":" in host else host
    return f"{scheme}://{name}:{port}{base_path() and base_path() + '/'}"
