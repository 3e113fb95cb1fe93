"""The routes that sign a visitor in and out. They take the place of Streamlit's own."""

import logging
import re
from urllib.parse import parse_qs

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from blendcore.dashboard import access
from blendcore.dashboard.gate import oidc, screens, visitors

_PAGE = re.compile(r"[\w-]*(\?[!-~]*)?", re.ASCII)
_MOST_FORM_BYTES = 4096
_LONGEST_KEPT_ADDRESS = 1500  # it travels in a cookie while the visitor is at the provider
_log = logging.getLogger(__name__)


def _wanted(request: Request) -> str:
    """Only ever a page of this dashboard."""
    asked = request.query_params.get("next", "")
    return asked if _PAGE.fullmatch(asked) else ""


def _send_on(request: Request, wanted: str, token: str) -> Response:
    """The token takes the place of any that the browser has."""
    visitors.door.leave(visitors.token_of(request.cookies))
    response = RedirectResponse(screens.way_home(request) + wanted, 303)
    visitors.keep_sign_in(request, response, token)
    return response


async def _login(request: Request) -> Response:
    wanted = _wanted(request)
    if request.method != "POST" or not (oidc.in_use() or access.passphrase()):
        return RedirectResponse(screens.way_home(request) + wanted, 303)
    if oidc.in_use():
        return await _to_provider(request, wanted)
    form = b""
    async for chunk in request.stream():
        form += chunk
        if len(form) > _MOST_FORM_BYTES:
            return screens.sign_in(request, wanted, "That is too long for a passphrase.", 413)
    offered = parse_qs(form.decode(errors="replace")).get("passphrase", [""])[0]
    try:
        token = visitors.door.enter(offered, request.client.host if request.client else "")
    except access.Refused as refusal:
        return screens.sign_in(request, wanted, str(refusal))
    return _send_on(request, wanted, token)


async def _to_provider(request: Request, wanted: str) -> Response:
    request.session["wanted"] = wanted if len(wanted) <= _LONGEST_KEPT_ADDRESS else ""
    try:
        return await oidc.start(request)
    except Exception:
        _log.exception("The provider of [auth] in secrets.toml cannot be used")
        problem = "The sign-in service cannot be used. The server's log has the cause."
        return screens.sign_in(request, wanted, problem, 502)


async def _callback(request: Request) -> Response:
    """The provider also sends a visitor here after signing out, with no query."""
    if not (oidc.in_use() and "state" in request.query_params):
        return RedirectResponse(screens.way_home(request), 303)
    wanted = request.session.pop("wanted", "")
    try:
        claims, id_token = await oidc.finish(request)
        end = float(claims["exp"])
    except Exception as error:
        _log.warning("An OIDC sign-in failed: %r", error)
        return screens.sign_in(request, wanted, "The sign-in did not succeed. Try again.")
    if not access.email_allowed(claims):
        problem = "Your account has no access. Ask whoever runs this dashboard."
        return screens.sign_in(request, wanted, problem, 403)
    token = visitors.door.admit(end, id_token)
    if not visitors.door.admits(token):
        problem = "The sign-in had already expired. The server's clock may be wrong."
        return screens.sign_in(request, wanted, problem)
    return _send_on(request, wanted, token)


async def _logout(request: Request) -> Response:
    if request.headers.get("Sec-Fetch-Site") == "cross-site":
        return RedirectResponse(screens.way_home(request), 303)
    ended = visitors.door.leave(visitors.token_of(request.cookies))
    response = _send_on(request, "", "")
    if ended and ended.id_token:
        try:
            if address := await oidc.sign_out_address(ended.id_token):
                response.headers["Location"] = address
        except Exception as error:
            _log.warning("The OIDC provider could not be told of a sign-out: %r", error)
    return response


_ENDPOINTS = {"/auth/login": _login, "/auth/logout": _logout, "/oauth2callback": _callback}
PATHS = frozenset(_ENDPOINTS)


def routes() -> list[Route]:
    base = visitors.base_path()
    return [Route(base + path, end, methods=["GET", "POST"]) for path, end in _ENDPOINTS.items()]
