"""Who is asking: a planner, the reader of a share link, or a stranger."""

import math
from collections.abc import Mapping
from urllib.parse import urlsplit

import streamlit as st
from starlette.requests import HTTPConnection
from starlette.responses import Response

from blendcore.dashboard import access, services
from blendcore.dashboard.gate import oidc

_MOST_LINKS = 50

door = access.Door()


def base_path() -> str:
    """Empty, or like "/blend"."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _cookie_name() -> str:
    """Browsers share cookies between the ports of a host."""
    return f"blendcore-{st.get_option('server.port')}"


def token_of(cookies: Mapping[str, str]) -> str:
    return str(cookies.get(_cookie_name(), ""))


def is_planner(headers: Mapping[str, str], cookies: Mapping[str, str]) -> bool:
    if oidc.in_use() or access.passphrase():
        return door.admits(token_of(cookies))
    return access.open_allowed() or access.is_local_visit(st.get_option("server.address"), headers)


def links_of(cookies: Mapping[str, str]) -> set[str]:
    """The share links that this browser has opened, and that have not been revoked."""
    held = [token for name, token in cookies.items() if name.startswith(f"{_cookie_name()}-link-")]
    return {token for token in held[-_MOST_LINKS:] if services.store().comparisons.shared(token)}


def is_from_another_site(headers: Mapping[str, str]) -> bool:
    """Whether a page of some other site sent this. Streamlit would answer that by asking the
    internet for this machine's address, so it must not get to see such a request."""
    if "Origin" not in headers or not st.get_option("server.enableCORS"):
        return False
    try:
        origin = urlsplit(headers["Origin"])
    except ValueError:
        return True
    listed = st.get_option("server.corsAllowedOrigins")
    named = {urlsplit("//" + url.strip().rpartition("://")[2]).hostname for url in listed}
    named |= {st.get_option("browser.serverAddress")} - {"localhost"}
    return origin.netloc != headers.get("Host") and origin.hostname not in named - {None}


def keep_sign_in(request: HTTPConnection, response: Response, token: str) -> None:
    """A token that does not admit takes the cookie away."""
    _set_cookie(request, response, _cookie_name(), token, math.ceil(door.seconds_left(token)))


def keep_link(request: HTTPConnection, response: Response, comparison: int, token: str) -> None:
    """A cookie for each comparison, so that several links can be open side by side."""
    _set_cookie(request, response, f"{_cookie_name()}-link-{comparison}", token, None)


def _set_cookie(
    request: HTTPConnection, response: Response, name: str, value: str, life: int | None
) -> None:
    """Lax, because a strict cookie is left behind on a link from an email or from a provider."""
    secure = "https" in (request.scope["scheme"], request.headers.get("X-Forwarded-Proto"))
    path = base_path() or "/"
    response.set_cookie(name, value, life, path=path, secure=secure, httponly=True, samesite="lax")
