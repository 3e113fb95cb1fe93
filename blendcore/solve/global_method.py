"""The global method: find schedules and lower the bound by turns, until they meet."""

import math
import time

from blendcore.solve import tuning
from blendcore.solve.branching.prover import Prover
from blendcore.solve.heuristics.finder import Finder
from blendcore.solve.heuristics.goals import Incumbent
from blendcore.solve.processes.channel import PRECISION, Channel
from blendcore.solve.processes.messages import Hint, Role
from blendcore.solve.search_state import SearchState


class _Pace:
    """How fast the prover has lately closed the gap."""

    def __init__(self) -> None:
        self._gain, self._work = 0.0, 1e-9

    def note(self, gain: float, work: float) -> None:
        fade = math.exp(-work / tuning.PACE_MEMORY)
        self._gain = fade * self._gain + (gain if math.isfinite(gain) else 0.0)
        self._work = fade * self._work + work

    @property
    def rate(self) -> float:
        return self._gain / self._work


class Turns:
    """Shares one core between the finder and the prover."""

    def __init__(self, state: SearchState) -> None:
        self.state, self.incumbent = state, Incumbent(state)
        self.finder, self.prover = Finder(state, self.incumbent), Prover(state, self.incumbent)
        self._proving = _Pace()
        self._credit = 0.0  # the work that the prover may spend
        self._owed = 0.0  # the seconds for which a finder will lend its core

    @property
    def bound(self) -> float:
        return min(self.finder.tracked.root_bound, self.prover.bound)

    @property
    def _head_start(self) -> float:
        """A large plant's first schedule comes before its first bound."""
        return tuning.HEAD_START * (self.state.is_large and self.incumbent.plan is None)

    @property
    def only_schedules_help(self) -> bool:
        """On a large tank farm the first bounds are good, and the tree is slow to better them."""
        return self.state.is_large and self.finder.plans.by_grade and self.prover.has_first_bounds

    def lead(self) -> None:
        """A turn of the one process that proves. It joins the finders as far as its tree stalls."""
        if self.only_schedules_help and self.incumbent.plan is not None:
            self.take()
        elif self.prover.nodes < tuning.PROVER_TRIAL or self.state.channel.cores_lent:
            self.prove()
        else:
            least, hoped = tuning.LEAD_SHARE
            in_vain = 1 + self.finder.near.idle / tuning.LEAD_IDLE
            self._share_out(least + hoped * self._promise**2 * in_vain)

    def follow(self) -> None:
        """A turn of a process that finds schedules. Once it is idle, it lends its core as far as
        the bound is moving."""
        channel, start = self.state.channel, time.monotonic()
        if self._owed >= tuning.LOAN_SECONDS:
            self._owed -= tuning.LOAN_SECONDS
            channel.lend(tuning.LOAN_SECONDS)
            return
        self.finder.step()
        lends = channel.task.seed <= channel.task.lenders and not self.state.is_large
        if lends and channel.best and channel.hint:
            share = channel.hint.promise**2 * min(self.finder.near.idle / tuning.LENDING_IDLE, 1)
            self._owed += min(share, tuning.MOST_LENT_SHARE) * (time.monotonic() - start)

    def take(self) -> None:
        self._share_out(self._provers_share())

    def _share_out(self, share: float) -> None:
        """The prover gets `share` times the finder's work."""
        before = self.state.work.spent
        if self._credit >= self.prover.next_work + self._head_start and not self.prover.finished:
            self.prove()
            self._credit -= self.state.work.spent - before
        else:
            self.finder.step()
            self._credit += (self.state.work.spent - before) * share

    def prove(self) -> None:
        bound, before, begun = self.bound, self.state.work.spent, self.prover.nodes > 0
        self.prover.step()
        if begun:
            self._proving.note(bound - self.bound, self.state.work.spent - before)
        if (tree := self.prover.tree) and tree.point is not None:
            self.finder.near.model = self.prover.model
            self.state.channel.suggest(Hint(tree.point, tree.whole, self._promise))

    def _provers_share(self) -> float:
        """Little until there is a schedule. Then more the longer the finder has been idle, as far
        as the bound is moving."""
        if self.incumbent.plan is None:
            return 0.25 + self.finder.near.idle / tuning.PATIENCE / 4
        if self.only_schedules_help:
            return tuning.FARM_SHARE
        share = min(
            0.5 + (self.finder.near.idle / tuning.IDLE_SEARCHES) ** 2, tuning.MOST_PROVER_SHARE
        )
        if self.prover.nodes < tuning.PROVER_TRIAL:
            return share
        return min(share, 0.3 + self._promise)

    @property
    def _promise(self) -> float:
        """The pace of the bound, where 1 is what an idle finder is hoped to gain."""
        if self.incumbent.plan is None:
            return 1.0
        gap = max(self.bound - self.incumbent.profit, PRECISION)
        return self._proving.rate / (tuning.HOPE * gap)


def run_global(channel: Channel) -> bool:
    turns = Turns(SearchState(channel))
    step = {Role.BOUND: turns.lead, Role.SCHEDULES: turns.follow}.get(channel.task.role, turns.take)
    while channel.remaining and turns.bound > channel.target and not turns.prover.finished:
        bound = turns.bound
        step()
        if turns.bound < bound and not turns.prover.tree:  # the next step may take long
            channel.prove(turns.bound, 0)
        channel.prove_on_the_way(turns.bound, turns.prover.nodes)
    channel.prove(turns.bound, turns.prover.nodes)
    rounding = 10 * PRECISION * max(abs(channel.profit), 1)  # what is left when a gap of 0 is asked
    return channel.closed or (turns.prover.finished and channel.bound <= channel.profit + rounding)
