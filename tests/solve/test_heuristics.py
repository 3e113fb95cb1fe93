"""Drafts, lenient specs, seeds and neighbourhoods, on the model that tracks sources."""

from dataclasses import replace

import numpy as np
import pytest

from blendcore.solve.heuristics import neighbourhoods
from blendcore.solve.heuristics.finder import Finder
from blendcore.solve.heuristics.goals import Draft, Incumbent
from blendcore.solve.heuristics.lenient import Lenient
from blendcore.solve.heuristics.near_search import NearSearch
from blendcore.solve.heuristics.seeds import lawful_seed, relaxed_seed
from blendcore.solve.linear.presolve import fix
from blendcore.solve.processes.messages import Hint
from tests.solve.searching import (
    Search,
    excess,
    highest,
    optimum_of_two_layers,
    small_farm,
    two_layers,
)


def near(search):
    return NearSearch(search, np.random.default_rng(0))


def test_an_idle_draft_has_faults_where_demand_is_firm_and_is_not_offered():
    search = Search(small_farm(0))
    draft = Draft(search)
    draft.adopt(search.model.low)
    assert draft.faults(draft.plan.point).any()
    assert (search.channel.best, search.refused) == (None, 0)


def test_a_lenient_plan_sells_off_spec_until_that_costs_too_much():
    search = Search(two_layers(0))
    point, found = relaxed_seed(search, search.model, 0), {}
    for strictness in (1e-3, 20):
        lenient = Lenient(search, strictness)
        lenient.adopt(point)
        list(near(search).improve(lenient, 5))
        point = lenient.plan.point
        faults = search.replayed(point).faults
        found[strictness] = search.money(lenient.profit), bool(faults), lenient.holds
    assert found[1e-3][0] > optimum_of_two_layers(0) >= found[20][0] * (1 - 1e-5)
    assert (found[1e-3][1:], found[20][2]) == ((True, False), True)
    assert search.channel.best is None


def test_a_lenient_plans_misses_cost_the_same_in_its_model():
    search = Search(two_layers(0))
    lenient = Lenient(search, 1e-2)
    lenient.adopt(relaxed_seed(search, search.model, 0))
    list(near(search).improve(lenient, 3))
    point = lenient.plan.point
    held = fix(lenient.model, np.arange(len(point)), point)
    assert lenient.profit < search.model.profit @ point - 1e-3
    assert highest(held) == pytest.approx(lenient.profit, abs=1e-5)


@pytest.mark.parametrize("attempt", range(4))
def test_each_kind_of_attempt_ends_in_a_good_schedule(attempt):
    search = Search(two_layers(attempt % 2))
    finder = Finder(search, Incumbent(search))
    list(finder.tracked.afresh(attempt))
    list(finder.tracked.rework())
    share = search.money(search.channel.profit) / optimum_of_two_layers(attempt % 2)
    assert 0.9 <= share <= 1 + 1e-5
    assert not search.refused


def test_a_whole_point_of_the_prover_is_followed_once():
    search = Search(two_layers(0))
    tracked, point = (
        Finder(search, Incumbent(search)).tracked,
        relaxed_seed(search, search.model, 0),
    )
    search.channel.receive(Hint(point, point))
    assert list(tracked.from_prover())
    assert search.money(search.channel.profit) >= 0.9 * optimum_of_two_layers(0)
    assert not list(tracked.from_prover())


def test_a_seed_is_whole_and_keeps_to_the_guides_connections():
    search = Search(two_layers(0))
    model, in_use = search.model, search.model.columns["in_use"]
    tracked, guide = Finder(search, Incumbent(search)).tracked, model.high.copy()
    guide[in_use[0]] = 0
    point = relaxed_seed(search, tracked._varied(model, guide, 0), 0)
    assert excess(model, point) < 1e-5
    assert point[model.binary] == pytest.approx(point[model.binary].round(), abs=1e-5)
    assert point[in_use].sum() > 0.5 > point[in_use[0]].sum()


@pytest.mark.parametrize("rank", neighbourhoods.ALL)
def test_each_neighbourhood_alone_improves_on_idling(rank, monkeypatch):
    monkeypatch.setattr(neighbourhoods, "ALL", (rank,))
    search = Search(two_layers(0))
    (incumbent := Incumbent(search)).consider(search.model.low, -np.inf, exact=True)
    assert search.money(incumbent.profit) == 0
    for _ in zip(range(3), near(search).improve(incumbent), strict=False):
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
