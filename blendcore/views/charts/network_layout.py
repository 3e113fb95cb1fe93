"""Where each tank goes in the drawing of the network.

Tanks stand in columns, from supply to demand. Tanks on a cycle share a column. A connection that
skips columns runs in a lane between their tanks, and all those of one origin share the lane.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

import numpy as np
from scipy.sparse.csgraph import connected_components

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance

_MOST_BLEND_COLUMNS = 4
_LANE_HEIGHT = 0.3  # of a tank's row
_SWEEPS = 3

Stop = tuple[str, int]  # a tank in its own column, or its lane in a later one


@dataclass(frozen=True)
class Layout:
    """`row` is measured from the top, in tank rows; `routes` has the stops of each connection."""

    column: dict[str, int]
    row: dict[Stop, float]
    routes: list[list[Stop]]
    columns: int
    rows: float


def lay_out(instance: Instance) -> Layout:
    column = _columns(instance)
    routes = [
        [(a, column[a]), *((a, c) for c in range(column[a] + 1, column[b])), (b, column[b])]
        for a, b in instance.arcs
    ]
    stacks: list[list[Stop]] = [[] for _ in range(max(column.values()) + 1)]
    for stop in dict.fromkeys([*column.items(), *(stop for route in routes for stop in route)]):
        stacks[stop[1]].append(stop)
    heights = {s: 1 if column[s[0]] == s[1] else _LANE_HEIGHT for stack in stacks for s in stack}
    rows = max(sum(heights[stop] for stop in stack) for stack in stacks)
    return Layout(column, _rows(stacks, routes, heights, rows), routes, len(stacks), rows)


def _columns(instance: Instance) -> dict[str, int]:
    depth = _blend_depths(instance)
    deepest = max(depth.values(), default=0) + 1
    wanted = dict.fromkeys(instance.tanks_of(Kind.SUPPLY), -1)
    wanted |= {t: d * min(deepest, _MOST_BLEND_COLUMNS) // deepest for t, d in depth.items()}
    wanted |= dict.fromkeys(instance.tanks_of(Kind.DEMAND), _MOST_BLEND_COLUMNS)
    used = sorted(set(wanted.values()))
    return {tank: used.index(place) for tank, place in wanted.items()}


def _blend_depths(instance: Instance) -> dict[str, int]:
    """The longest chain of blending tanks and headers before each one. A cycle counts as one."""
    mixers = [*instance.tanks_of(Kind.BLEND), *instance.tanks_of(Kind.HEADER)]
    position = {tank: i for i, tank in enumerate(mixers)}
    links = [(position[a], position[b]) for a, b in instance.arcs if {a, b} <= position.keys()]
    if not links:
        return dict.fromkeys(position, 0)
    origin, destination = np.array(links).T
    linked = np.zeros((len(position), len(position)), dtype=bool)
    linked[origin, destination] = True
    count, group = connected_components(linked, connection="strong")
    before, after = group[origin], group[destination]
    depth = np.zeros(count, dtype=int)
    for _ in range(count):
        np.maximum.at(depth, after, depth[before] + (before != after))
    return {tank: int(depth[group[i]]) for tank, i in position.items()}


def _rows(
    stacks: list[list[Stop]], routes: list[list[Stop]], heights: dict[Stop, float], rows: float
) -> dict[Stop, float]:
    """Order each inner column by the mean row of its neighbours, which removes most crossings.

    Supply and demand tanks keep the planner's order, and so do all where that crosses no more.
    """
    links = {(a, b) for route in routes for a, b in pairwise(route) if a[1] != b[1]}
    neighbours = defaultdict(set)
    for a, b in links:
        neighbours[a].add(b)
        neighbours[b].add(a)
    row: dict[Stop, float] = {}

    def place(stack: list[Stop]) -> None:
        sizes = np.array([heights[stop] for stop in stack], dtype=float)
        sizes *= min(rows / sizes.sum(), 1.8)
        middles = (rows - sizes.sum()) / 2 + np.cumsum(sizes) - sizes / 2
        row.update(zip(stack, middles.tolist(), strict=True))

    for stack in stacks:
        place(stack)
    as_listed = dict(row)
    for stack in stacks[1:-1] * _SWEEPS:
        stack.sort(key=lambda s: round(fmean(row[n] for n in neighbours[s] or [s]), 6))
        place(stack)
    return min(as_listed, row, key=lambda order: _crossings(links, order))


def _crossings(links: set[tuple[Stop, Stop]], row: dict[Stop, float]) -> int:
    column, start, end = np.array([(a[1], row[a], row[b]) for a, b in links]).reshape(-1, 3).T
    crossed = (column[:, None] == column) & (start[:, None] < start) & (end[:, None] > end)
    return int(crossed.sum())
