"""The pages that start runs from other runs."""

import pytest

from blendcore.runs.records import Start
from blendcore.solve.result import Status
from tests.dashboard.apps import finish, labelled, open_page, press, words
from tests.runs.plants import tiny, tiny_result


@pytest.fixture
def short(store):
    result = tiny_result(bound=60.0, status=Status.TIME_LIMIT)
    return store.runs.add(store.scenarios.add("Base", tiny()).id, result)


def test_a_run_says_why_it_stopped_and_can_go_on(store, short):
    app = open_page("solve")
    assert "The time limit was reached" in words(app)
    assert not any(button.help for button in app.button)
    press(open_page("runs", runs=short.id), "Go on")
    longer = finish(store)[-1]
    assert (longer.start, longer.status) == (Start.CONTINUED, Status.OPTIMAL)
    assert "an earlier run (Global)" in words(open_page("solve"))


def test_rounding_and_a_cold_start_reach_the_queue(store, short):
    app = open_page("solve", threads=1)
    labelled(app.number_input, "Round to").set_value(5.0)
    labelled(app.toggle, "Ignore earlier schedules").set_value(True)
    press(app.run(), "Solve")
    run = finish(store)[-1]
    assert (run.settings.round_to, run.start, run.source) == (5, Start.COLD, None)


@pytest.mark.parametrize("kind", ["opening-quality", "fixed-flow", "round-to", "period-length"])
def test_any_figure_can_be_chosen_for_a_sweep(short, kind):
    app = open_page("sweeps")
    labelled(app.selectbox, "Figure").set_value(kind).run()
    assert "In the scenario:" in words(app)
    timed = "In periods" in [each.label for each in app.multiselect]
    assert timed == (kind in ("fixed-flow", "period-length"))
