import re

import pytest
from playwright.sync_api import expect
from scipy.optimize import linprog

from tests.dashboard import first_plant
from tests.dashboard.apps import finish, labelled, open_page, press, words
from tests.dashboard.harness import serving, settle
from tests.dashboard.plants import AWKWARD


def best_profit():
    """Four days are two batches, and either grade fits in the tank, so a blending LP is exact."""
    cost, stock, octane, sulfur = zip(
        *(map(float, r[1:]) for r in first_plant.ASSAY[1:]), strict=True
    )
    margins, rows, limits = [], [[float(i == j % 3) for j in range(6)] for i in range(3)], [*stock]
    for at, grade in enumerate(first_plant.GRADES.values()):
        margins += [paid - grade["Price"] for paid in cost]
        too_low = [grade["Octane min"] - value for value in octane]
        too_high = [value - grade["Sulfur max"] for value in sulfur]
        rows += [[0] * 3 * at + row + [0] * 3 * (1 - at) for row in ([1] * 3, too_low, too_high)]
        limits += [grade["Can sell"], 0, 0]
    return -linprog(margins, rows, limits).fun


def test_a_first_plant_takes_at_most_40_values_and_solves(store, visit):
    with serving(store.folder) as url:
        page = visit(url)
        page.evaluate(
            """new MutationObserver(() => {
                window.erred ||= document.querySelector('.bc-bad, .stException')?.innerText
            }).observe(document.body, {childList: true, subtree: true})"""
        )
        page.get_by_role("link", name="New plant").first.click()
        expect(page.get_by_text("1. The plan")).to_be_visible()
        settle(page)
        assert len(first_plant.enter(page)) <= 40
        expect(page.get_by_test_id("stVegaLiteChart")).to_contain_text("Premium")
        page.get_by_role("button", name="Create and solve").click()
        expect(page.locator(".st-key-recent")).to_contain_text(re.compile(r"profit \$"))
        assert not page.evaluate("window.erred")
    [run], [scenario] = store.runs.find(), store.scenarios.all()
    assert run.profit == pytest.approx(best_profit(), rel=2e-4)
    plant = store.scenarios.instance(scenario.id)
    assert (len(plant.tanks), len(plant.arcs), len(plant.periods)) == (6, 5, 4)


def test_an_empty_page_says_what_blanks_mean_and_then_what_is_missing(store):
    app = open_page("new")
    assert "A grade needs no capacity" in words(app) and "only the tanks at its ends" in words(app)
    said = words(press(app, "Create only"))
    assert all(f"{part}: there are none" in said for part in ("Components", "Tanks", "Grades"))
    assert not store.scenarios.all()


def test_a_bad_assay_loses_nothing_and_awkward_names_stay_text(store):
    app = open_page("new")
    app.text_area[0].set_value(f"Name\t{AWKWARD}\n{AWKWARD}\t1")
    labelled(app.text_input, "Names of the tanks").set_value("T")
    labelled(app.text_input, "Names of the grades").set_value("G").run()
    for label, value in {"Capacity": 10, "Price": 3, f"`{AWKWARD}` max": 2}.items():
        labelled(app.number_input, label).set_value(value)
    app.run()
    assert "is not a number" in words(app.text_area[0].set_value("Name\tS\nA\tlow").run())
    assert AWKWARD in words(app.text_area[0].set_value(f"Name\t{AWKWARD}\n{AWKWARD}\t1").run())
    press(app, "Create and solve")
    [run] = finish(store)
    assert run.profit == pytest.approx(3 * 10 * 3, rel=1e-3)  # three batches in seven days
    assert store.scenarios.instance(run.scenario_id).spec_max.min() == 2
