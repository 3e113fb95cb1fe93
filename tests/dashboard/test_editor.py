"""Building a plant in the editor, in real Chromium against a real server."""

import re

import pytest
from playwright.sync_api import expect

from blendcore.files.workbook.layout import BY_TITLE
from blendcore.instance.plant import Instance
from tests.dashboard.harness import settle
from tests.dashboard.test_browser import arrive, await_runs, button

# Haverly (1978): A and B meet in one pool, and C goes straight to the products.
STOCK = {"Type": "supply", "Opening stock": 300, "Max stock": 300}
PRODUCT = {"Type": "demand", "Spec on mixture": "true"}
TANKS = [
    *({"Tank": name, "Cost": cost} | STOCK for name, cost in (("A", 6), ("B", 16), ("C", 10))),
    {"Tank": "Pool", "Type": "header"},
    *({"Tank": name, "Price": price} | PRODUCT for name, price in (("X", 9), ("Y", 15))),
]
OTHER_TABLES = {
    "Connections": ["A|Pool", "B|Pool", "Pool|X", "Pool|Y", "C|X", "C|Y"],
    "Tank qualities": ["A|Sulfur|3", "B|Sulfur|1", "C|Sulfur|2"],
    "Specs": ["X|Sulfur||2.5", "Y|Sulfur||1.5"],
    "Demands": ["X|1||0|100", "Y|1||0|200"],
}
FIRST_CELL = {"x": 90, "y": 1.5 * 35}


def paste(page, title, rows, into_empty=True):
    """The table is a canvas. In an empty one, a click adds a row and begins to edit it."""
    page.get_by_role("radio", name=title, exact=True).click()
    expect(page.get_by_text(BY_TITLE[title].purpose)).to_be_visible()
    settle(page)
    page.evaluate("text => navigator.clipboard.writeText(text)", "\n".join(rows).replace("|", "\t"))
    grid = page.get_by_test_id("stDataFrame")
    expect(grid.locator("th").nth(1)).to_be_attached()
    grid.click(position=FIRST_CELL)
    if into_empty:
        field = page.locator("#portal textarea")
        field.press("Escape")
        expect(field).not_to_be_attached()
    expect(grid.get_by_test_id("glide-cell-1-0")).to_have_attribute("aria-selected", "true")
    expect(grid.locator("canvas:focus-within")).to_be_attached()
    page.keyboard.press("ControlOrMeta+v")


def test_haverly_built_in_the_editor_earns_400(url, kept, visit):
    """The tanks come last, so that each earlier table is seen to arrive by what it lacks."""
    bare = kept.scenarios.add("Bare", Instance.create({"A": "supply"}, [], [1], []))
    page = visit(f"{url}/scenarios?scenario={bare.id}")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_text("Show optional columns").click()
    paste(page, "Qualities", ["Sulfur|%"])
    expect(page.get_by_role("alert")).to_contain_text("no value is given")
    for title, rows in OTHER_TABLES.items():
        paste(page, title, rows)
        expect(page.get_by_role("alert")).to_contain_text(f'Table "{title}", row {len(rows)}')
    titles = [column.title for column in BY_TITLE["Tanks"].columns]
    paste(page, "Tanks", ["|".join(str(row.get(t, "")) for t in titles) for row in TANKS], False)
    expect(page.get_by_role("table", name="Unsaved edits")).to_contain_text('Tank "Y"')
    page.get_by_label("Name of the new scenario").fill("Haverly")
    button(page, "Save scenario").click()
    expect(page.get_by_text("Saved “Haverly”")).to_be_visible()
    settle(page)
    button(page, "Solve").click()
    arrive(page, "Solve")
    button(page, "Solve").click()
    await_runs(page, 1)
    page.locator(".st-key-recent").get_by_role("link").click()
    expect(page.locator(".bc-answer")).to_contain_text("400.00")
    (run,) = kept.runs.find(limit=1)
    assert (run.profit, run.bound) == pytest.approx((400, 400), rel=2e-4)


def test_a_table_that_the_plan_does_not_use_is_found_in_the_list(url, kept, visit):
    bare = kept.scenarios.add("Few", Instance.create({"A": "supply"}, [], [1], []))
    page = visit(f"{url}/scenarios?scenario={bare.id}")
    groups = page.get_by_role("radio", name="Groups", exact=True)
    expect(groups).not_to_be_attached()
    page.get_by_role("combobox", name="More tables").click()
    page.get_by_role("combobox", name="More tables").fill("Equipment")
    page.get_by_role("option", name="Groups: Equipment").click()
    expect(groups).to_be_checked()
    expect(page).to_have_url(re.compile("table=Groups"))
    page.reload()
    expect(groups).to_be_checked()
