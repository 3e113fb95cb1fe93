"""Make the pictures of the tutorial and the README again: `python -m docs.pictures`.

It follows the tutorial in Chromium, on a server of its own with an empty store.
"""

import io
import re
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from tests.dashboard import first_plant, harness
from tests.dashboard.grids import type_in_cell

IMAGES = Path(__file__).parent / "images"
WIDTH = 1280
MARGIN = 12


def main() -> None:
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        chromium = harness.find_chromium(playwright)
        if chromium is None:
            raise SystemExit("No Chromium: put it on PATH, or its path in BLENDCORE_CHROMIUM.")
        with (
            harness.serving(Path(home)) as url,
            harness.start_chromium(playwright, chromium) as browser,
        ):
            page = new_page(browser, f"{url}/new")
            make_plant(page)
            read_result(page)
            ask_what_if(page)
            shared = new_page(browser, share(page))
            save(shared, "tutorial-shared", shared.locator(".bc-brand"), chart(shared))
            show_sample(page)


def make_plant(page: Page) -> None:
    first_plant.enter(page)
    save(page, "tutorial-new", page.get_by_text("1. The plan"), button(page, "Create and solve"))
    button(page, "Create and solve").click()


def read_result(page: Page) -> None:
    page.locator(".st-key-recent").get_by_role("link").click()
    save(page, "tutorial-result", page.locator(".bc-answer"), chart(page))


def ask_what_if(page: Page) -> None:
    go(page, "Scenarios")
    type_in_cell(page, "Naphtha", "Opening stock", "1000")
    page.get_by_label("Name of the new scenario").fill("Less naphtha")
    save(page, "tutorial-edit", page.get_by_test_id("stDataFrame"), button(page, "Save scenario"))
    button(page, "Save scenario").click()
    expect(page.get_by_text("Saved “Less naphtha”.")).to_be_visible()
    solve(page)


def share(page: Page) -> str:
    go(page, "Compare")
    page.get_by_role("tab", name="Save and share").click()
    page.get_by_label("Title", exact=True).fill("If naphtha runs short")
    button(page, "Save comparison").click()
    button(page, "Create link").click()
    return page.get_by_test_id("stCode").inner_text().strip()


def show_sample(page: Page) -> None:
    go(page, "Instance")
    page.get_by_text("Open another plant").click()
    button(page, "Open Gasoline").click()
    expect(page.get_by_text("Opened “Gasoline”.")).to_be_visible()
    solve(page)
    page.locator(".st-key-recent").get_by_role("link").click()
    save(page, "dashboard", None, chart(page))


def new_page(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": WIDTH, "height": 2000}, device_scale_factor=1.25)
    page.set_default_timeout(1000 * harness.PATIENCE)
    page.goto(url)
    harness.settle(page)
    return page


def button(page: Page, name: str) -> Locator:
    return page.get_by_role("button", name=re.compile(rf"(^|^\w+ ){name}$"))


def chart(page: Page) -> Locator:
    return page.get_by_test_id("stVegaLiteChart").first


def go(page: Page, title: str) -> None:
    harness.settle(page)
    page.get_by_test_id("stSidebar").get_by_role("link", name=title).click()
    expect(page.get_by_role("heading", name=title, exact=True, level=1)).to_be_visible()
    harness.settle(page)


def solve(page: Page) -> None:
    go(page, "Solve")
    button(page, "Solve").click()
    expect(page.locator(".st-key-recent")).to_contain_text("profit")


def save(page: Page, name: str, first: Locator | None, last: Locator) -> None:
    """The page's content from one element to another, or with no `first` the whole window."""
    expect(last).to_be_visible()
    harness.settle(page)
    page.evaluate("document.activeElement.blur()")
    page.mouse.move(WIDTH - 1, 500)
    page.wait_for_timeout(2000)  # charts are drawn, and fade in, after the server has finished
    content = page.locator('[class*="st-key-page-"]').bounding_box()
    start, end = (first or last).bounding_box(), last.bounding_box()
    assert content and start and end
    left, top = (content["x"] - MARGIN, start["y"] - MARGIN) if first else (0, 0)
    width = content["width"] + 2 * MARGIN if first else WIDTH
    height = end["y"] + end["height"] + MARGIN - top
    shot = page.screenshot(clip={"x": left, "y": top, "width": width, "height": height})
    picture = Image.open(io.BytesIO(shot)).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    picture.save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
