"""A schedule in multiples of a step, near a given one, on the same connections or fewer.

The model's linear rules hold exactly, and its checks are linearised. Where the true mixes then
miss a check, that check is given more room and linearised again.
"""

import time
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.instance.plant import Instance
from blendcore.model.plant_arrays import PlantArrays
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.linear import highs
from blendcore.solve.linear.successive import Rules
from blendcore.solve.linear.tangent import ON_SPEC, Tangent
from blendcore.solve.linear.work_count import WorkCount
from blendcore.solve.points import point_of, schedule_at

REACHES = (3, 30, np.inf)  # how many steps a transfer may move, tried in turn
ATTEMPTS = 12  # linearisations for each reach
GAP = 0.005  # of the largest margin on a step, for each transfer: less is not worth the wait
NODES = 300
WHOLE = 1e-6  # of a step
OFF_STEP = 2.0  # the cost of being a whole step off, in multiples of the largest margin on it


@dataclass(frozen=True, eq=False)
class Rounded:
    """A schedule that holds. `off_step` (arc, period) marks transfers that could not be rounded,
    such as those that must empty a tank or deliver an exact order."""

    schedule: Schedule
    off_step: np.ndarray


def round_schedule(
    instance: Instance,
    plant: PlantArrays,
    model: Matrix,
    schedule: Schedule,
    step: float,
    seconds: float,
) -> Rounded:
    """`schedule` must hold. It comes back as it is if no rounding is found in the time."""
    steps = schedule.flow / step
    unrounded = Rounded(schedule, np.abs(steps - steps.round()) > WHOLE)
    if not unrounded.off_step.any():
        return unrounded
    start = point_of(model, schedule, replay(instance, schedule))
    search = _Rounding(instance, plant, model, start, step, time.monotonic() + seconds)
    for reach, strict in [*((reach, True) for reach in REACHES), (REACHES[0], False)]:
        if found := search.within(reach, strict):
            return found
    return unrounded


class _Rounding:
    """The program's columns are the model's, then for each transfer its steps, and how far it
    lies above and below them."""

    def __init__(
        self,
        instance: Instance,
        plant: PlantArrays,
        model: Matrix,
        start: np.ndarray,
        step: float,
        end: float,
    ) -> None:
        self.instance, self.plant, self.model, self.step, self.end = (
            instance,
            plant,
            model,
            step,
            end,
        )
        self.rules = rules = Rules(plant, model, WorkCount())
        moves = plant.moves(model, start)
        open_ = moves[: len(plant.origin)] > 0
        self.pattern, self.columns = rules.pattern(open_)
        self.start = moves[self.pattern.move, self.pattern.period]
        self.transfers = np.flatnonzero(self.pattern.move < len(plant.origin))
        unit = model.unit[self.columns]
        self.stake = step * (np.abs(rules.profit[self.columns] / unit).max() or 1 / unit.max())
        self.high = np.where(rules.matters | model.binary, model.high, model.low)
        for name in ("flow", "in_use"):
            closed = model.columns[name][~open_]
            self.high[closed] = model.low[closed]

    def within(self, reach: float, strict: bool) -> Rounded | None:
        amounts, room = self.start, np.zeros(len(self.pattern.check))
        tangent = self.pattern.at(amounts)
        for attempt in range(ATTEMPTS):
            x = self._solve(self._program(amounts, tangent, room, reach, strict))
            if x is None:
                return None
            width, count = len(self.model.low), len(self.transfers)
            amounts = x[self.columns] * self.model.unit[self.columns]
            whole = x[width : width + count].round() * self.step
            off = np.abs(amounts[self.transfers] - whole) > (
                np.inf if strict else WHOLE * self.step
            )
            amounts[self.transfers] = np.where(off, amounts[self.transfers], whole.round(12))
            tangent = self.pattern.at(amounts)
            if tangent.on_spec:
                return self._checked(x[:width], amounts, off)
            room += np.where(tangent.miss > ON_SPEC, tangent.beyond * 1.5**attempt, 0)
        return None

    def _checked(self, point: np.ndarray, amounts: np.ndarray, off: np.ndarray) -> Rounded | None:
        """Purchases and withdrawals are left to the replay, which fits them to the exact flows."""
        arcs, marks = len(self.plant.origin), np.zeros(len(amounts))
        marks[self.transfers] = off
        served = schedule_at(self.model, point).served
        schedule = Schedule(self.pattern.spread(amounts)[:arcs], served=served)
        outcome = replay(self.instance, schedule)
        if not outcome.holds:
            return None
        schedule = replace(
            schedule, purchase=outcome.purchase.values, withdrawal=outcome.withdrawal.values
        )
        return Rounded(schedule, self.pattern.spread(marks)[:arcs] > 0)

    def _program(
        self, amounts: np.ndarray, at: Tangent, room: np.ndarray, reach: float, strict: bool
    ) -> Matrix:
        model, size, count = self.model, self.pattern.size, len(self.transfers)
        width, unit, each = len(model.low), model.unit[self.columns], sparse.eye_array(count)
        picks = sparse.eye_array(width, format="csr")[self.columns]
        checks = sparse.csr_array(at.slope_in(unit, size)) @ picks
        in_steps = sparse.diags_array(unit[self.transfers] / self.step) @ picks[self.transfers]
        blocks = [
            [self.rules.rows, None, None, None],
            [checks, None, None, None],
            [in_steps, -each, -each, each],
        ]
        near, most = (
            self.start[self.transfers] / self.step,
            (self.high[self.columns] * unit)[self.transfers],
        )
        stray = np.tile(np.full(count, 0.0 if strict else 0.5), 2)
        profit = self.rules.profit.copy()
        profit[self.columns] += at.sales_slope * unit / model.money
        return replace(
            model,
            rows=sparse.block_array(blocks, format="csr"),
            row_low=np.r_[
                model.row_low[model.network_rows], np.full(len(size), -np.inf), np.zeros(count)
            ],
            row_high=np.r_[
                model.row_high[model.network_rows],
                (at.slope @ amounts - at.beyond - room) / size,
                np.zeros(count),
            ],
            low=np.r_[model.low, np.ceil(near - reach).clip(0), 0 * stray],
            high=np.r_[
                self.high, np.minimum(np.floor(near + reach), np.ceil(most / self.step)), stray
            ],
            profit=np.r_[profit, np.zeros(count), np.full(2 * count, -OFF_STEP * self.stake)],
            binary=np.r_[model.binary, np.ones(count, bool), np.zeros(2 * count, bool)],
        )

    def _solve(self, program: Matrix) -> np.ndarray | None:
        """A third of the time left may go on one program, so that there is time to correct it."""
        left = self.end - time.monotonic()
        if left <= 0:
            return None
        solver = highs.load(
            program,
            mip_rel_gap=0.0,
            mip_abs_gap=GAP * self.stake * len(self.transfers),
            mip_max_nodes=NODES,
            time_limit=left / 3,
            mip_feasibility_tolerance=1e-8,
        )
        solver.run()
        return highs.solution(solver) if solver.getInfo().primal_solution_status == 2 else None
