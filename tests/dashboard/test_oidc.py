"""OIDC sign-in, against a stand-in for the provider on loopback."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from tests.dashboard.harness import free_port, serving
from tests.dashboard.visitor import Visitor

pytest.importorskip("authlib", reason="the oidc extra is not installed")
jwk, jwt = (pytest.importorskip(f"joserfc.{name}") for name in ("jwk", "jwt"))


class Provider(BaseHTTPRequestHandler):
    """Signs everyone in as `server.email`, with a token that lasts `server.life` seconds."""

    def do_GET(self):
        asked, server = urlsplit(self.path), self.server
        if asked.path == "/authorize":
            query = dict(parse_qsl(asked.query))
            server.nonce = query["nonce"]
            answer = urlencode({"code": "code", "state": query["state"]})
            self.send_response(302)
            self.send_header("Location", f"{query['redirect_uri']}?{answer}")
            self.end_headers()
        elif asked.path == "/logout":
            server.signed_out = query = dict(parse_qsl(asked.query))
            self.send_response(302)
            self.send_header("Location", query["post_logout_redirect_uri"])
            self.end_headers()
        elif asked.path == "/keys":
            self.reply(keys=[server.key.as_dict(private=False)])
        else:
            self.reply(
                issuer=server.url,
                authorization_endpoint=f"{server.url}/authorize",
                token_endpoint=f"{server.url}/token",
                end_session_endpoint=f"{server.url}/logout",
                jwks_uri=f"{server.url}/keys",
            )

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        server, now = self.server, int(time.time())
        claims = {"iss": server.url, "aud": "blendcore", "iat": now, "exp": now + server.life}
        claims |= {"sub": server.email, "email": server.email, "nonce": server.nonce}
        identity = jwt.encode({"alg": "RS256", "kid": "only"}, claims, server.key)
        self.reply(access_token="access", token_type="Bearer", id_token=identity)

    def reply(self, **content):
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())


@pytest.fixture(scope="module")
def provider():
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.key = jwk.RSAKey.generate_key(2048, {"kid": "only"})
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def url(provider, tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("home")
    port, secrets = free_port(), tmp_path / "secrets.toml"
    secrets.write_text(
        f"""[auth]
        redirect_uri = "http://127.0.0.1:{port}/oauth2callback"
        cookie_secret = "a secret that is made up for this test alone"
        client_id = "blendcore"
        client_secret = "made up"
        server_metadata_url = "{provider.url}/metadata"
        """
    )
    settings = {"STREAMLIT_SECRETS_FILES": str(secrets), "BLENDCORE_ALLOWED_EMAILS": "@in.example"}
    with serving(tmp_path, port=port, **settings) as address:
        yield address


def signed_in(url, provider, email="a@in.example", life=600):
    provider.email, provider.life = email, life
    visitor = Visitor(url)
    return visitor, visitor.post("auth/login?next=runs", follow_redirects=True)


def test_a_listed_account_gets_in_and_signs_out_at_the_provider_too(url, provider, visit):
    provider.email, provider.life = "a@in.example", 600
    page = visit(f"{url}/runs")
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("heading", name="Runs", level=1)).to_be_visible()
    copy = Visitor(url, {cookie["name"]: cookie["value"] for cookie in page.context.cookies()})
    assert copy.get("_stcore/metrics").status_code == 200
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()
    assert provider.signed_out["id_token_hint"]
    assert copy.get("_stcore/metrics").status_code == 401


@pytest.mark.parametrize(
    ("email", "life", "said"),
    [("a@out.example", 600, "no access"), ("a@in.example", -5, "already expired")],
)
def test_another_account_or_a_spent_token_does_not(url, provider, email, life, said):
    visitor, answer = signed_in(url, provider, email, life)
    assert said in answer.text
    assert visitor.get("_stcore/metrics").status_code == 401


def test_a_callback_that_was_not_asked_for_signs_nobody_in(url):
    visitor = Visitor(url)
    assert "did not succeed" in visitor.get("oauth2callback?code=code&state=made-up").text
    assert visitor.get("_stcore/metrics").status_code == 401


def test_a_sign_in_ends_with_its_token(url, provider):
    visitor, answer = signed_in(url, provider, life=8)
    assert answer.status_code == 200 and answer.url.path == "/runs"
    copy = Visitor(url, dict(visitor.cookies))  # one that the browser does not let expire
    with copy.tab() as tab:
        assert tab.until("auth_redirect").url == ""
    assert copy.get("_stcore/metrics").status_code == 401
