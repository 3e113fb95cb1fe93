import numpy as np
import pytest

from blendcore.solve import tuning
from blendcore.solve.branching.first_bounds import in_totals, linear_bound
from blendcore.solve.branching.tree import Tree
from blendcore.solve.global_method import Turns, run_global
from blendcore.solve.heuristics.goals import Incumbent
from blendcore.solve.linear.presolve import restrict
from tests.solve.searching import Search, highest, optimum_of_two_layers, small_farm, two_layers


@pytest.mark.parametrize(("seed", "careful"), [(0, False), (1, False), (2, False), (0, True)])
def test_the_tree_alone_reaches_scips_optimum_and_never_cuts_it_off(seed, careful):
    search, optimum = (
        Search(two_layers(seed), gap=1e-5, careful=careful),
        optimum_of_two_layers(seed),
    )
    tree = Tree(search, search.model, Incumbent(search))
    while not tree.finished:
        tree.search(3)
        assert search.money(max(tree.bound, search.channel.profit)) >= optimum * (1 - 1e-5)
    assert search.money(search.channel.profit) == pytest.approx(optimum, rel=1e-4)
    assert search.money(tree.bound) <= optimum * (1 + 1e-4)


def test_a_tree_that_is_short_of_memory_ends_at_the_same_optimum(monkeypatch):
    monkeypatch.setattr(tuning, "WAITING_BYTES", 0)
    search = Search(two_layers(0), gap=1e-5)
    Tree(search, search.model, Incumbent(search)).search(np.inf)
    assert search.money(search.channel.profit) == pytest.approx(optimum_of_two_layers(0), rel=1e-4)


def test_counts_are_whole_in_a_schedule():
    search = Search(two_layers(0), gap=0.01)
    run_global(search.channel)
    counts = search.counts @ search.channel.best.point
    assert set((search.channel.best.flow > 0).sum(axis=1)) <= set(counts)
    assert (counts == counts.round()).all()


def test_a_run_on_one_thread_repeats_exactly():
    runs = [Search(small_farm(0)) for _ in range(2)]
    for search in runs:
        turns = Turns(search)
        while search.work.spent < 0.5:
            turns.take()
    assert runs[0].work.spent == runs[1].work.spent
    assert (runs[0].channel.best.flow == runs[1].channel.best.flow).all()


@pytest.mark.parametrize("changes", [{}, {"seasons": 2}, {"in_line": True}])
def test_the_bound_from_totals_is_above_the_tracked_one_and_near_it(changes):
    search = Search(small_farm(1, **changes))
    part = restrict(search.model)
    tracked = highest(part.model, integer=False) + part.fixed_profit
    assert linear_bound(search, search.model) == pytest.approx(tracked, rel=1e-5)
    totals = linear_bound(search, in_totals(search.plant, search.model))
    assert tracked - 1e-6 <= totals <= 1.05 * tracked
