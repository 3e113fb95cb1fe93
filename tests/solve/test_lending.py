"""A finder lends its core, and the prover searches one tree on several threads."""

import threading
from dataclasses import replace

import pytest

from blendcore.solve import tuning
from blendcore.solve.branching.baton import Baton
from blendcore.solve.branching.prover import Prover
from blendcore.solve.branching.tree import Tree
from blendcore.solve.global_method import Turns
from blendcore.solve.heuristics.goals import Incumbent
from blendcore.solve.processes.messages import Hint, Loan
from tests.solve.searching import Search, optimum_of_two_layers, two_layers


@pytest.mark.parametrize(("seed", "careful"), [(0, False), (1, False), (2, False), (0, True)])
def test_threads_that_come_and_go_reach_scips_optimum_and_never_cut_it_off(
    seed, careful, monkeypatch
):
    search, threads, visit = Search(two_layers(seed), 1e-5, careful=careful), set(), Tree._visit

    def noting(tree, node):
        threads.add(threading.get_ident())
        visit(tree, node)

    monkeypatch.setattr(Tree, "_visit", noting)
    monkeypatch.setattr(tuning, "PROVER_NODES", 2)
    search.affords_root, optimum = False, optimum_of_two_layers(seed)
    prover, channel, steps = Prover(search, Incumbent(search)), search.channel, 0
    for _ in range(3):
        channel.receive(Loan(600))
    while not prover.finished:
        channel.task, steps = replace(channel.task, lenders=(steps + 1) % 4), steps + 1
        prover.step()
        assert search.money(prover.bound) >= optimum * (1 - 1e-5)
    assert search.money(channel.profit) == pytest.approx(optimum, rel=1e-4)
    assert search.money(prover.bound) <= optimum * (1 + 1e-4)
    assert len(threads) > 1


def test_a_helpers_error_reaches_the_caller_once_all_have_ended():
    baton, ended = Baton(), []
    with pytest.raises(ZeroDivisionError):
        baton.run_together([lambda: ended.append(0), lambda: 1 / 0, lambda: ended.append(2)])
    assert ended == [0, 2]


def test_a_loan_counts_until_it_ends_and_only_up_to_the_lenders():
    channel = Search(two_layers(0), lenders=2).channel
    lent = []
    for seconds in (-1, 600, 600, 600):
        channel.receive(Loan(seconds))
        lent.append(channel.cores_lent)
    assert lent == [0, 1, 2, 2]


@pytest.mark.parametrize(
    ("pace", "seed", "lends"), [(5.0, 1, True), (0.0, 1, False), (5.0, 2, False)]
)
def test_one_of_the_first_finders_lends_while_the_bound_moves(pace, seed, lends, monkeypatch):
    monkeypatch.setattr(tuning, "LOAN_SECONDS", 1e-9)
    search, loans = Search(two_layers(0), seed=seed, lenders=1), []
    turns, search.channel.lend = Turns(search), loans.append
    search.channel.receive(Hint(search.model.low, None, pace))
    while not search.channel.best:
        assert not loans
        turns.follow()
    for _ in range(30):
        turns.follow()
    assert bool(loans) == lends
