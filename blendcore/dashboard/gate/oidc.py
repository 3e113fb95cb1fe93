"""The OIDC provider of `[auth]` in Streamlit's secrets. Authlib speaks the protocol."""

from collections.abc import Mapping
from typing import Any

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response

_KEYS = ("client_id", "client_secret", "server_metadata_url")


def in_use() -> bool:
    """Secrets that cannot be read may hold a provider, so they open nothing."""
    try:
        return "auth" in st.secrets
    except FileNotFoundError as error:
        return getattr(error, "error_id", "") != "no-secrets-found"


async def start(request: Request) -> Response:
    """Send the browser to the provider."""
    client = await _client()
    return await client.authorize_redirect(request, _redirect_uri())


async def finish(request: Request) -> tuple[Mapping[str, Any], str]:
    """The checked claims of a browser that has come back, and the ID token that holds them."""
    client = await _client()
    tokens = await client.authorize_access_token(request)
    return tokens["userinfo"], tokens["id_token"]


async def sign_out_address(id_token: str) -> str | None:
    from authlib.common.urls import add_params_to_uri

    client = await _client()
    endpoint = client.server_metadata.get("end_session_endpoint")
    query = {
        "client_id": client.client_id,
        "post_logout_redirect_uri": _redirect_uri(),
        "id_token_hint": id_token,
    }
    return endpoint and add_params_to_uri(endpoint, query)


def _redirect_uri() -> str:
    return st.secrets["auth"]["redirect_uri"].replace("{port}", str(st.get_option("server.port")))


async def _client() -> Any:
    from authlib.integrations.starlette_client import OAuth

    auth = st.secrets["auth"].to_dict()
    provider = auth.get("default") or auth
    asked = {"scope": "openid email profile", "prompt": "select_account"}
    asked |= provider.get("client_kwargs", {})
    client = OAuth().register("default", client_kwargs=asked, **{k: provider[k] for k in _KEYS})
    metadata = await client.load_server_metadata()
    if "S256" in (metadata.get("code_challenge_methods_supported") or ()):
        client.client_kwargs["code_challenge_method"] = "S256"
    return client
