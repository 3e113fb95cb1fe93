from unittest.mock import patch

import pytest

from blendcore.dashboard import navigation
from blendcore.files.workbook.frames import to_tables
from blendcore.files.workbook.schedules import schedule_workbook
from blendcore.files.write import to_workbook
from blendcore.runs.archive import export_runs
from blendcore.runs.queue import Queue
from blendcore.runs.store import Store
from blendcore.solve.settings import Settings
from tests.dashboard.apps import finish, labelled, open_page, press, until, words
from tests.dashboard.plants import AWKWARD, depot, depot_result, depot_schedule
from tests.reference import best

PAGES = [name for name in navigation.PLACES if name != "share"]
ANY = "application/octet-stream"


@pytest.fixture
def solved(store):
    """Depot earns 400 in run 1, and its child with a higher price 900 in run 2."""
    base = store.scenarios.add("Depot", depot())
    dearer = store.scenarios.add("Dearer", depot(20), base.id)
    store.runs.add(base.id, depot_result())
    store.runs.add(dearer.id, depot_result(20))
    return store


@pytest.mark.parametrize("name", PAGES)
def test_an_empty_page_says_what_to_do(name, store):
    starts = ("Start from nothing", "Paste the assay", "no plant yet", "Nothing has been")
    said = words(open_page(name))
    assert any(start in said for start in starts)


@pytest.mark.parametrize("name", PAGES)
def test_a_broken_address_still_gives_a_page(name, solved):
    junk = "9" * 30 + ",-1,x,²,999"
    keys = ("scenario", "run", "runs", "comparison", "sweep", "tab", "table", "draft", "seconds")
    assert "cannot be done" not in words(open_page(name, **dict.fromkeys(keys, junk)))


def test_a_link_to_a_deleted_run_says_so(solved):
    assert "There is no run 7." in words(open_page("results", run=7))


def test_a_sample_opens(store):
    assert "Opened “Tiny”" in words(press(open_page("instance"), "Open Tiny"))
    assert [scenario.name for scenario in store.scenarios.all()] == ["Tiny"]


def test_a_failed_upload_lists_every_problem_and_changes_nothing(solved):
    before = solved.scenarios.all()
    broken = to_workbook(depot(min_flow=[200, 0, 0], min_level=[0, 0, 500, 0]))
    app = open_page("instance", scenario=1)
    app.file_uploader[0].set_value(("broken.xlsx", broken, ANY)).run()
    assert 'Sheet "Tanks"' in words(app) and 'Sheet "Connections"' in words(app)
    assert solved.scenarios.all() == before
    assert labelled(app.selectbox, "Scenario").value == 1


def edit_tanks(app, row, **cells):
    key = app.session_state["sitting"][1]
    app.session_state[key] = {"edited_rows": {row: cells}, "added_rows": [], "deleted_rows": []}
    return app.run()


def test_an_edit_is_validated_like_an_upload(solved):
    app = edit_tanks(open_page("scenarios", scenario=1), 2, **{"Min stock": 500})
    assert "cannot be saved yet" in words(app) and 'Table "Tanks", row 3' in words(app)
    assert "Save scenario" not in [button.label for button in app.button]
    assert "Unsaved" not in words(press(app, "Discard"))


def test_edits_are_kept_across_tables_and_views(solved):
    app = edit_tanks(open_page("scenarios", scenario=1), 3, Price=17)
    labelled(app.toggle, "Show optional columns").set_value(True).run()
    edit_tanks(app, 2, **{"Holding cost": 0.5})
    app.pills[0].set_value("Specs").run()
    labelled(app.text_input, "Name of the new scenario").set_value("Both")
    press(app, "Save scenario")
    saved = solved.scenarios.instance(solved.scenarios.all()[0].id)
    assert (saved.price.max(), saved.holding_cost.max()) == (17, 0.5)


def test_every_table_opens_in_the_editor_unchanged(solved):
    for title in to_tables(depot()):
        assert "Unsaved" not in words(open_page("scenarios", scenario=1, table=title))


def test_a_scenario_shows_what_differs_from_its_parent(solved):
    said = words(open_page("scenarios", scenario=2))
    assert "What differs from “Depot”" in said and "Price 15 20" in said


@pytest.fixture
def submitted(monkeypatch, solved):
    """What the page hands to the queue, which is kept from solving it."""
    seen = []
    monkeypatch.setattr(
        Queue, "submit", lambda _, __, each, **___: seen.extend(each) or solved.runs.find()
    )
    return seen


def test_the_default_is_one_global_run_with_its_size_shown_first(submitted):
    app = open_page("solve", scenario=1)
    until(lambda: "Binaries" in words(app.run()))
    press(app, "Solve")
    assert submitted == [Settings(method="global")]


def test_several_settings_are_queued_at_once(submitted):
    app = open_page("solve", rmp="true", rdm="true", base=2, seconds=7, published="true")
    labelled(app.multiselect, "Partitions N").set_value(["1", "3"])
    labelled(app.multiselect, "Precision p").set_value([-4])
    press(app.run(), "Solve 4 runs")
    assert [settings.label.removesuffix(", as published") for settings in submitted] == [
        *("Global", "RMP N = 1", "RMP N = 3", "RDM p = −4, base 2")
    ]
    assert [settings.as_published for settings in submitted] == [False, True, True, True]
    assert {settings.time_limit for settings in submitted} == {7}


def test_the_papers_study(submitted):
    press(open_page("solve"), "Run the paper's study")
    expected = [*(f"RMP N = {n}" for n in range(1, 6)), "RDM p = −1", "RDM p = −2"]
    assert [settings.label for settings in submitted] == expected


@pytest.mark.parametrize(
    ("tab", "expected"),
    [
        ("Schedule", "Transfers"),
        ("Tank levels", "Stock in the tanks"),
        ("Qualities", "against their specs"),
        ("Profit", "Sales: Fuel 1,500"),
        ("Recipes", "made of"),
        ("Giveaway", "1 of 1"),
        ("Binding limits", "Marginal value, local estimate"),
        ("Solver detail", "Binary variables 6"),
    ],
)
def test_results_give_the_answer_first(tab, expected, solved):
    app = open_page("results", run=1, tab=tab)
    until(lambda: "Working out" not in words(app) or not app.run())
    assert 0 < words(app).index("Profit $400") < words(app).index(expected)


def test_replanning_keeps_the_earlier_periods(solved):
    press(open_page("results", run=1, tab="Replan"), "Make the scenario")
    made = solved.scenarios.all()[0]
    assert (made.name, made.parent_id) == ("Depot, replanned from period 2", 1)
    assert solved.scenarios.instance(made.id).fixed_flow.values[:, 0].tolist() == [50, 50, 0]


def test_an_infeasible_plan_is_explained_and_a_remedy_saved(store):
    store.scenarios.add("Strict", depot(most_sulfur=0.5))
    assert "This plan is infeasible" in words(open_page("instance"))
    press(open_page("solve", threads=1), "Solve")
    finish(store)
    app = open_page("results")
    assert "proved infeasible" in words(app) and "Sulfur" in words(app)
    press(app, "Save as a scenario")
    remedy = store.scenarios.all()[0]
    assert remedy.parent_name == "Strict"
    assert best(store.scenarios.instance(remedy.id)).profit is not None


@pytest.mark.parametrize(
    ("sour", "expected"),
    [(40, "can be run, and earns $300.00. The optimised schedule earns $400"), (80, "Sulfur")],
)
def test_a_hand_made_schedule_is_checked(sour, expected, solved):
    app = open_page("check", scenario=1)
    content = schedule_workbook(depot(), depot_schedule(sour, 100 - sour))
    app.file_uploader[0].set_value(("mine.xlsx", content, ANY)).run()
    assert expected in words(app)
    assert ("cannot be run" in words(app)) == (sour > 50)


def test_compare_suggests_the_parent_as_the_baseline(solved):
    app = open_page("compare", scenario=2, tab="What changed")
    assert labelled(app.multiselect, "Runs").value == [1, 2]
    assert "$500" in words(app) and "Price 15 20" in words(app)


def test_a_sweep_of_a_price(solved):
    app = open_page("sweeps", scenario=1, threads=1)
    for label, value in (("From", 12.0), ("To", 14.0), ("Steps", 2)):
        labelled(app.number_input, label).set_value(value)
    press(app.run(), "Start 2 runs")
    assert [run.profit for run in finish(solved)[2:]] == pytest.approx([100, 300], rel=1e-4)
    assert "2 of 2 runs ended" in words(app.run()) and app.get("vega_lite_chart")
    latest = words(open_page("solve", scenario=1))
    assert latest.count(": profit") == 1 and "400" in latest


def test_a_grid_of_scenarios(solved):
    app = open_page("sweeps", threads=1)
    labelled(app.radio, "Kind of sweep").set_value("A grid of scenarios").run()
    labelled(app.multiselect, "Scenarios").set_value([1, 2]).run()
    press(app, "Start 2 runs")
    assert [run.profit for run in finish(solved)[2:]] == pytest.approx([400, 900], rel=1e-4)
    assert "2 of 2 runs ended" in words(app.run())


def test_runs_are_named_found_and_deleted(solved):
    app = open_page("runs", runs=1)
    labelled(app.text_input, "Name").set_value(AWKWARD)
    labelled(app.text_area, "Notes").set_value("for Monday")
    press(app, "Save")
    assert open_page("runs", search="monday").dataframe[0].value["Run"].tolist() == [AWKWARD]
    press(app, "Delete for good")
    assert [run.id for run in solved.runs.find()] == [2]


def test_a_run_in_a_saved_comparison_is_not_deleted(solved):
    solved.comparisons.add("Kept", [1])
    assert "Kept" in words(press(open_page("runs", runs="1,2"), "Delete for good"))
    assert len(solved.runs.find()) == 2


def test_a_waiting_run_is_left_out_of_an_export(solved):
    with Queue(solved, own_only=True) as closed:
        pass
    closed.submit(1, [Settings()])
    with patch("blendcore.dashboard.services.queue"):
        assert [b.label for b in open_page("runs").download_button] == ["Export 2 ended runs"]


def test_runs_are_imported(store, tmp_path):
    other = Store(tmp_path / "other")
    other.runs.add(other.scenarios.add("Depot", depot()).id, depot_result())
    app = open_page("runs")
    app.file_uploader[0].set_value(("runs.json", b"{", ANY)).run()
    assert "cannot be imported" in words(app)
    app.file_uploader[0].set_value(("runs.json", export_runs(other, [1]), ANY)).run()
    assert "Imported 1 run" in words(app)
    assert [run.profit for run in store.runs.find()] == [400]


def test_a_failure_shows_no_traceback(solved, monkeypatch):
    monkeypatch.setattr(
        "blendcore.dashboard.schedule_tabs.gantt_chart", lambda *_, **__: {}["secret"]
    )
    app = open_page("results")
    markup = "".join(part.proto.body for part in app.get("html"))
    assert "Something went wrong" in markup and "secret" not in markup and not app.exception
