"""A restriction in which each finishing tank holds one grade at a time.

If a tank's heel and its fill together meet a grade's specs, whatever mix of its old grade the heel
was, then all that it delivers is on spec. That needs no tracking of sources through the tank, and
no products, so the program is several times smaller and its points are true schedules.
"""

import numpy as np

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve.finishing_tanks import feeds_of, is_finishing, untracked
from blendcore.solve.heuristics.grades import Grades, choose_outlets, grades_of, in_service
from blendcore.solve.linear.extension import Extension


class Graded:
    """The grades of a plant's finishing tanks, from which restrictions are made."""

    def __init__(self, plant: PlantArrays, model: Matrix) -> None:
        self._plant, self._model = plant, model
        tanks = np.flatnonzero(is_finishing(plant)) if "sent" in model.columns else ()
        self._tanks = {int(tank): _Tank(plant, model, int(tank)) for tank in tanks}
        self._grades = {n: grades_of(plant, model, n, tank.fed) for n, tank in self._tanks.items()}

    def in_fixed_service(self, random: np.random.Generator | None = None) -> Matrix:
        """Each tank makes one product, which gives the smallest model."""
        outlets = choose_outlets(self._plant, self._grades, random)
        return self._with(
            self._grades | {n: in_service(self._grades[n], outlet) for n, outlet in outlets.items()}
        )

    def in_any_service(self) -> Matrix:
        return self._with(self._grades)

    def _with(self, grades: dict[int, Grades]) -> Matrix:
        """The model with more columns. Those that track sources in these tanks are held at 0."""
        if not grades:
            return self._model
        extension = untracked(self._plant, self._model)
        for number, tank in self._tanks.items():
            tank.add(extension, grades[number])
        return extension.finish()


class _Tank:
    """Arrays of columns have NONE where there is no column. Amounts are in units of `size`."""

    def __init__(self, plant: PlantArrays, model: Matrix, tank: int) -> None:
        self.plant, self.model, self.tank = plant, model, tank
        self.outlets, self.running = np.flatnonzero(plant.origin == tank), plant.is_running[tank]
        self.feeds, self.shares = feeds_of(plant, model, tank)
        self.fed = (self.shares * (model.high[self.feeds] > 0)).any(axis=(1, 2))
        passing = model.amounts(model.high, "flow")[self.outlets].sum(axis=0) * self.running
        self.most = model.amounts(model.high, "level")[tank] + passing
        self.size = max(self.most.max(), plant.opening[tank]) or 1.0

    def add(self, new: Extension, grades: Grades) -> None:
        """Most periods begin and end with one known grade, and need no columns of their own."""
        was_held = np.c_[np.arange(len(grades.held)) == 0, grades.held[:, :-1]]
        steady = (grades.held == was_held).all(axis=0) & (was_held.sum(axis=0) == 1)
        steady &= ~was_held[0]
        self._price_sources(new)
        self._keep_grade(new, grades, steady)
        self._change_grade(new, grades, was_held, ~steady)

    def _price_sources(self, new: Extension) -> None:
        """What a source earns on delivery is counted when it enters. It is only a guide."""
        price = self.plant.source_price[:, self.plant.destination[self.outlets]]
        if price.any():
            earned = self.shares[..., 0].T @ price.mean(axis=1)
            new.earn(self.feeds, earned * self.model.unit[self.feeds] / self.model.money)

    def _keep_grade(self, new: Extension, grades: Grades, when: np.ndarray) -> None:
        """Each fill meets the grade's specs by itself."""
        excess = np.einsum("kr,rft->fkt", grades.specs, self.shares)  # the same in all periods
        asked = (grades.defines.T @ grades.held) & when
        new.at_most((self.feeds[:, None], excess, self.size), where=asked)
        served = (grades.serves & grades.held[:, None]).any(axis=0)
        for name in ("flow", "in_use"):
            new.close(self.model.columns[name][self.outlets][when & ~served])

    def _change_grade(
        self, new: Extension, grades: Grades, was_held: np.ndarray, when: np.ndarray
    ) -> None:
        """The heel of any grade and a fill make the stock of the next one."""
        size, columns = self.size, self.model.columns
        held, was_held = grades.held & when, was_held & when
        opening = np.arange(len(held))[:, None] == 0
        fill = new.columns(self.fed[:, None, None] & held & ~opening)  # (source, grade, period)
        heel = new.columns(was_held[:, None] & held & (opening[:, None] | ~opening))  # (from, to)
        drawn = held if self.running else was_held
        draw = new.columns(grades.serves & drawn[:, None])  # (grade, outlet, period)
        fresh = (self.feeds[:, None], -self.shares.swapaxes(0, 1), size)
        new.equal((fill.swapaxes(0, 1), 1.0), fresh, where=self.fed[:, None] & when)
        flow, in_use = (columns[name][self.outlets] for name in ("flow", "in_use"))
        new.equal((draw, 1.0), (flow, -1.0, size), where=np.broadcast_to(when, flow.shape))
        new.at_most(
            (fill[:, None], grades.specs.T[..., None, None]),
            (heel[:, None], grades.worst[..., None, None]),
            where=grades.defines.T[..., None] & held,
        )

        out, into = draw.swapaxes(0, 1), heel.swapaxes(0, 1)
        late, early = (out, out[:0]) if self.running else (out[:0], out)
        left = [(_before(fill), -1.0), (_before(heel), -1.0), (_before(late), 1.0)]
        new.equal((into, 1.0), (early, 1.0), *left, where=was_held & np.r_[False, when[:-1]])

        several = held.sum(axis=0) > 1
        holds = new.columns(held & several, binary=True)
        new.equal((holds, 1.0), where=several, value=1.0)
        new.at_most((fill, 1.0), (heel, 1.0), (holds, -self.most / size), where=held & several)
        least = self.plant.min_level[self.tank] / size
        new.at_most((holds, least), (fill, -1.0), (heel, -1.0), where=held & several & (least > 0))
        serving = holds if self.running else _before(holds)
        new.at_most(
            (in_use, 1.0),
            (serving[:, None], -1.0 * grades.serves),
            where=(serving != NONE).any(axis=0)
            & (self.model.low[in_use] < self.model.high[in_use]),
        )
        # After a steady period, and in the first, the whole stock has one grade.
        level = _before(columns["level"][self.tank])
        known = self.plant.opening[self.tank] / size * (level == NONE)
        where = was_held & ~np.r_[False, when[:-1]]
        new.equal((into, 1.0), (early, 1.0), (level, -1.0, size), where=where, value=known)


def _before(columns: np.ndarray) -> np.ndarray:
    return np.concatenate([np.full_like(columns[..., :1], NONE), columns[..., :-1]], axis=-1)
