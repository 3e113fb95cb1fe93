"""The plain pages that the gate shows in place of the dashboard. They load nothing further."""

from pathlib import Path
from urllib.parse import quote, urlencode

from jinja2 import Template
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, Response

from blendcore.dashboard import access, text
from blendcore.dashboard.gate import oidc, visitors

_TEMPLATE = Template(Path(__file__).with_name("screen.html").read_text("utf-8"), autoescape=True)
_LOGO = f"data:image/svg+xml,{quote(text.LOGO)}"
_HEADERS = {"Cache-Control": "no-store", "Referrer-Policy": "same-origin"}


def _screen(status: int, title: str, **parts: object) -> Response:
    return HTMLResponse(_TEMPLATE.render(title=title, logo=_LOGO, **parts), status, _HEADERS)


def way_home(request: HTTPConnection) -> str:
    """Relative where it can be, as a proxy may serve the dashboard under a path of its own."""
    if base := visitors.base_path():
        return f"{base}/"
    return "../" * (request.scope["path"].count("/") - 1) or "./"


def sign_in(request: HTTPConnection, wanted: str, problem: str = "", status: int = 401) -> Response:
    """`wanted` is the page, with its query, that the visitor will be sent on to."""
    if not (oidc.in_use() or access.passphrase()):
        lead = "This dashboard has no sign-in, so it serves only the machine that it runs on."
        return _screen(403, "No access", advice=f"{lead} {access.HOW_TO_PROTECT}")
    action = f"{way_home(request)}auth/login?{urlencode({'next': wanted})}"
    return _screen(status, "Sign in", action=action, provider=oidc.in_use(), problem=problem)


def dead_link() -> Response:
    advice = "It is incomplete or revoked. Ask for a new one."
    return _screen(403, "This link does not work.", advice=advice)
