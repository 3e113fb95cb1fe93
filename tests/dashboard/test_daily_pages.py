import numpy as np
import pytest

from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Settings
from tests.daily.plants import BATCHES, depot, terminal, terminal_schedule
from tests.dashboard.apps import finish, labelled, open_page, press, words
from tests.schedule.small import moves

PAGES = ("today", "changes", "adjust", "tickets")


@pytest.fixture
def run(store):
    return store.runs.add_by_hand(store.scenarios.add("Depot", depot()).id, BATCHES)


def test_each_page_without_a_run_without_a_schedule_and_with_every_rule(store):
    assert all("Nothing has been solved yet" in words(open_page(page)) for page in PAGES)
    none = Result(instance=depot(), settings=Settings(), status=Status.INFEASIBLE)
    store.runs.add(store.scenarios.add("Depot", depot()).id, none)
    assert all("This run has no schedule" in words(open_page(page)) for page in PAGES)
    store.runs.add_by_hand(store.scenarios.add("Terminal", terminal()).id, terminal_schedule())
    said = ("still holds", "no earlier schedule", "It can be run", "Blend into Line")
    assert all(part in words(open_page(page)) for page, part in zip(PAGES, said, strict=True))


def test_typed_readings_count_before_uploaded_ones_and_a_freeze_is_kept(store, run):
    app = open_page("today")
    app.file_uploader[0].set_value(("gauges.csv", b"Tank,Stock\nSweet,20\nSour,900", "text/csv"))
    assert "first breaks in 3" in words(app.run())
    labelled(app.number_input, "Periods to freeze").set_value(2)
    assert "2 periods cannot be frozen" in words(press(app, "Plan from today"))
    typed = {"edited_rows": {1: {"gauge": 800}}, "added_rows": [], "deleted_rows": []}
    app.session_state[f"typed-{run.id}-1"] = typed
    press(app, "Plan from today")
    _, steady, free = finish(store)
    result = store.runs.result(steady.id)
    assert result.instance.opening.values.tolist() == [900, 800, 100, 0]
    np.testing.assert_allclose(result.schedule.flow[:, :2], BATCHES.flow[:, 1:3])
    said = words(open_page("changes"))  # it opens on the day's plan, not on the later run
    assert "Staying near the old schedule costs" in said and free.profit >= steady.profit - 0.1


def test_a_day_that_is_saved_first_can_be_planned_afresh_later(store, run):
    app = open_page("today")
    labelled(app.number_input, "Periods to freeze").set_value(1)
    press(app, "Save, and edit the forecast first")
    today = store.scenarios.all()[0]
    assert (today.name, today.parent_name, len(store.runs.find())) == ("Depot, from 2", "Depot", 1)
    store.runs.add_by_hand(today.id, moves([0] * 4, [0] * 4, [100, 0, 0, 0]))
    press(open_page("changes"), "Plan the same periods afresh, to see the cost")
    finish(store)
    assert "Staying near the old schedule costs 300" in words(open_page("changes"))


def test_a_schedule_by_hand_is_saved_only_when_it_holds(store, run):
    app = open_page("adjust", transfer=f"{run.id}-2_3")
    labelled(app.number_input, "Amount").set_value(120.0)
    assert "It cannot be run" in words(press(app, "Apply"))
    assert "These changes cannot be kept" in words(press(app, "Repair around my changes"))
    labelled(app.number_input, "Amount").set_value(80.0)
    assert "100.00 less than before your changes" in words(press(app, "Apply"))
    press(app, "Save")
    saved = store.runs.find()[0]
    assert (saved.by_hand, saved.profit, saved.instance_id) == (True, 500, run.instance_id)


def test_changes_in_the_address_are_only_for_their_own_run(run):
    assert "None yet" in words(open_page("adjust", edits=f"{run.id + 1}-0_0_5"))
    assert "It cannot be run" in words(open_page("adjust", edits=f"{run.id}-0_0_5"))


def test_check_tells_of_rows_that_were_added_up(run):
    app = open_page("check")
    rows = b"Period,From,To,Amount\n1,Sweet,Mix,60\n1,Sweet,Mix,40\n2,Mix,Fuel,100\n"
    app.file_uploader[0].set_value(("mine.csv", rows, "text/csv"))
    said = words(app.run())
    assert "Some rows were added up" in said and "can be run, and earns 200" in said
