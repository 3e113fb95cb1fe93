"""The first request to a server is a deep link, for which Streamlit skips app.py."""

import pytest
from playwright.sync_api import expect

from blendcore.dashboard.navigation import PLACES
from tests.dashboard.harness import serving, settle
from tests.dashboard.plants import depot, depot_result


@pytest.fixture
def token(store):
    for name, price in (("Depot", 15), ("Dearer", 20)):
        store.runs.add(store.scenarios.add(name, depot(price)).id, depot_result(price))
    return store.comparisons.share(store.comparisons.add("For the board", [1]).id)


@pytest.mark.parametrize("plain", [False, True], ids=["blendcore app", "streamlit run"])
def test_a_deep_link_asks_for_sign_in_and_then_opens(plain, store, token, visit):
    with serving(store.folder, plain=plain, BLENDCORE_PASSPHRASE="naphtha") as url:
        page = visit(f"{url}/results?run=1&tab=Profit")
        assert "Depot" not in page.content() and not page.get_by_test_id("stPageLink").count()
        page.get_by_label("Passphrase").fill("diesel")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_have_text("That is not the passphrase.")
        page.get_by_label("Passphrase").fill("naphtha")
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_text("Profit $400")).to_be_visible()
        expect(page.get_by_text("Where the profit comes from")).to_be_visible()
        assert "blendcore-" not in page.evaluate("document.cookie")
        page.reload()
        expect(page.get_by_text("Profit $400")).to_be_visible()

        stranger = visit(f"{url}/share?token={token}")
        expect(stranger.get_by_role("heading", name="For the board")).to_be_visible()
        with stranger.expect_download() as started:
            stranger.get_by_role("button", name="Excel report").click()
        assert started.value.path().read_bytes().startswith(b"PK")
        store.comparisons.revoke(1)
        expect(stranger.get_by_text("This link does not work.")).to_be_visible()
        stranger.goto(f"{url}/runs")
        expect(stranger.get_by_role("button", name="Sign in")).to_be_visible()

        other_tab = page.context.new_page()
        other_tab.goto(f"{url}/instance")
        expect(other_tab.get_by_role("button", name="Download workbook")).to_be_visible()
        page.get_by_role("button", name="Sign out").click()
        for tab in (page, other_tab):
            expect(tab.get_by_role("button", name="Sign in")).to_be_visible()
        page.reload()
        expect(page.get_by_role("button", name="Sign in")).to_be_visible()


def test_every_page_opens_by_its_own_address(store, token, visit):
    with serving(store.folder, plain=True) as url:
        page = visit(f"{url}/share?token={token}")
        expect(page.get_by_role("heading", name="For the board")).to_be_visible()
        for name in PLACES.keys() - {"share"}:
            page.goto(f"{url}/{name}")
            settle(page)
            expect(page.get_by_role("heading", level=1)).to_have_text(PLACES[name].title)
            assert not page.get_by_role("dialog").count() and not page.locator(".bc-bad").count()
