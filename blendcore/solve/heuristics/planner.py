"""Plan the binaries of a draft's model: forward through time, and then window by window."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.solve import tuning
from blendcore.solve.heuristics.dive import EAGER, THRIFTY, Dive, Style
from blendcore.solve.heuristics.inlets import plain_inlets, with_inlets, without_inlets
from blendcore.solve.heuristics.windows import Windows
from blendcore.solve.linear import highs
from blendcore.solve.search_state import SearchState


class Planner:
    """`point` is the best point so far of the model without its plain inlets' binaries, and
    `faults` gives what a point spills or misses in each period."""

    def __init__(
        self,
        state: SearchState,
        model: Matrix,
        faults: Callable[[np.ndarray], np.ndarray],
        random: np.random.Generator,
        inlets_last: bool = True,
    ) -> None:
        self._state, self._whole, self._faults, self._random = state, model, faults, random
        self._plain = plain_inlets(state.plant, model) & inlets_last
        self._windows = Windows(without_inlets(state.plant, model, self._plain))
        self._model, self._period = self._windows.model, self._windows.model.period
        self.point: np.ndarray | None = None
        self.idle = 0.0  # how often the horizon has been gone over since the last gain
        self._size, self._ceiling = 1.0, -np.inf  # of the profit; the relaxation's, once known
        self._tried = np.zeros(state.plant.periods)  # each period's searches since it changed

    @property
    def value(self) -> float:
        return -np.inf if self.point is None else float(self._model.profit @ self.point)

    @property
    def has_faults(self) -> bool:
        return self.point is None or bool(self._faults(self.point).any())

    def completed(self) -> np.ndarray | None:
        """The best point with its inlets chosen."""
        if self.point is None or not self._plain.any():
            return self.point
        return with_inlets(self._state, self._whole, self._plain, self.point)

    def construct(self, style: Style, foresight: int = 0) -> Iterator[None]:
        """Go through the horizon once, pausing after each step. A dead end goes back, and looks
        further ahead until it is passed. `foresight` adds whole periods to every step."""
        state, model, period = self._state, self._model, self._period
        periods, prices = state.plant.periods, self._prices()
        path, setbacks, trouble = [(0, model.low)], 0, -1
        while prices is not None and (start := path[-1][0]) < periods:
            wider = foresight + setbacks * (start <= trouble)
            until = start + tuning.WHOLE_PERIODS + wider
            free = (period >= start - tuning.ADJUSTABLE_PERIODS * ~model.binary) | (period == NONE)
            end = until + tuning.RELAXED_PERIODS + wider
            part = self._windows.ahead(path[-1][1], free, end, prices)
            if (point := self._step(part, start, until, style)) is not None:
                path.append((start + tuning.KEPT_PERIODS if until < periods else periods, point))
            elif (setbacks := setbacks + 1) <= tuning.SETBACKS and state.channel.remaining:
                trouble = max(trouble, start)
                del path[max(len(path) - setbacks, 1) :]
            else:
                return
            yield
        if prices is not None:
            self._keep(path[-1][1])

    def follow(self, schedule: np.ndarray) -> None:
        """Start from a point of the plant's model, with no connection but those that it uses."""
        in_use, high = self._model.columns["in_use"], self._model.high.copy()
        unused = in_use[schedule[in_use] < 0.5]
        high[unused] = self._model.low[unused]
        self._size = max(abs(self._state.model.profit @ schedule), 1.0)
        self._keep(self._dive(replace(self._model, high=high), self._period, EAGER, -np.inf, 1))

    def dive_at_once(self, style: Style) -> None:
        """Decide the whole horizon in one dive, the surest binaries first."""
        self._keep(self._dive(self._model, np.zeros(len(self._period)), style, self.value, 1))

    def improve(self) -> bool:
        """Decide the binaries of a few periods afresh. Returns whether that gained much."""
        assert self.point is not None
        model, period, random = self._model, self._period, self._random
        far_off = not self.has_faults and self._ceiling - self.value > tuning.FAR_OFF * self._size
        width = int(random.integers(*tuning.WINDOW_PERIODS) + tuning.WIDENING * self.idle)
        width += tuning.WIDENING * bool(far_off)
        first = self._focus(width) - width // 2
        inside = (period >= first) & (period < first + width)
        near = abs(period - first - (width - 1) / 2) < width / 2 + tuning.MARGIN_PERIODS
        part = self._windows.around(
            self.point, np.where(model.binary, inside, near | (period == NONE))
        )
        eager = random.random() < (0.5 if self.has_faults or far_off else tuning.EAGER_SHARE)
        rank = period * (random.random() < tuning.IN_TIME_ORDER)
        solves = tuning.WINDOW_SOLVES * (1 + self.idle)
        found = self._dive(part, rank, EAGER if eager else THRIFTY, self.value, solves)
        before = self.value
        self._keep(found)
        if self.value - before <= max(tuning.PROGRESS * (self._ceiling - before), 0):
            self._tried[max(first, 0) : first + width] += 1
            self.idle += (1 + far_off) * width / max(len(self._tried), 2 * tuning.WINDOW_PERIODS[1])
            return False
        self._tried[max(first, 0) : first + width] = 0.5
        self.idle = 0.0
        return True

    def _focus(self, width: int) -> int:
        """A period shortly before a fault; or else one of those that were least searched."""
        assert self.point is not None
        faults, random = self._faults(self.point), self._random
        if faults.any():
            fault = random.choice(len(faults), p=faults / faults.sum())
            return max(int(fault - random.integers(0, width // 2 + 1 + 2 * int(self.idle))), 0)
        return int((self._tried + random.random(len(self._tried))).argmin())

    def _prices(self) -> np.ndarray | None:
        lp = highs.load(self._model, integer=False, solver="ipm", run_crossover="choose")
        highs.set_options(lp, ipm_optimality_tolerance=tuning.PRICE_TOLERANCE)
        if not highs.run_counted(lp, self._state.work, self._state.channel.remaining):
            return None
        self._ceiling = lp.getObjectiveValue()
        self._size = max(abs(self._ceiling), 1.0)
        return np.array(lp.getSolution().row_dual)

    def _step(self, part: Matrix, start: int, until: int, style: Style) -> np.ndarray | None:
        """Where one style leaves a fault, the other gets a try."""
        rank = np.where(self._period < until, self._period, np.inf)
        point = self._dive(part, rank, style, -np.inf, 1)
        if point is not None and self._faults(point)[start:until].any():
            other, value = EAGER if style is THRIFTY else THRIFTY, float(part.profit @ point)
            better = self._dive(part, rank, other, value, tuning.WINDOW_SOLVES)
            point = point if better is None else better
        return point

    def _dive(
        self, model: Matrix, rank: np.ndarray, style: Style, value: float, solves: float
    ) -> np.ndarray | None:
        stake = self._size / self._state.plant.periods
        dive = Dive(self._state, model, rank, style, stake, value)
        dive.find(solves)
        return dive.point

    def _keep(self, point: np.ndarray | None) -> None:
        if point is not None:
            self.point = np.where(self._model.binary, point.round(), point)
