"""Drafts, the rolling horizon, seeds and neighbourhoods, on the model that tracks sources."""

from dataclasses import replace

import numpy as np
import pytest

from blendcore.solve.heuristics import neighbourhoods
from blendcore.solve.heuristics.finder import Finder
from blendcore.solve.heuristics.goals import Draft, Incumbent
from blendcore.solve.heuristics.rolling import roll
from blendcore.solve.heuristics.seeds import lawful_seed, relaxed_seed
from blendcore.solve.linear import highs
from tests.solve.searching import Search, excess, optimum_of_two_layers, small_farm, two_layers


def relaxed(model):
    lp = highs.load(model, integer=False)
    lp.run()
    return highs.solution(lp), np.array(lp.getSolution().row_dual)


def test_an_idle_draft_has_faults_where_demand_is_firm_and_is_not_offered():
    search = Search(small_farm(0))
    draft = Draft(search)
    draft.adopt(search.model.low)
    assert draft.faults(draft.plan.point).any()
    assert (search.channel.best, search.refused) == (None, 0)


@pytest.mark.parametrize("seed", range(2))
def test_the_rolling_horizon_ends_in_a_schedule_that_earns(seed):
    search = Search(two_layers(seed))
    draft = Draft(search)
    list(roll(search, draft, draft.model, relaxed(draft.model)[1], 2))
    assert 0.5 <= search.money(search.channel.profit) / optimum_of_two_layers(seed) <= 1 + 1e-5


def test_a_seed_is_whole_and_keeps_to_the_guides_connections():
    search = Search(two_layers(0))
    model, in_use = search.model, search.model.columns["in_use"]
    guide = relaxed(model)[0]
    guide[in_use[0]] = 0
    point = relaxed_seed(search, model, guide, 0)
    assert excess(model, point) < 1e-5
    assert point[model.binary] == pytest.approx(point[model.binary].round(), abs=1e-5)
    assert point[in_use].sum() > 0.5 > point[in_use[0]].sum()


@pytest.mark.parametrize("rank", neighbourhoods.ALL)
def test_each_neighbourhood_alone_improves_on_idling(rank, monkeypatch):
    monkeypatch.setattr(neighbourhoods, "ALL", (rank,))
    search = Search(two_layers(0))
    finder = Finder(search, incumbent := Incumbent(search))
    incumbent.consider(search.model.low, -np.inf, exact=True)
    assert search.money(incumbent.profit) == 0
    for _ in zip(range(3), finder._improve(incumbent), strict=False):
        pass
    assert 0.8 <= search.money(incumbent.profit) / optimum_of_two_layers(0) <= 1 + 1e-5


@pytest.mark.parametrize("with_mixes", [False, True])
def test_a_lawful_seed_keeps_every_rule(with_mixes):
    search = Search(small_farm(0, days=5, in_line=True))
    model, point = search.model, lawful_seed(search, search.model, with_mixes, 0)
    rules = model.network_rows
    linear = replace(
        model, rows=model.rows[rules], row_low=model.row_low[rules], row_high=model.row_high[rules]
    )
    assert excess(model if with_mixes else linear, point) < 1e-5
    assert point[model.binary] == pytest.approx(point[model.binary].round(), abs=1e-5)
