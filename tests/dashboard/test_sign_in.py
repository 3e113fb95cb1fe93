"""What pages do by themselves, without the gate in front of them."""

import pytest

from blendcore.dashboard import access, navigation
from tests.dashboard.apps import open_page, words
from tests.dashboard.harness import ROOT
from tests.dashboard.plants import depot, depot_result

PRIVATE = sorted(path.stem for path in (ROOT / "pages").glob("*.py") if path.stem != "share")


@pytest.fixture
def token(store):
    shown = store.runs.add(store.scenarios.add("Shown", depot()).id, depot_result())
    store.runs.add(store.scenarios.add("Private", depot(20)).id, depot_result(20))
    return store.comparisons.share(store.comparisons.add("For the board", [shown.id]).id)


def test_every_page_file_is_listed():
    assert {*PRIVATE, "share"} == set(navigation.PLACES)


@pytest.mark.parametrize("name", PRIVATE)
def test_a_page_shows_nothing_to_a_stranger_even_with_a_share_token(name, token, monkeypatch):
    monkeypatch.setenv(access.PASSPHRASE, "naphtha")
    app = open_page(name, token=token)
    assert words(app) == "blendcore You are not signed in. Reload the page to sign in."
    assert not app.button and not app.selectbox and not app.dataframe and not app.get("page_link")


@pytest.mark.parametrize("name", PRIVATE)
def test_off_loopback_a_page_refuses_to_run_open(name, token, options):
    options["server.address"] = "0.0.0.0"
    app = open_page(name)
    assert "not signed in" in words(app)
    assert not app.button and not app.selectbox and not app.get("page_link")


def test_off_loopback_it_runs_open_when_told_to(token, options, monkeypatch):
    monkeypatch.setenv(access.ALLOW_OPEN, "1")
    options["server.address"] = "0.0.0.0"
    assert "Profit $900" in words(open_page("results"))


def test_a_share_link_needs_no_sign_in_and_shows_nothing_else(token, monkeypatch):
    monkeypatch.setenv(access.PASSPHRASE, "naphtha")
    for tab in ("Overview", "Schedules", "Methods", "Assumptions"):
        app = open_page("share", token=token, tab=tab, runs="1,2", run=2, scenario=2)
        assert "For the board" in words(app)
        assert "Private" not in words(app) and "$900" not in words(app)
        assert not app.button and not app.get("page_link")


@pytest.mark.parametrize("offered", ["", "1", "' OR 1=1 --", "ñ"])
def test_a_wrong_share_link_is_refused(token, offered):
    assert words(open_page("share", token=offered)).startswith("blendcore This link does not work")
