"""What the Results, Compare and share pages say of a schedule."""

import pytest

from tests.dashboard.apps import labelled, open_page, press, words
from tests.views.plants import FLOWS, TERMINAL_FLOWS, plant, result, terminal


def kept(store, name, instance, *more):
    return store.runs.add(store.scenarios.add(name, instance).id, result(instance, *more))


@pytest.fixture
def what_if(store):
    base = kept(store, "Base", plant(), FLOWS, 488.0)
    dear = kept(store, "Dear", plant(cost=[2, 8, 0, 0, 0]), FLOWS, 368.0)
    saved = store.comparisons.add("Light", [base.id, dear.id])
    return saved.id, store.comparisons.share(saved.id)


def test_a_share_link_answers_first_and_keeps_the_appendix_behind_a_switch(what_if):
    app = open_page("share", token=what_if[1])
    assert "“Dear” costs $120.00, or 25 %." in words(app) and "cost goes from 5 to 8" in words(app)
    assert "Bound" not in words(app) and not app.tabs
    assert "Bound ($)" in words(labelled(app.toggle, "With the appendix").set_value(True).run())


@pytest.mark.parametrize(
    ("host", "local"),
    [("127.0.0.1:8501", True), ("[::1]", True), ("localhost", True), ("plans.example", False)],
)
def test_a_link_that_no_other_machine_can_open_says_so(what_if, monkeypatch, host, local):
    monkeypatch.setattr(
        "blendcore.dashboard.navigation.share_url", lambda _: f"http://{host}/share"
    )
    app = open_page("compare", comparison=what_if[0], tab="Save and share")
    assert ("No other machine can open it" in words(app)) == local
    assert ("HTML file to send" in [b.proto.label for b in app.get("download_button")]) == local


def test_the_list_of_transfers_follows_the_filters(store):
    app = open_page("results", run=kept(store, "Base", plant()).id)
    assert len(app.dataframe[0].value) == 4
    labelled(app.selectbox, "When").set_value("9").run()
    assert app.dataframe[0].value["From"].tolist() == ["Heavy", "Light"]
    labelled(app.multiselect, "Tanks").set_value(["Light"]).run()
    assert app.dataframe[0].value["From"].tolist() == ["Light"]


def test_orders_equipment_and_the_way_to_a_margin_s_exact_cost(store):
    run = kept(store, "Terminal", terminal(), TERMINAL_FLOWS)
    assert "Late by 1 day" in words(open_page("results", run=run.id, tab="Orders"))
    assert "A start" in words(open_page("results", run=run.id, tab="Equipment"))
    press(
        open_page("results", run=run.id, tab="Safety margins"),
        "Make a scenario without the margins",
    )
    (child,) = (each for each in store.scenarios.all() if each.parent_id == run.scenario_id)
    assert not store.scenarios.instance(child.id).spec_margin.any()
