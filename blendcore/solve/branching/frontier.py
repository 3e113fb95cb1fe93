"""The open nodes of a tree, which several threads may share."""

import heapq
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from blendcore.solve.branching.node_lp import Cut


@dataclass(frozen=True, eq=False, slots=True)
class Node:
    """`basis` is the parent's, whose program had `cuts` but not `new_cut`."""

    bound: float
    low: np.ndarray
    high: np.ndarray
    cuts: tuple[Cut, ...] = ()
    new_cut: Cut | None = None
    depth: int = 0  # how many of the cuts are branches
    basis: Any = None
    origin: tuple[int, int, float] | None = None  # the side, subject and size of the last branch


class Frontier:
    """The nodes on the `stack` come first, and then the best of those that wait. A node that is
    being visited is in neither, so the bounds hold only between searches."""

    def __init__(self, binaries: int) -> None:
        self.stack = [Node(np.inf, np.zeros(binaries, bool), np.ones(binaries, bool))]
        self.visited = 0
        self._waiting: list[tuple[float, int, Node]] = []
        self._order = itertools.count()
        self._closed_at = -np.inf

    @property
    def bound(self) -> float:
        return max(self.open_bound, self._closed_at)

    @property
    def open_bound(self) -> float:
        waiting = -self._waiting[0][0] if self._waiting else -np.inf
        return max([waiting, *(node.bound for node in self.stack)])

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def take(self) -> Node:
        return self.stack.pop() if self.stack else heapq.heappop(self._waiting)[2]

    def put_off(self, node: Node) -> None:
        heapq.heappush(self._waiting, (-node.bound, -next(self._order), node))

    def close(self, bound: float) -> None:
        """Leave a node for good. Its bound stays part of the tree's, whatever the reason."""
        self._closed_at = max(self._closed_at, bound)
