"""Specs, less their margins: on each delivery, on a mixture, or on what leaves a tank."""

from typing import NamedTuple

import numpy as np

from blendcore.instance.phrases import quoted
from blendcore.schedule.arrays import Arrays, once
from blendcore.schedule.checks.qualities import natural, source_values
from blendcore.schedule.faults import Faults, told_apart
from blendcore.schedule.tolerances import (
    spec_allowance,
)
from blendcore.schedule.trial import Trial


class Sampling(NamedTuple):
    """The points at which specs apply: first `arcs`, then the `mixtures` that enter some tanks,
    and then the `outlets` of others. `tanks` says whose specs apply at each point.

    `limits` and `allowance` are over (min or max, quality, point, period).
    """

    arcs: np.ndarray
    mixtures: np.ndarray
    outlets: np.ndarray
    tanks: np.ndarray
    limits: np.ndarray
    allowance: np.ndarray


@once
def sampling(p: Arrays) -> Sampling:
    margin = p.spec_margin[:, None, None]
    limits = np.stack([p.spec_min + margin, p.spec_max - margin])
    limits[abs(limits) < 1e-12 * margin] = 0.0
    allowed = np.zeros(limits.shape)
    for q, sources in enumerate(source_values(p)):
        finite = np.isfinite(limits[:, q])
        allowed[:, q][finite] = spec_allowance(limits[:, q][finite], sources, p.blending(q))
    limited = np.isfinite(limits).any(axis=(0, 1, 3))
    arcs = np.flatnonzero((limited & p.is_demand & ~p.spec_on_mix)[p.destination])
    mixtures = np.flatnonzero(limited & p.is_demand & p.spec_on_mix)
    outlets = np.flatnonzero(limited & (p.is_blend | p.is_header))
    tanks = np.concatenate([p.destination[arcs], mixtures, outlets])
    return Sampling(arcs, mixtures, outlets, tanks, limits[:, :, tanks], allowed[:, :, tanks])


def readings(trial: Trial) -> np.ndarray:
    """Over (quality, point, period), with blend values; NaN where nothing passes."""
    s, a, contents = sampling(trial.p), trial.a, trial.contents
    parts = [contents.streams[:, s.arcs]]
    if s.mixtures.size:
        parts.append(contents.entering[:, s.mixtures])
    if s.outlets.size:
        drawn = (a.outflow > 0) & ~a.drawn_empty
        parts.append(np.where(drawn, contents.leaving, np.nan)[:, s.outlets])
    return natural(trial.p, np.concatenate(parts, axis=1), s.tanks)


def faults(trial: Trial) -> Faults:
    p, s = trial.p, sampling(trial.p)
    if not s.tanks.size:
        return
    values = readings(trial)
    broken = np.stack([s.limits[0] - values, values - s.limits[1]]) > s.allowance
    for side, q, point, t in np.argwhere(broken):
        rule, words = (("min spec", "below the minimum"), ("max spec", "above the maximum"))[side]
        value, limit = told_apart(values[q, point, t], s.limits[side, q, point, t], p.unit[q])
        name, tank = p.qualities[q], s.tanks[point]
        what = f"{quoted(name)} at {value}, {words} of {limit}"
        if p.spec_margin[q] > 0:
            what += " that its safety margin leaves"
        if point < len(s.arcs):
            yield trial.on_arc(s.arcs[point], t, rule, f"delivers {what}", name)
        else:
            verb = "receives a mixture with" if p.is_demand[tank] else "sends"
            yield trial.on_tank(tank, t, rule, f"{verb} {what}", name)
