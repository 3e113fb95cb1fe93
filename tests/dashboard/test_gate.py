"""The gate of a real server on loopback, under a base path, with every optional route on."""

import json
import re
import subprocess
import sys

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from blendcore.dashboard.navigation import PLACES
from blendcore.runs.store import Store
from tests.dashboard.harness import ROOT, serving
from tests.dashboard.plants import depot, depot_result
from tests.dashboard.visitor import Visitor

PASSPHRASE = "añejo naphtha"
OPTIONS = {
    "server.baseUrlPath": "blend",
    "server.enableStaticServing": True,
    "server.scriptHealthCheckEnabled": True,
    "server.enableAgentApi": True,
}
LIST_ROUTES = f"""
import json
from streamlit.web import bootstrap
bootstrap.load_config_options({OPTIONS})
from app import app
print(json.dumps([
    (type(route).__name__, route.path, sorted(getattr(route, "methods", None) or ["GET"]))
    for route in app._build_starlette_app().routes
]))
"""
HEALTH = {("GET", "_stcore/health"), ("HEAD", "_stcore/health")}
ENTRANCE = ("auth/login", "auth/logout", "oauth2callback")


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("home"))
    for name, price in (("Shown", 15), ("Private", 20)):
        store.runs.add(store.scenarios.add(name, depot(price)).id, depot_result(price))
    return store


@pytest.fixture(scope="module")
def url(kept):
    settings = {
        "STREAMLIT_" + re.sub(r"\.|(?=[A-Z])", "_", name).upper(): str(value)
        for name, value in OPTIONS.items()
    }
    with serving(kept.folder, BLENDCORE_PASSPHRASE=PASSPHRASE, **settings) as address:
        yield address


@pytest.fixture(scope="module")
def routes():
    """Each method and path that the app itself has, with the pages, which share one route."""
    listed = subprocess.check_output([sys.executable, "-c", LIST_ROUTES], cwd=ROOT)
    found = {("GET", name) for name in (*PLACES, "favicon.png", "static/js/any.js")}
    for kind, path, methods in json.loads(listed):
        path = re.sub(r"\{.*?\}", "any", path).removeprefix("/blend").lstrip("/")
        found |= {("SOCKET" if kind == "WebSocketRoute" else method, path) for method in methods}
    assert {("SOCKET", "_stcore/stream"), ("GET", "_stcore/metrics"), ("GET", "media/any")} < found
    assert ("PUT", "_stcore/upload_file/any/any") in found
    return {(method, path) for method, path in found if path not in ENTRANCE}


@pytest.fixture
def planner(url):
    with Visitor(url) as visitor:
        assert visitor.sign_in(PASSPHRASE).status_code == 303
        yield visitor


@pytest.fixture
def link(kept):
    saved = kept.comparisons.add("For the board", [1])
    yield saved.id, f"token={kept.comparisons.share(saved.id)}"
    kept.comparisons.delete(saved.id)


@pytest.fixture
def reader(url, link):
    with Visitor(url) as visitor:
        assert visitor.get(f"share?{link[1]}").status_code == 200
        yield visitor


def passed(visitor, routes):
    """The routes that the gate does not refuse."""

    def passes(method, path):
        if method != "SOCKET":
            answer = visitor.request(method, path)
            dead_link = answer.status_code == 403 and "link does not work" in answer.text
            return answer.status_code != 401 and not dead_link
        try:
            with visitor.tab(path):
                return True
        except InvalidStatus as refusal:
            assert refusal.response.status_code == 403
            return False

    return {route for route in routes if passes(*route)}


def test_the_address_that_is_printed_has_the_base_path(url):
    assert re.fullmatch(r"http://127.0.0.1:\d+/blend/", url)
    assert Visitor(url).get("_stcore/health").text == "ok"


@pytest.mark.parametrize("cookie", [None, "", "made-up"])
def test_every_route_refuses_a_stranger(url, routes, planner, cookie):
    [name] = planner.cookies
    stranger = Visitor(url, None if cookie is None else {name: cookie, f"{name}-link-1": cookie})
    assert passed(stranger, routes) == HEALTH


def test_every_route_refuses_the_cookie_of_a_planner_who_has_signed_out(url, routes, planner):
    copy = Visitor(url, dict(planner.cookies))
    assert passed(copy, routes) == routes
    planner.get("auth/logout")
    assert passed(copy, routes) == HEALTH


@pytest.mark.parametrize("path", ENTRANCE)
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_the_entrance_gives_a_stranger_nothing(url, method, path):
    stranger = Visitor(url)
    answer = stranger.request(method, f"{path}?state=a&code=b", follow_redirects=True)
    assert answer.status_code == 401 and "Passphrase" in answer.text and not stranger.cookies


def test_the_server_sets_a_cookie_that_pages_cannot_read(url):
    cookie = Visitor(url).sign_in(PASSPHRASE).headers["Set-Cookie"]
    assert {"HttpOnly", "Path=/blend", "SameSite=lax", "Max-Age=43200"} <= {*cookie.split("; ")}
    assert "Secure" not in cookie
    behind_tls = Visitor(url)
    behind_tls.headers["X-Forwarded-Proto"] = "https"
    assert "Secure" in behind_tls.sign_in(PASSPHRASE).headers["Set-Cookie"]


@pytest.mark.parametrize(
    ("wanted", "given"),
    [("results?run=1", "results?run=1"), ("//other.example", ""), ("../x", ""), ("a?\nb", "")],
)
def test_signing_in_leads_only_to_a_page_of_the_dashboard(url, wanted, given):
    assert Visitor(url).sign_in(PASSPHRASE, wanted).headers["Location"] == f"/blend/{given}"


def test_the_form_is_short_and_escapes_the_address(url):
    assert Visitor(url).sign_in("a" * 100_000).status_code == 413
    assert "<b>" not in Visitor(url).get('runs?"><b>').text


def test_a_page_of_another_site_gets_no_socket_and_cannot_post(planner):
    """Such a socket is the only thing for which Streamlit looks up the machine's address. An
    origin on this machine is one that Streamlit itself would let in without a look-up."""
    other = {"Origin": "http://localhost:1"}
    with pytest.raises(InvalidStatus), planner.tab(**other):
        pass
    assert planner.post("auth/logout", headers=other).status_code == 403
    planner.get("auth/logout", headers={"Sec-Fetch-Site": "cross-site"})
    with planner.tab(Origin=f"http://{planner.base_url.netloc.decode()}") as tab:
        assert "Private" in tab.open("runs")


def test_signing_out_ends_the_downloads_of_another_tab(url, planner):
    other = Visitor(url, dict(planner.cookies))
    with other.tab() as tab:
        tab.open("instance", "scenario=2")
        file = tab.download("Download workbook")
        assert other.get(file).content.startswith(b"PK")
        planner.get("auth/logout")
        with pytest.raises(ConnectionClosed):
            tab.download("Download workbook")
    assert other.get(file).status_code == 401


def test_a_reader_gets_only_what_the_shared_page_needs_until_it_is_revoked(
    reader, routes, kept, link
):
    needed = {("SOCKET", "_stcore/stream"), ("GET", "favicon.png"), ("GET", "static/js/any.js")}
    needed |= {("GET", "_stcore/host-config"), ("HEAD", "_stcore/host-config")}
    assert passed(reader, routes) == HEALTH | needed
    with reader.tab() as tab:
        assert "For the board" in tab.open("share", link[1])
        report = tab.download("Excel report")
        assert reader.get(report).content.startswith(b"PK")
        kept.comparisons.revoke(link[0])
        assert tab.until("auth_redirect").url == ""
    assert passed(reader, routes | {("GET", report)}) == HEALTH
    assert "This link does not work" in reader.get(f"share?{link[1]}").text


def test_a_reader_is_shown_no_other_page(reader, link):
    with reader.tab() as tab:
        for name in PLACES.keys() - {"share"}:
            sent = tab.open(name, link[1])
            assert "You are not signed in" in sent and "Private" not in sent


def test_a_reader_cannot_use_a_planners_session_button_or_file(planner, reader, link):
    with planner.tab() as private, reader.tab(resume=_session(private)) as tab:
        private.open("instance", "scenario=2")
        assert reader.get(private.download("Download workbook")).status_code == 401
        tab.open("share", link[1])
        assert tab.session != private.session
        tab.ask_for(private.button("Download workbook"))
        tab.say(file_urls_request={"request_id": "up", "file_names": ["a.xlsx"]})
        tab.download("Excel report")
        answered = {m.backend_operation_response.request_id for m in tab.heard}
        assert answered == {"", tab.button("Excel report")}
        assert not any(message.HasField("file_urls_response") for message in tab.heard)


def _session(tab):
    tab.open("runs")
    return tab.session


def test_without_sign_in_only_a_direct_visit_and_a_share_link_get_in(kept, routes, link):
    with serving(kept.folder, plain=True) as address:
        assert Visitor(address).get("_stcore/metrics").status_code == 200
        proxied = Visitor(address)
        proxied.headers["X-Forwarded-For"] = "192.0.2.1"
        assert "has no sign-in" in proxied.get("runs").text
        answers = {(m, p): proxied.request(m, p) for m, p in routes if m != "SOCKET"}
        assert {key for key, got in answers.items() if got.status_code not in (401, 403)} == HEALTH
        with pytest.raises(InvalidStatus), proxied.tab(**{"X-Forwarded-For": "192.0.2.1"}):
            pass
        assert proxied.get(f"share?{link[1]}").status_code == 200
