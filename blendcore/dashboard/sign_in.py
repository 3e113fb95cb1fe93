"""What a page knows of its visitor, and the way to sign out."""

import streamlit as st

from blendcore.dashboard import access, text
from blendcore.dashboard.gate import oidc, visitors


def admitted() -> bool:
    return visitors.is_planner(st.context.headers, st.context.cookies)


def refuse() -> None:
    text.brand()
    text.empty("You are not signed in.", "Reload the page to sign in.")


def offer_sign_out() -> None:
    if oidc.in_use() or access.passphrase():
        st.button("Sign out", icon=":material/logout:", type="tertiary", on_click=_sign_out)


def _sign_out() -> None:
    if oidc.in_use():
        st.logout()  # sends the browser to /auth/logout, and so on to the provider
    else:
        visitors.door.leave(visitors.token_of(st.context.cookies))
