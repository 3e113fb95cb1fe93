"""The planner's main jobs, in real Chromium against a real server."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

from blendcore.files.read import read, read_bytes
from blendcore.files.samples import samples
from blendcore.files.write import write
from tests.dashboard.grids import type_in_cell
from tests.dashboard.harness import settle
from tests.dashboard.plants import AWKWARD, TERMINAL_PROFIT, depot, depot_result, terminal

OPTIMUM_721, MCCORMICK_721 = 13.5268, 14.3266  # from the paper's Table 2


@pytest.fixture(autouse=True)
def idle_queue(kept):
    yield
    kept.runs.cancel(run.id for run in kept.runs.find(active=True))


def button(page, name):
    return page.get_by_role("button", name=re.compile(rf"(^|^\w+ ){re.escape(name)}$"))


def go(page, title):
    page.get_by_test_id("stSidebar").get_by_role("link", name=title).click()
    arrive(page, title)


def arrive(page, title):
    expect(page.get_by_role("heading", name=title, exact=True, level=1)).to_be_visible()
    settle(page)


def tick(page, name):
    page.get_by_test_id("stCheckbox").filter(has_text=name).locator("label").click()


def upload(page, path):
    another = page.get_by_text("Open another plant")
    if another.count():
        another.click()
    page.locator("input[type=file]").set_input_files(path)
    expect(page.get_by_text("Opened “")).to_be_visible()
    settle(page)


def await_runs(page, count):
    expect(page.locator(".st-key-recent").get_by_role("link")).to_have_count(count)


def table(page, name):
    found = page.get_by_role("table", name=name, exact=True)
    expect(found).to_be_visible()
    header, *rows = found.evaluate(
        "t => [...t.rows].map(r => [...r.cells].map(c => c.textContent))"
    )
    return [dict(zip(header, row, strict=True)) for row in rows]


def download(page, name):
    with page.expect_download() as started:
        button(page, name).click()
    return started.value.path().read_bytes()


def test_blend721_from_a_workbook_to_both_bounds(benchmarks, url, kept, visit, tmp_path):
    write(read(benchmarks / "instances" / "blend721.json"), tmp_path / "blend721.xlsx")
    page = visit(url)
    upload(page, tmp_path / "blend721.xlsx")
    go(page, "Solve")
    for name in ("Global", "RMP,", "RDM,"):
        tick(page, name)
    page.get_by_text("More settings").click()
    page.get_by_label("Stop at a gap of").fill("5")  # the last few percent take most of the time
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("gap=5"))
    expect(page.get_by_role("table", name="Model size")).to_contain_text("RDM p = −1")
    button(page, "Solve 2 runs").click()
    await_runs(page, 2)
    go(page, "Compare")
    bounds = {row["Run"]: float(row["Bound"]) for row in table(page, "Runs")}
    assert list(bounds) == ["RMP N = 2", "RDM p = −1"]
    for run in kept.runs.find(limit=2):
        assert run.bound <= bounds[run.label] <= run.bound + 1e-4
        assert OPTIMUM_721 - 1e-4 <= bounds[run.label] < MCCORMICK_721


def test_edit_solve_compare_download(url, kept, visit, tmp_path):
    base = kept.scenarios.add("Depot", depot())
    kept.runs.add(base.id, depot_result())
    page = visit(f"{url}/scenarios?scenario={base.id}")
    type_in_cell(page, "Fuel", "Price", "20")
    assert table(page, "Unsaved edits")[0]["After"] == "20"
    expect(page).to_have_url(re.compile("draft="))
    page.reload()
    page.get_by_label("Name of the new scenario").fill("Dearer")
    button(page, "Save scenario").click()
    assert [(row["Before"], row["After"]) for row in table(page, "Differences")] == [("15", "20")]
    settle(page)
    assert read_bytes(download(page, "Download workbook"), "a.xlsx").price.max() == 20
    go(page, "Solve")
    button(page, "Solve").click()
    await_runs(page, 1)
    go(page, "Compare")
    dearer = table(page, "Scenarios")[1]
    assert float(dearer["Difference ($)"]) == pytest.approx(500, abs=0.1)
    assert dearer["Against the baseline"] == "Proved better"
    (tmp_path / "report.xlsx").write_bytes(download(page, "Excel report"))
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert {"Depot", "Dearer"} <= {cell for sheet in book for row in sheet.values for cell in row}


def test_a_run_goes_on_through_a_reload_and_a_second_browser_cancels_it(url, kept, visit):
    larger = next(sample for sample in samples() if sample.key == "larger")
    scenario = kept.scenarios.add("Slow", read(larger.path))
    endless = "global=false&rmp=true&partitions=5&published=true&threads=1&seconds=900"
    first = visit(f"{url}/solve?scenario={scenario.id}&{endless}")
    second = visit(f"{url}/solve?scenario={scenario.id}")
    button(first, "Solve").click()
    expect(first.get_by_text("Solving: RMP N = 5")).to_be_visible()
    first.reload()
    expect(first.get_by_text("Solving: RMP N = 5")).to_be_visible()
    expect(first.locator(".bc-figures dd").nth(1)).to_contain_text(re.compile(r"\d"))
    button(second, "Cancel").click()
    for page in (first, second):
        expect(page.locator(".st-key-recent")).to_contain_text("Cancelled")
    [run] = kept.runs.find(scenario_id=scenario.id)
    assert run.state == "cancelled" and run.bound is not None


def test_a_plant_with_an_index_an_outage_purchases_and_soft_demand(url, visit, tmp_path):
    write(terminal(), tmp_path / "terminal.xlsx")
    page = visit(f"{url}/instance")
    upload(page, tmp_path / "terminal.xlsx")
    button(page, "Solve").click()
    arrive(page, "Solve")
    button(page, "Solve").click()
    await_runs(page, 1)
    page.locator(".st-key-recent").get_by_role("link").click()
    answer = page.locator(".bc-answer strong").inner_text()
    assert float(answer.removeprefix("Profit $")[:-1]) == pytest.approx(TERMINAL_PROFIT, abs=0.1)
    page.get_by_role("tab", name="Profit").click()
    assert float(table(page, "Demand that is not met")[0]["Short"]) == pytest.approx(20, abs=0.02)
    assert sum(float(row["Bought"]) for row in table(page, "Purchases")) == pytest.approx(10, 0.01)
    page.get_by_role("tab", name="Giveaway").click()
    assert float(table(page, "Giveaway")[0]["Delivered"]) == pytest.approx(9, abs=0.01)
    page.get_by_role("tab", name="Binding limits").click()
    assert "Pool" in str(table(page, "Limits that bind"))


def assert_plain(page):
    """Nothing of the awkward name has become markup."""
    settle(page)
    body = page.get_by_test_id("stMain")
    expect(body).to_contain_text(AWKWARD)
    assert not body.locator("em, .katex, img[alt=x], a[href*=example]").count()
    assert "Something went wrong" not in body.inner_text()


def test_a_share_link_opens_in_a_fresh_browser_until_it_is_revoked(url, kept, visit):
    scenario = kept.scenarios.add("Shared", depot(sour=AWKWARD))
    run = kept.runs.add(scenario.id, depot_result(sour=AWKWARD), AWKWARD, AWKWARD)
    planner = visit(f"{url}/compare?runs={run.id}&tab=Save+and+share")
    planner.get_by_label("Title", exact=True).fill(AWKWARD)
    planner.get_by_label("Notes").fill("Decide by Friday.")
    button(planner, "Save comparison").click()
    button(planner, "Create link").click()
    link = planner.get_by_test_id("stCode").inner_text().strip()
    assert_plain(planner)

    manager = visit(f"{link}&tab=Overview")
    expect(manager.get_by_role("heading", level=1)).to_have_text(AWKWARD)
    assert float(table(manager, "Runs")[0]["Profit ($)"]) == 400
    assert_plain(manager)
    assert not manager.get_by_test_id("stPageLink").count()
    assert b"Decide by Friday." in download(manager, "HTML report")

    button(planner, "Revoke link").click()
    expect(button(planner, "Create link")).to_be_visible()
    manager.get_by_role("tab", name="Schedules").click()
    expect(manager.get_by_text("This link does not work.")).to_be_visible()
    manager.reload()
    expect(manager.get_by_text("This link does not work.")).to_be_visible()
    expect(manager.get_by_text("Decide by Friday.")).to_have_count(0)


def test_awkward_names_stay_text(url, kept, visit):
    odd = {"sour": AWKWARD, "description": AWKWARD}
    scenario = kept.scenarios.add(AWKWARD, depot(**odd), notes=AWKWARD)
    kept.runs.add(scenario.id, depot_result(**odd), AWKWARD, AWKWARD)
    page = visit(f"{url}/instance?scenario={scenario.id}")
    assert_plain(page)
    page.get_by_role("combobox", name="Scenario").click()
    expect(page.get_by_role("option").first).to_have_text(AWKWARD)
    page.keyboard.press("Escape")
    for title in ("Scenarios", "Solve", "Results", "Compare"):
        go(page, title)
        assert_plain(page)
