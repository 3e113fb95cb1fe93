"""Spare room: a wide range of which no best schedule needs more than a small part.

Call a direction *wide* if a variable can go further than some threshold in it. Wide variables
that share rows form a *route*. What a schedule moves along a route is paths, which serve the rest
of the plant, and cycles, which do not. If no cycle earns, all cycles can be taken out at no loss,
and the paths carry no more than the route's rows can ask for.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.algebra.safe_bounds import EPSILON, usable
from blendcore.errors import InputError, Problem
from blendcore.model.limits.moves import figures, lower_median, margins, maximise, moves
from blendcore.model.limits.propagation import Box, Propagator, least_figure

STEP = 8.0  # a threshold is tried wherever the next figure is so many times larger
SPARE = 2.0  # a proved cap is this many times the need, which leaves room for rounding to steps
ALONE = 1e-7  # of the least figure: a route that is asked for less has no mix to spoil
UNSAFE, ASSUMED = 1e4, 1e2  # with no proof, a range beyond the first multiple is cut to the second


class UnlimitedProfit(InputError):
    """`route` says, by family, which variables grow without end."""

    def __init__(self, route: dict[str, np.ndarray]) -> None:
        what = "nothing limits a route that earns, so the profit is unlimited. Give it a limit."
        super().__init__(Problem("The plant", what))
        self.route = route


def cut_spare_room(
    model: Matrix, box: Box, propagator: Propagator, mixed: np.ndarray, assume: bool
) -> tuple[Box, np.ndarray]:
    """Cap the routes for which the argument holds, and with `assume` the others that are too wide
    to be solved. Then every range is finite, unless the profit is unlimited.

    Also marks the columns whose ranges rest on a cap without a proof.
    """
    threshold, last, assumed = -1.0, False, np.zeros(len(model.low), bool)
    moved, least = moves(model, box), least_figure(model)
    while not last:
        sizes = np.r_[0.0, figures(moved)]
        gaps = sizes[:-1][(sizes[1:] > STEP * sizes[:-1]) & (sizes[:-1] > threshold)]
        last = np.isinf(sizes[-1]) and gaps.size <= 1
        if not gaps.size and not last:
            break
        threshold = gaps[0] if gaps.size else sizes[-2]
        cap, proved = _Routes(moved, threshold, mixed, assume).caps(least, last)
        if np.isfinite(cap).any():
            cap += 4 * EPSILON * abs(moved.origin)
            low, high = moved.origin - cap, moved.origin + cap
            old, box = box, Box(np.maximum(box.low, low), np.minimum(box.high, high))
            box = propagator.tighten(box)
            assumed |= (not proved) & (box.high < old.high)
            moved = moves(model, box)
    return box, assumed


class _Routes:
    def __init__(self, moved: Matrix, threshold: float, mixed: np.ndarray, assume: bool) -> None:
        self.moved, self.mixed, self.assume = moved, mixed, assume
        stated = np.isin(np.arange(len(moved.row_low)), moved.network_rows)
        counted = ~moved.binary & (assume | (stated @ abs(moved.rows) > 0))
        self.up, self.down = (counted & (x > threshold) for x in (moved.high, -moved.low))
        self.wide = wide = self.up | self.down
        self.equal = (moved.row_low == moved.row_high) & (moved.unless == NONE)
        plus, minus = moved.rows.maximum(0), -moved.rows.minimum(0)
        rises = plus @ self.up + minus @ self.down > 0
        falls = plus @ self.down + minus @ self.up > 0

        # What the other directions can leave for the wide ones to make up, on each side of a row.
        up, down = np.where(self.up, 0.0, moved.high), np.where(self.down, 0.0, -moved.low)
        up, down = np.where(counted | moved.binary, [up, down], 0.0)
        self.short = moved.row_low + plus @ down + minus @ up
        self.over = plus @ up + minus @ down - moved.row_high
        # A side that the wide directions only push against gains when cycles are taken out.
        lifts = np.isfinite(moved.row_low) & rises
        lowers = np.isfinite(moved.row_high) & falls
        self.linking = np.where(self.equal, rises | falls, lifts | lowers)
        self.linking &= (np.diff(moved.rows.indptr) > 1) | (moved.unless != NONE)  # or is a bound
        self.both_ways = self.linking & ~self.equal & rises & falls
        on_levels = abs(moved.rows[:, moved.columns["level"].ravel()]).sum(axis=1) > 0
        self.linking &= stated | assume & (self.equal | ~on_levels)  # the rest follow from these

        self.part = sparse.coo_array(moved.rows * self.linking[:, None] * wide)
        self.part.eliminate_zeros()
        height, width = self.part.shape
        links = (np.ones(self.part.nnz), (self.part.row + width, self.part.col))
        graph = sparse.coo_array(links, shape=(width + height,) * 2)
        self.count, labels = connected_components(graph, directed=False)
        self.route, self.route_of_row = labels[:width], labels[width:]

    def caps(self, least: float, last: bool) -> tuple[np.ndarray, bool]:
        """How far each variable need go from rest, and whether all of that is proved.

        No need counts as less than the plant's `least` figure, as it may be mere rounding. In the
        `last` round, only what has no limit at all is wide.
        """
        need, room = self._need(), np.zeros(self.count)
        np.maximum.at(room, self.route, np.maximum(self.moved.high, -self.moved.low))
        proved = self._is_network() | (need <= ALONE * least)
        need = np.where(need > 0, np.maximum(need, least), 0.0)
        chosen = np.where(proved, room > STEP * need, self.assume & (room > UNSAFE * need))
        chosen &= self._any(self.wide)
        if chosen.any():
            chosen &= ~self._earns(chosen, last and self.assume)
        cap = need * np.where(proved, SPARE, ASSUMED)
        caps = np.where(self.wide & chosen[self.route], cap[self.route], np.inf)
        return caps, bool(proved[chosen].all())

    def _any(self, columns: np.ndarray) -> np.ndarray:
        return np.bincount(self.route[columns], minlength=self.count) > 0

    def _need(self) -> np.ndarray:
        weakest = np.full(len(self.linking), np.inf)
        np.minimum.at(weakest, self.part.row, abs(self.part.data))
        rows = np.isfinite(weakest)
        asked = np.maximum(self.short, self.over)[rows].clip(0) / weakest[rows]
        return np.bincount(self.route_of_row[rows], asked, self.count)

    def _is_network(self) -> np.ndarray:
        """Whether each variable of a route takes from one balance at most, gives to one, and
        changes no mix."""
        part, width = self.part, len(self.wide)
        balance = self.equal[part.row]
        odd = self.mixed.copy()
        odd[part.col[np.where(balance, abs(part.data) != 1, self.both_ways[part.row])]] = True
        for sign in (1, -1):
            odd |= np.bincount(part.col[balance & (part.data == sign)], minlength=width) > 1
        return ~self._any(odd & self.wide)

    def _earns(self, chosen: np.ndarray, is_fatal: bool) -> np.ndarray:
        """The routes that may have a cycle which earns. For the others, the multipliers of one
        linear program show that no wide direction gains."""
        moved, columns = self.moved, np.flatnonzero(self.wide & chosen[self.route])
        rows = self.linking & chosen[self.route_of_row] & (moved.unless == NONE)
        rows = np.flatnonzero(rows & (self.equal | self.both_ways))
        if not moved.profit[columns].any():
            return np.zeros(self.count, bool)
        typical = lower_median(abs(moved.profit[columns]))
        cycles = replace(
            moved,
            rows=moved.rows[rows][:, columns],
            row_low=np.where(np.isfinite(moved.row_low[rows]), 0.0, -np.inf),
            row_high=np.where(np.isfinite(moved.row_high[rows]), 0.0, np.inf),
            low=-1.0 * self.down[columns],
            high=1.0 * self.up[columns],
            profit=moved.profit[columns] / typical,
        )
        found = maximise(cycles)
        if found is None:
            return chosen & (not is_fatal)
        margin = margins(cycles, usable(cycles, found.duals), 1.0)
        gains = columns[(margin * cycles.high > 0) | (margin * cycles.low > 0)]
        earns = np.bincount(self.route[gains], minlength=self.count) > 0
        if is_fatal and earns.any():
            used = columns[(abs(found.point) > 1e-9) & (self.route[columns] == earns.argmax())]
            raise UnlimitedProfit({name: np.isin(x, used) for name, x in moved.columns.items()})
        return earns
