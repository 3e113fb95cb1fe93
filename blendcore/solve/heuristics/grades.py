"""The grades that a finishing tank may hold: sets of mixes that are safe for some of its outlets.

A grade is every mix that meets one set of specs.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve import tuning
from blendcore.solve.finishing_tanks import specs_of
from blendcore.solve.linear import highs

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Grades:
    """One tank's grades. A *spec* is a value for each source, whose mean may not be above 0.

    Grade 0 is the opening mix, which cannot be filled, and grade 1 is any mix at all.
    """

    specs: np.ndarray  # (spec, source)
    defines: np.ndarray  # (grade, spec): whether a fill must meet it
    worst: np.ndarray  # (grade, spec): the most that a mix of the grade can have
    serves: np.ndarray  # (grade, outlet, period)
    held: np.ndarray  # (grade, period): whether the tank may have it once the period's fill is in


def grades_of(plant: PlantArrays, model: Matrix, tank: int, fed: np.ndarray) -> Grades:
    """`fed` marks the sources that can enter the tank."""
    outlets = np.flatnonzero(plant.origin == tank)
    opening = plant.opening_share[:, tank] * (plant.opening[tank] > 0)
    specs, asked = specs_of(plant, outlets, fed | (opening > 0), mixtures=True)
    is_open = model.high[model.columns["in_use"][outlets]] > 0
    all_at_once = (asked & is_open[..., None]).any(axis=0)
    nothing = np.zeros((1, len(specs)), bool)
    defines, worst = [nothing[0]], [specs @ opening]
    candidates = {row.tobytes(): row for row in np.r_[nothing, asked[is_open], all_at_once]}
    for wanted in list(candidates.values())[: tuning.MOST_GRADES]:
        most = _most(specs[:, fed | (opening > 0)], wanted)
        if most is not None and not any(np.allclose(most, known) for known in worst[1:]):
            defines.append(wanted)
            worst.append(most)
    misses = np.array(worst) > _ROUNDING
    serves = is_open & ~np.einsum("gk,atk->gat", misses, asked)
    held = _worth_holding(serves)
    held[0] &= plant.opening[tank] > 0
    return Grades(specs, np.array(defines), np.array(worst), serves, held)


def _most(specs: np.ndarray, wanted: np.ndarray) -> np.ndarray | None:
    """The most of each spec in any mix that meets those wanted, or None if there is no such mix."""
    count, sources = int(wanted.sum()), specs.shape[1]
    if not count:
        return specs.max(axis=1, initial=-np.inf)
    shares = Matrix(
        rows=sparse.csr_array(np.vstack([np.ones(sources), specs[wanted]])),
        row_low=np.r_[1.0, np.full(count, -np.inf)],
        row_high=np.r_[1.0, np.zeros(count)],
        low=np.zeros(sources),
        high=np.ones(sources),
        profit=np.zeros(sources),
        binary=np.zeros(sources, bool),
        columns={},
        network_rows=np.zeros(0, int),
    )
    lp, most = highs.load(shares, presolve="off"), np.zeros(len(specs))
    for k, spec in enumerate(specs):
        lp.changeColsCost(sources, np.arange(sources, dtype=np.int32), spec)
        lp.run()
        if lp.getModelStatus() != highs.Outcome.kOptimal:
            return None
        most[k] = lp.getObjectiveValue()
    return np.where(np.abs(most) > _ROUNDING, most, 0)


def _worth_holding(serves: np.ndarray) -> np.ndarray:
    """A grade is held near a period in which no looser one serves the same outlets. The loosest
    of all serves for the stock that is never drawn."""
    periods = serves.shape[2]
    covers = np.asarray((serves[:, None] >= serves[None]).all(axis=2))  # (grade, other, period)
    looser = np.asarray((serves[:, None] <= serves[None]).all(axis=(2, 3)))
    outdone = (covers[1:] & (looser & ~looser.T)[1:, :, None]).any(axis=0)
    useful = np.asarray(serves.any(axis=1) & ~outdone)
    useful[1, -1] = True
    useful[0] = np.arange(periods) == 0
    near = np.abs(np.arange(periods)[:, None] - np.arange(periods)) <= tuning.GRADE_PERIODS
    held = useful @ near
    held[1] |= ~held[1:].any(axis=0)
    held[0] |= not serves[0].any()
    return held


def in_service(grades: Grades, outlet: int) -> Grades:
    """Only the loosest grades that serve one outlet, each from a little before it is needed."""
    periods = np.arange(grades.held.shape[1])
    serves, breadth = grades.serves[1:, outlet], grades.serves[1:].sum(axis=(1, 2))
    loosest = np.where(serves, breadth[:, None], np.inf).argmin(axis=0)
    needed = serves & (np.arange(len(serves))[:, None] == loosest)
    lead = periods[:, None] - periods
    held = needed @ ((lead <= tuning.GRADE_PERIODS) & (lead >= -tuning.LEFTOVER_PERIODS))
    held[0, -tuning.CLOSING_PERIODS :] = True
    for t in periods[~held.any(axis=0)]:  # while the outlet is shut, the tank keeps what it has
        held[:, t] = held[:, t - 1] if t else held[:, held.any(axis=0).argmax()]
    misses = (grades.defines[1:] & (grades.worst[0] > _ROUNDING)).any(axis=1)
    fit = (held[:, 0] & ~misses)[1:].any()  # the opening mix then needs no grade of its own
    return replace(grades, held=np.vstack([grades.held[0] & ~fit, held]))


def choose_outlets(
    plant: PlantArrays, grades: dict[int, Grades], random: np.random.Generator | None
) -> dict[int, int]:
    """Put each tank in the service of one outlet: among those that its opening stock is fit for,
    the one to the product with the least tankage for its demand."""
    need = plant.demand.sum(axis=1)
    need = np.where(need > 0, need, need.max() or 1.0)
    tankage, chosen, options = np.zeros(len(need)), {}, {}
    for tank, own in grades.items():
        possible, fit = own.serves[1:].any(axis=(0, 2)), own.serves[0].any(axis=1) & own.held[0, 0]
        options[tank] = np.flatnonzero(fit & possible if (fit & possible).any() else possible)
    for tank in sorted(grades, key=lambda tank: len(options[tank])):
        products = plant.destination[plant.origin == tank][options[tank]]
        if products.size:
            cover = (tankage[products] + plant.max_level[tank].max() / 2) / need[products]
            best = int((cover * (random.lognormal(0, 0.7, len(cover)) if random else 1)).argmin())
            tankage[products[best]] += plant.max_level[tank].max()
            chosen[tank] = int(options[tank][best])
    return chosen
