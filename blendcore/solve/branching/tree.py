"""Branch and bound on the binaries and on the splits, in one tree."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.branching.counts import Count
from blendcore.solve.branching.frontier import Frontier, Node
from blendcore.solve.branching.node_lp import Cut, NodeLp
from blendcore.solve.branching.splits import Factor, Focus, Suspect
from blendcore.solve.heuristics.goals import Goal
from blendcore.solve.search_state import SearchState


@dataclass(frozen=True, slots=True)
class Choice:
    """A branch on a binary, a split or a count. `size` is how far each side moves the point."""

    on: int | Factor | Count
    subject: int
    size: tuple[float, float]


class Tree:
    """A search that can be paused. `point` is the last relaxed point that it saw, and `whole` the
    last whose binaries were whole. Without a `focus` it searches everything, and proves a bound."""

    def __init__(
        self, state: SearchState, model: Matrix, goal: Goal, focus: Focus | None = None
    ) -> None:
        trials = tuning.BRIEF_TRIALS if state.is_large else tuning.THOROUGH_TRIALS
        self.state, self.goal, self.focus = state, goal, focus or Focus(trials=trials)
        self._proves = focus is None
        self._record = state.pseudocosts if self._proves else state.near_pseudocosts
        lean = self._proves and not state.is_large
        self.lp = NodeLp(model, state.splits, state.work, self._proves, lean)
        self._careful = self._proves and state.channel.task.careful
        self.point: np.ndarray | None = None
        self.whole: np.ndarray | None = None
        self._columns = self.lp.part.kept[self.lp.binaries]
        count = len(self._columns)
        self._frontier = Frontier(count)
        self._most_waiting = tuning.WAITING_BYTES / (sum(model.rows.shape) + 2 * count + 5000)
        self._limits: dict[tuple[Count, int], Cut] = {}
        self._next_rounding = 0

    def join(self, other: "Tree") -> None:
        """Work on the open nodes of another tree on the same model, in place of its own."""
        self._frontier, self.lp.baton = other._frontier, other.lp.baton

    @property
    def nodes(self) -> int:
        return self._frontier.visited

    @property
    def bound(self) -> float:
        """No true schedule in the model earns more than both this and the goal's profit."""
        return self._frontier.bound

    @property
    def finished(self) -> bool:
        return self._frontier.open_bound <= self.goal.target

    @property
    def can_go_on(self) -> bool:
        return not self.finished and self.state.channel.remaining > 0

    def search(self, nodes: float, work: float = np.inf) -> None:
        """Visit so many more nodes, or fewer if the tree, the time or this much work ends."""
        end, enough = self.nodes + nodes, self.state.work.spent + work
        while self.nodes < end and self.state.work.spent < enough and self.can_go_on:
            node = self._frontier.take()
            if node.bound > self.goal.target:
                self._visit(node)
            else:
                self._frontier.close(node.bound)

    def _visit(self, node: Node) -> None:
        self._frontier.visited += 1
        cutoff = self.goal.profit
        node, value = self._solve(self._enter(node), cutoff)
        if value is None:
            return self._frontier.close(node.bound)
        if node.origin:
            self._record.learn(*node.origin, self._loss(node.bound, value))
        if value <= self.goal.target:
            return self._frontier.close(value)
        self.point, price = self.lp.solution()
        # A binary that costs more than this to flip is settled.
        room = np.inf if self._careful else value - cutoff + tuning.FRACTIONAL
        node = replace(
            node,
            bound=min(value, node.bound),
            low=node.low | node.high & (-price > room),
            high=node.high & (node.low | (price <= room)),
            basis=self.lp.save(),
        )
        choices = self._fractional(self.point)
        if not choices:
            self.whole = self.point
            if node.depth < self.focus.depth:
                choices = list(
                    map(self._on_split, self.state.splits.suspects(self.point, self.focus))
                )
            self.goal.consider(self.point, value, exact=not choices)
        elif self.nodes >= self._next_rounding and self.focus.rounds:
            self._next_rounding = self.nodes + tuning.ROUNDING_INTERVAL
            self._frontier.stack += [replace(node, origin=None), self._rounded(node, self.point)]
            return None
        elif self._proves and node.depth < tuning.COUNT_DEPTH:
            choices += self._on_counts(self.point)
        if not choices or value <= self.goal.target:
            return self._frontier.close(node.bound)
        return self._branch(node, *self._choose(node, choices))

    def _solve(self, node: Node, cutoff: float) -> tuple[Node, float | None]:
        """The node with the rare rows that it needs, and its value."""
        rounds = 0
        while True:
            seconds, lp = self.state.channel.remaining, self.lp
            value = lp.solve_safely(seconds) if self._careful else lp.solve(cutoff, seconds)
            if value is None or value <= self.goal.target or rounds == tuning.MOST_ROUNDS:
                return node, value
            if (cut := lp.missing()) is None:
                return node, value
            node, rounds = replace(node, cuts=(*node.cuts, cut)), rounds + 1
            lp.set_cuts(node.cuts)

    def _enter(self, node: Node) -> Node:
        self.lp.set_cuts(node.cuts)
        if node.basis is not None:
            self.lp.restore(node.basis)
        self.lp.set_binaries(node.low.astype(float), node.high.astype(float))
        if node.new_cut:
            node = replace(
                node, cuts=(*node.cuts, node.new_cut), new_cut=None, depth=node.depth + 1
            )
            self.lp.set_cuts(node.cuts)
        return node

    def _loss(self, before: float, after: float) -> float:
        return max(min(before - after, before - self.goal.profit, tuning.MOST_LOSS), 0.0)

    def _fractional(self, point: np.ndarray) -> list[Choice]:
        """A fractional fill-or-draw binary counts only where both are under way."""
        plant, columns = self.state.plant, self.state.model.columns
        if "filling" in columns:
            point, in_use = point.copy(), point[columns["in_use"]]
            both = np.minimum(plant.enters @ in_use, plant.leaves @ in_use) > tuning.FRACTIONAL
            point[columns["filling"][~both[plant.blends]]] = 0
        x = point[self._columns]
        open_ = np.flatnonzero(np.abs(x - x.round()) > tuning.FRACTIONAL)
        return [Choice(int(i), self._columns[i], (x[i], 1 - x[i])) for i in open_]

    def _rounded(self, node: Node, point: np.ndarray) -> Node:
        """A guess at all the binaries at once: each tank does what it does most of."""
        plant, model, columns = self.state.plant, self.state.model, self.state.model.columns
        flow, guess = model.amounts(point, "flow"), np.zeros(len(point), bool)
        guessed = np.zeros(len(point), bool)  # other rules' binaries are left to the program
        filling = plant.enters @ flow > plant.leaves @ flow
        either = np.zeros(filling.shape, bool)  # where a tank is either filled or drawn
        if "filling" in columns:
            either[plant.blends] = model.high[columns["filling"]] > 0
        blocked = (filling & either)[plant.origin] | (~filling & either)[plant.destination]
        least = plant.min_flow / 2 + tuning.FRACTIONAL * model.units("flow")
        guess[columns["in_use"]], guessed[columns["in_use"]] = (flow > least) & ~blocked, True
        if "filling" in columns:
            guess[columns["filling"]], guessed[columns["filling"]] = filling[plant.blends], True
        value = guess[self._columns] & node.high | node.low
        low, high = (np.where(guessed[self._columns], value, end) for end in (node.low, node.high))
        return replace(node, low=low, high=high, origin=None)

    def _on_counts(self, point: np.ndarray) -> list[Choice]:
        below, part = np.divmod(self.state.counts @ point, 1)
        open_ = np.flatnonzero(np.minimum(part, 1 - part) > tuning.COUNT_FRACTION)
        counts = [Count(int(i), below[i]) for i in open_]
        return [
            Choice(count, self._record.subject(count), (size, 1 - size))
            for count, size in zip(counts, part[open_], strict=True)
        ]

    def _on_split(self, suspect: Suspect) -> Choice:
        subject = self._record.subject(suspect.factor)
        return Choice(suspect.factor, subject, (suspect.harm, suspect.harm))

    def _choose(self, node: Node, choices: list[Choice]) -> tuple[Choice, np.ndarray]:
        """The branch expected to lower the bound most on both sides. The likeliest of those with
        no record yet are tried first."""
        record, (tried, iterations) = self._record, self.focus.trials
        subjects = np.array([choice.subject for choice in choices])
        expected = record.expected(subjects) * np.array([choice.size for choice in choices])
        likely = np.argsort(-record.merit(subjects, expected), kind="stable")[:tried]
        unknown = likely[record.count[subjects[likely]].min(axis=1) == 0]
        for i, side in itertools.product(unknown if len(choices) > 1 else (), (0, 1)):
            self._enter(self._child(node, choices[i], side))
            value = self.lp.estimate(self.goal.profit, self.state.channel.remaining, iterations)
            expected[i, side] = self._loss(node.bound, value)
            record.learn(side, subjects[i], choices[i].size[side], expected[i, side])
        best = int(record.merit(subjects, expected).argmax())
        return choices[best], expected[best]

    def _child(self, node: Node, choice: Choice, side: int) -> Node:
        origin = (side, choice.subject, choice.size[side])
        if isinstance(choice.on, Factor):
            factor = replace(choice.on, side=2 * side - 1)
            return replace(node, origin=origin, new_cut=self.lp.cut(factor, node.cuts))
        if isinstance(choice.on, Count):
            if (choice.on, side) not in self._limits:
                sign, row = 1 - 2 * side, self.state.counts[[choice.on.index]]
                cut = self.lp.limit(sign * row, sign * (choice.on.below + side))
                self._limits[choice.on, side] = cut
            return replace(node, origin=origin, new_cut=self._limits[choice.on, side])
        low, high = node.low.copy(), node.high.copy()
        low[choice.on] = high[choice.on] = side
        return replace(node, origin=origin, low=low, high=high)

    def _branch(self, node: Node, choice: Choice, expected: np.ndarray) -> None:
        """Follow the more promising side while it stays near the best bound; the other waits."""
        first = int(expected[1] <= expected[0])
        near, far = (self._child(node, choice, side) for side in (first, 1 - first))
        frontier, profit = self._frontier, self.goal.profit
        if frontier.waiting > self._most_waiting:
            frontier.stack += [far, near]
            return
        frontier.put_off(far)
        plunge = tuning.PROVING_PLUNGE if self._proves else tuning.PLUNGE
        if profit == -np.inf or node.bound >= profit + plunge * (frontier.open_bound - profit):
            frontier.stack.append(near)
        else:
            frontier.put_off(near)
