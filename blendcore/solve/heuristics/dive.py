"""Make binaries whole in the order of time, trying both sides where a choice costs something."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.solve import tuning
from blendcore.solve.branching.node_lp import NodeLp
from blendcore.solve.search_state import SearchState


@dataclass(frozen=True)
class Style:
    """A binary above `rounds_up` is set to 1 first. The other side is tried as well if that loses
    more than `tolerates`, as a share of what is at stake."""

    rounds_up: float
    tolerates: float


THRIFTY, EAGER = Style(*tuning.THRIFTY), Style(*tuning.EAGER)


@dataclass(frozen=True, eq=False)
class _Node:
    """Until it is solved, a node has its parent's value and basis, and no point."""

    value: float
    low: np.ndarray
    high: np.ndarray
    basis: Any = None
    point: np.ndarray | None = None


class Dive:
    """Binaries of a lower `rank` are decided first; those of an infinite one stay relaxed. Only a
    point that earns more than `value` is sought. `stake` is about a period's profit."""

    def __init__(
        self,
        state: SearchState,
        model: Matrix,
        rank: np.ndarray,
        style: Style,
        stake: float,
        value: float,
    ) -> None:
        self._state, self._lp = state, NodeLp(model, state.splits, state.work, proves=False)
        self._columns = self._lp.part.kept[self._lp.binaries]
        self._rank, self._step = rank[self._columns], tuning.LEAST_GAIN * stake
        self._rounds_up, self._tolerated = style.rounds_up, style.tolerates * stake
        self.value, self.solves, self._dives = value, 0, 0
        self.point: np.ndarray | None = None
        self._waiting = [_Node(np.inf, np.zeros(len(self._rank)), np.ones(len(self._rank)))]

    @property
    def can_go_on(self) -> bool:
        return bool(self._waiting) and self._state.channel.remaining > 0

    def find(self, solves: float) -> None:
        """As `search`; but with no value to beat, go on for longer until there is a point."""
        self.search(solves)
        while self.value == -np.inf and self.solves < tuning.MOST_SOLVES and self.can_go_on:
            self.search(self.solves + 1)

    def search(self, solves: float) -> None:
        """Dive from the best open node, until so many programs have been solved in all.
        With nothing to beat, a dead end mostly goes back to the last choice instead."""
        while self.can_go_on and self.solves < solves:
            self._dives += 1
            values = np.array([node.value for node in self._waiting])
            last = self.value == -np.inf and self._dives % tuning.BACKTRACKS
            node = self._waiting.pop(-1 if last else len(values) - 1 - values[::-1].argmax())
            self._follow(node if node.point is not None else self._solved(node))
            self._waiting = [x for x in self._waiting if x.value > self.value + self._step]

    def _follow(self, node: _Node) -> None:
        while node.point is not None and node.value > self.value + self._step:
            x = node.point[self._columns]
            rank = np.where(np.abs(x - x.round()) > tuning.FRACTIONAL, self._rank, np.inf)
            if rank.min(initial=np.inf) == np.inf:
                self.value, self.point = node.value, node.point
                return
            chosen = int(np.where(rank == rank.min(), x, -1).argmax())
            side = int(x[chosen] > self._rounds_up)
            near, far = self._solved(_child(node, chosen, side)), _child(node, chosen, 1 - side)
            if near.value < node.value - self._tolerated:
                far = self._solved(far)
                near, far = (far, near) if far.value > near.value else (near, far)
            self._waiting.append(far)
            node = near

    def _solved(self, node: _Node) -> _Node:
        lp = self._lp
        self.solves += 1
        if node.basis is not None:
            lp.restore(node.basis)
        lp.set_binaries(node.low, node.high)
        value = lp.solve(self.value + self._step, self._state.channel.remaining)
        if value is None or value == -np.inf:
            return _Node(-np.inf, node.low, node.high)
        return _Node(value, node.low, node.high, lp.save(), lp.point())


def _child(node: _Node, binary: int, side: int) -> _Node:
    low, high = node.low.copy(), node.high.copy()
    low[binary] = high[binary] = side
    return _Node(node.value, low, high, node.basis)
