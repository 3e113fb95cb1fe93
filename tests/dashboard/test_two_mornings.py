"""Two mornings of a scheduler on the month-long sample, in real Chromium against a real server."""

import io
import re

import numpy as np
import openpyxl
from playwright.sync_api import expect

from blendcore.files.samples import samples
from blendcore.schedule.replay import replay
from tests.dashboard.harness import settle
from tests.dashboard.test_browser import arrive, await_runs, button, download, go, table, upload

TODAY = "2027-04-02"


def answer(page):
    return page.locator(".bc-answer")


def enter(page, label, value):
    page.get_by_label(label, exact=True).fill(value)
    page.keyboard.press("Enter")
    settle(page)


def click_bar(page, origin, destination, period):
    bar = page.locator(
        f'path[aria-label*="{origin} → {destination}"][aria-label*="{period}"]'
    ).first
    bar.scroll_into_view_if_needed()
    box = bar.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.get_by_text(f"{origin} → {destination} in {period}:")).to_be_visible()
    settle(page)


def first_morning(page, url, kept):
    upload(page, next(sample.path for sample in samples() if sample.key == "month"))
    page.goto(f"{url}/solve?gap=5&threads=1&round=10")
    button(page, "Solve").click()
    await_runs(page, 1)
    result = kept.runs.result(1)
    go(page, "Tickets")
    amounts = [float(row["Amount (bbl)"].replace(",", "")) for row in table(page, "Movements")]
    assert sum(amounts) == result.schedule.flow[:, 0].sum() and not any(a % 10 for a in amounts)
    assert download(page, "PDF tickets").startswith(b"%PDF")
    book = openpyxl.load_workbook(io.BytesIO(download(page, "Excel tickets")))
    assert "2027-04-01 D1" in book.sheetnames
    return result


def roll_forward(page, kept, old):
    """The emptier tank of Regular is 150 short, and below the octane spec of 89. Whatever the
    first schedule was, that tank has room to be mended while the other one ships."""
    levels = replay(old.instance, old.schedule).level.sel(tank=["TK-101", "TK-102"])[:, 0]
    tank, gauge = levels.idxmin().item(), round(levels.min().item()) - 150
    go(page, "Start from today")
    expect(answer(page)).to_contain_text("The old schedule still holds.")
    page.get_by_role("tab", name="Paste").click()
    cells = f"Tank\tStock\tOctane\n{tank}\t{gauge}\t88.2\nReformate\t25000\t\n"
    page.get_by_label("Cells from a spreadsheet").fill(cells)
    page.keyboard.press("ControlOrMeta+Enter")
    expect(answer(page)).to_contain_text("The old schedule first breaks in")
    drift = {row["Tank"]: row["Drift"] for row in table(page, "Stocks against the plan")}
    assert drift[tank] == "−150"
    assert table(page, "Qualities against the plan")[0]["Lab"] == "88.2"
    enter(page, "Cost of a change", "0.5")
    button(page, "Plan from today").click()
    arrive(page, "What changed")
    expect(page.get_by_text("Staying near the old schedule costs")).to_be_visible()
    assert table(page, "Changes")
    new = kept.runs.result(2)
    n = new.instance.tanks.index(tank)
    assert (new.instance.opening[n], new.instance.opening_quality[0, n]) == (gauge, 88.2)
    assert new.instance.periods == [*old.instance.periods[1:], "2027-05-01"]
    return new


def move_a_transfer(page, plan):
    """A fill of the second half of the month goes to the other tank of its grade."""
    plant, flow = plan.instance, plan.schedule.flow
    fills = np.array([end in ("TK-101", "TK-102") for _, end in plant.arcs])[:, None]
    arc, t = np.unravel_index(
        np.argmax((flow * fills)[:, :20] * (np.arange(20) > 9)), (len(flow), 20)
    )
    (origin, end), period = plant.arcs[arc], plant.periods[t]
    other = ({"TK-101", "TK-102"} - {end}).pop()
    go(page, "Adjust by hand")
    expect(answer(page)).to_contain_text("It can be run")
    first = np.flatnonzero(flow[:, 0])[0]
    page.get_by_test_id("stDataFrame").click(position={"x": 120, "y": 50})
    expect(page.get_by_text(f"{' → '.join(plant.arcs[first])} in {TODAY}:")).to_be_visible()
    settle(page)
    click_bar(page, origin, end, period)
    button(page, "Delete").click()
    expect(answer(page)).to_contain_text("It cannot be run")
    expect(page.get_by_test_id("stVegaLiteChart")).to_contain_text("Broken rule")
    button(page, "Undo").click()
    expect(answer(page)).to_contain_text("It can be run")
    settle(page)
    page.get_by_role("combobox", name="Connection").fill(f"{origin} → {other}")
    page.get_by_role("option", name=f"{origin} → {other}").click()
    button(page, "Apply").click()
    expect(answer(page)).to_contain_text("It cannot be run")
    page.reload()
    assert len(table(page, "Your changes")) == 2
    settle(page)
    return (arc, t), (plant.arcs.index((origin, other)), t)


def test_two_mornings(url, kept, visit):
    page = visit(url)
    second = roll_forward(page, kept, first_morning(page, url, kept))
    was, now = move_a_transfer(page, second)
    button(page, "Repair around my changes").click()
    arrive(page, "What changed")
    expect(page.get_by_text("Your changes are kept.")).to_be_visible()
    [repair] = kept.runs.find(limit=1)
    repaired, before = kept.runs.result(repair.id), second.schedule.flow
    assert replay(second.instance, repaired.schedule).holds
    assert repaired.schedule.flow[was] == 0
    assert repaired.schedule.flow[now] == before[was] + before[now]
    assert not (repaired.schedule.flow % 10).any()

    page.get_by_test_id("stMain").get_by_role("link", name=re.compile("Share$")).click()
    arrive(page, "Compare")
    page.get_by_label("Title").fill("Friday")
    button(page, "Save comparison").click()
    button(page, "Create link").click()
    manager = visit(page.get_by_test_id("stCode").inner_text().strip())
    expect(manager.get_by_role("heading", level=1)).to_have_text("Friday")
    expect(answer(manager)).to_contain_text("$")

    first, today = kept.scenarios.get(1), kept.scenarios.get(kept.runs.get(2).scenario_id)
    assert (today.name, today.parent_id) == (f"{first.name}, from {TODAY}", first.id)
    assert kept.scenarios.get(repair.scenario_id).parent_id == today.id
    assert kept.scenarios.instance(first.id).periods[0] == "2027-04-01"
