"""The search for the bound: one tree over the whole problem."""

from functools import partial

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.branching.cuts import add_cuts
from blendcore.solve.branching.first_bounds import in_totals, linear_bound
from blendcore.solve.branching.tree import Tree
from blendcore.solve.heuristics.goals import Incumbent
from blendcore.solve.search_state import SearchState


class Prover:
    def __init__(self, state: SearchState, incumbent: Incumbent) -> None:
        self.state, self.incumbent = state, incumbent
        self.model = state.model
        self.tree: Tree | None = None
        self._helpers: list[Tree] = []  # they search its nodes on the cores that finders lend
        self._floor, self._earlier_nodes = -np.inf, 0
        self._first_bound = np.inf
        self._first: list[Matrix] = []  # programs whose bounds come before the tree's
        if state.is_large:
            totals = in_totals(state.plant, state.model)
            self._first = [totals, state.model] if totals else [state.model]

    @property
    def nodes(self) -> int:
        return self._earlier_nodes + (self.tree.nodes if self.tree else 0)

    @property
    def bound(self) -> float:
        """It is −inf when there is no schedule at all. The tree drops what cannot beat the best
        schedule, so its own bound covers only the rest."""
        bound = max(self.tree.bound, self._floor, self.incumbent.profit) if self.tree else np.inf
        return min(bound, self._first_bound)

    @property
    def has_first_bounds(self) -> bool:
        return not self._first

    @property
    def finished(self) -> bool:
        return self.tree is not None and self.tree.finished

    @property
    def next_work(self) -> float:
        """What the next step will cost, where that is much: the tree's first finds the cuts."""
        if self.tree or (self._first and self._first[0] is not self.model):
            return 0.0
        if self._first or not self.state.affords_root:
            return self.state.root_work * tuning.LINEAR_SHARE * self.state.is_large
        return self.state.root_work

    def step(self) -> None:
        if self._first:
            bound = linear_bound(self.state, self._first.pop(0))
            self._first_bound = min(self._first_bound, bound)
            return
        if self.tree is None:
            self.state.work.spent += self.state.root_work * self.state.affords_root
            if self.state.affords_root and not self.state.channel.task.careful:
                self.model, self._floor = add_cuts(self.model, self.state.channel.remaining)
            self.tree = Tree(self.state, self.model, self.incumbent)
            self.tree.search(1)
        else:
            self._search(self.tree, self.state.channel.cores_lent)
        if self.tree.finished and self._floor > self.incumbent.target:
            # The cuts hold only above the floor, and no schedule lies there: go on without them.
            self._earlier_nodes, self._floor, self.model = self.nodes, -np.inf, self.state.model
            self.tree, self._helpers = Tree(self.state, self.model, self.incumbent), []

    def _search(self, tree: Tree, helpers: int) -> None:
        while len(self._helpers) < helpers:
            self._helpers.append(Tree(self.state, self.model, self.incumbent))
            self._helpers[-1].join(tree)
        trees = [tree, *self._helpers[:helpers]]
        nodes, work = (len(trees) * x for x in (tuning.PROVER_NODES, tuning.PROVER_WORK))
        tree.lp.baton.run_together([partial(x.search, nodes, work) for x in trees])
