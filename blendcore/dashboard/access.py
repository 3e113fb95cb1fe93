"""Who may use the dashboard: the operator's settings, sign-ins and slowed guessing."""

import hashlib
import ipaddress
import math
import os
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple
from urllib.parse import urlsplit

PASSPHRASE = "BLENDCORE_PASSPHRASE"
ALLOW_OPEN = "BLENDCORE_ALLOW_OPEN"
ALLOWED_EMAILS = "BLENDCORE_ALLOWED_EMAILS"

SESSION_SECONDS = 12 * 3600
FREE_GUESSES = 3
LONGEST_WAIT = 60.0
MOST_GUESSES = 100  # from all addresses together, within the memory
GUESS_MEMORY = 600.0

HOW_TO_PROTECT = (
    f"Set a passphrase in {PASSPHRASE}, or set up OIDC sign-in. To let in everyone who can reach "
    f"it, start it with --allow-open or set {ALLOW_OPEN}=1."
)
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip")


def passphrase() -> str:
    return os.environ.get(PASSPHRASE, "").strip()


def open_allowed() -> bool:
    return os.environ.get(ALLOW_OPEN) == "1"


def is_loopback(host: str | None) -> bool:
    """No address at all means every interface."""
    try:
        return ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return (host or "").lower() == "localhost"


def is_local_visit(address: str | None, headers: Mapping[str, str]) -> bool:
    """Whether only this machine can be asking. A foreign Host header shows a proxy, or a web site
    that has pointed its own name at this machine."""
    try:
        host = urlsplit("//" + headers.get("Host", "localhost")).hostname
    except ValueError:
        return False
    proxied = any(name in headers for name in _PROXY_HEADERS)
    return is_loopback(address) and is_loopback(host) and not proxied


def email_allowed(claims: Mapping[str, object]) -> bool:
    """Whether the operator's list of addresses and @domains, if there is one, has this user."""
    allowed = os.environ.get(ALLOWED_EMAILS, "").lower().replace(",", " ").split()
    if not allowed:
        return True
    email = str(claims.get("email") or "").lower()
    if "@" not in email or claims.get("email_verified") in (False, "false"):
        return False
    return email in allowed or email[email.rindex("@") :] in allowed


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="replace")).digest()


class Refused(Exception):
    """A sign-in failed, for the reason given."""


class SignIn(NamedTuple):
    end: float
    id_token: str = ""  # an OIDC provider wants it back on signing out


class Door:
    """Hands out a token for each sign-in. Tokens live in memory, so a restart ends them all."""

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._sign_ins: dict[bytes, SignIn] = {}
        self._failures: deque[tuple[float, str]] = deque()

    def enter(self, offered: str, visitor: str) -> str:
        """While a visitor has to wait, even the right passphrase is refused."""
        with self._lock:
            now = self._clock()
            if (wait := self._wait(visitor, now)) > 0:
                raise Refused(f"Too many wrong attempts. Try again in {math.ceil(wait)} s.")
            matches = secrets.compare_digest(_digest(offered.strip()), _digest(passphrase()))
            if not (matches and passphrase()):
                self._failures.append((now, visitor))
                raise Refused("That is not the passphrase.")
        return self.admit()

    def admit(self, end: float = math.inf, id_token: str = "") -> str:
        """A token for a visitor who has shown who they are, good until `end` at the latest."""
        token = secrets.token_urlsafe(32)
        with self._lock:
            now = self._clock()
            self._sign_ins = {key: kept for key, kept in self._sign_ins.items() if kept.end > now}
            self._sign_ins[_digest(token)] = SignIn(min(end, now + SESSION_SECONDS), id_token)
        return token

    def seconds_left(self, token: str) -> float:
        kept = self._sign_ins.get(_digest(token))
        return max(kept.end - self._clock(), 0.0) if kept else 0.0

    def admits(self, token: str) -> bool:
        return self.seconds_left(token) > 0

    def leave(self, token: str) -> SignIn | None:
        with self._lock:
            return self._sign_ins.pop(_digest(token), None)

    def _wait(self, visitor: str, now: float) -> float:
        while self._failures and self._failures[0][0] <= now - GUESS_MEMORY:
            self._failures.popleft()
        if len(self._failures) >= MOST_GUESSES:
            return self._failures[0][0] + GUESS_MEMORY - now
        own = [when for when, who in self._failures if who == visitor]
        if len(own) < FREE_GUESSES:
            return 0.0
        return own[-1] + min(5.0 * 2 ** (len(own) - FREE_GUESSES), LONGEST_WAIT) - now
