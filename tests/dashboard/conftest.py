import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from blendcore.dashboard import access
from blendcore.runs.queue import shared_queue
from blendcore.runs.store import Store
from tests.dashboard import harness


@pytest.fixture
def options(monkeypatch):
    """What pages that are run in this process take the server's settings to be."""
    chosen = {"server.address": "127.0.0.1", "server.port": 8501}
    monkeypatch.setattr("streamlit.get_option", chosen.__getitem__)
    return chosen


@pytest.fixture
def store(tmp_path, options, monkeypatch):
    """The store of pages that are run in this process."""
    for setting in (access.PASSPHRASE, access.ALLOW_OPEN, access.ALLOWED_EMAILS):
        monkeypatch.setenv(setting, "")
    monkeypatch.setenv("BLENDCORE_HOME", str(tmp_path))
    made = Store(tmp_path)
    yield made
    shared_queue(made).close()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = harness.find_chromium(playwright)
        if path is None:
            reason = "no Chromium: put it on PATH, or its path in BLENDCORE_CHROMIUM"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        chromium = harness.start_chromium(playwright, path)
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    """The store of the server at `url`."""
    return Store(tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="module")
def url(browser, kept):
    with harness.serving(kept.folder) as address:
        yield address


@pytest.fixture
def visit(browser):
    """Open an address in a browser context of its own, which must contact no other host."""
    contexts, foreign = [], []

    def note(request):
        if urlsplit(request.url).hostname not in (None, "127.0.0.1"):
            foreign.append(request.url)

    def open_page(url):
        context = browser.new_context(viewport={"width": 1400, "height": 1100})
        contexts.append(context)
        context.set_default_timeout(1000 * harness.PATIENCE)
        context.on("request", note)
        page = context.new_page()
        page.goto(url)
        harness.settle(page)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not foreign
