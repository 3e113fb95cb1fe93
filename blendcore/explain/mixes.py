"""Specs that no mix of the sources within reach can meet, alone or together."""

import numpy as np

from blendcore.explain.figures import figure, joined
from blendcore.explain.routes import Routes
from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import place_text, quoted
from blendcore.rules.mixing import Condition

_MARGIN = 1e-5  # of a limit's own size; ten times what the replay forgives

Conflict = tuple[int, ...]  # conditions, by their position among the plant's


class Mixes:
    """`off_spec` says, over (arc, period), where all that could be delivered misses a limit."""

    def __init__(self, routes: Routes) -> None:
        self._p, self._plant, self._checks = routes.p, routes.plant, routes.arrays.checks
        self._tank_of = routes.arrays.source_tank
        self._within = routes.departure[np.searchsorted(routes.sources, self._tank_of)] >= 0
        self._known: dict[tuple[tuple[int, ...], bytes], Conflict] = {}
        p, conditions = self._p, self._checks.conditions
        self._on = [
            [i for i, c in enumerate(conditions) if arc in c.arcs] for arc in range(len(p.arcs))
        ]
        self.off_spec = np.zeros(routes.open_flow.shape, dtype=bool)
        for arc, t in np.argwhere(self._within.any(axis=0) & p.is_demand[p.destination, None]):
            self.off_spec[arc, t] = bool(self._conflict(np.array([arc]), t))

    def reason(self, arcs: np.ndarray, period: int) -> str:
        """Why these connections into one tank are all off spec, as a clause."""
        conflict = self._conflict(arcs, period)
        if not conflict:
            each = {spec for arc in arcs for spec in self._conflict(np.array([arc]), period)}
            specs = joined([self._limit(spec, period) for spec in sorted(each)], " or ")
            return f"each stream must meet the specs by itself, and each misses the {specs}"
        specs = joined([self._limit(spec, period) for spec in conflict])
        start = f"no mix of the material that can reach it meets the {specs}"
        if len(conflict) > 1:
            return f"{start} together"
        return start + self._best(self._checks.conditions[conflict[0]], arcs, period)

    def _best(self, condition: Condition, arcs: np.ndarray, period: int) -> str:
        """The nearest assay, where each source has just the one that was typed."""
        p, q = self._p, condition.place[0]
        varies = (
            len(set(self._tank_of)) < len(self._tank_of) or np.isfinite(p.arrival_quality).any()
        )
        if (
            FIELDS[condition.field].unit != "quality"
            or varies
            or len(p.blend_value)
            or len(p.order_amount)
        ):
            return ""
        values = p.opening_quality[q, self._tank_of[self._reaching(arcs, period)]]
        best = values.max() if condition.field == "spec_min" else values.min()
        return "" if np.isnan(best) else f" (the best has {figure(best, p.unit[q])})"

    def _limit(self, position: int, period: int) -> str:
        condition, p = self._checks.conditions[position], self._p
        field, limit = FIELDS[condition.field], getattr(p, condition.field)[condition.place][period]
        if field.unit != "quality":
            place = place_text(self._plant, field.dims, condition.place)
            return f"{field.label} of {figure(limit)} of {place}"
        q, side = condition.place[0], "minimum" if field.limit == "min" else "maximum"
        margin = " with its safety margin" * bool(p.spec_margin[q])
        return f"{quoted(p.qualities[q])} {side} of {figure(limit, p.unit[q])}{margin}"

    def _reaching(self, arcs: np.ndarray, period: int) -> np.ndarray:
        return self._within[:, arcs, period].sum(axis=1) > 0

    def _conflict(self, arcs: np.ndarray, period: int) -> Conflict:
        """Limits on the mixture are tried on all that can enter the tank."""
        common = set.intersection(*(set(self._on[arc]) for arc in arcs))
        entering = np.flatnonzero(self._p.destination == self._p.destination[arcs[0]])
        for together, streams in ((False, arcs), (True, entering)):
            chosen = sorted(i for i in common if self._checks.conditions[i].together == together)
            excess = self._checks.excess[chosen, :, period][:, self._reaching(streams, period)]
            key = (excess.shape, excess.tobytes())
            if key not in self._known:
                self._known[key] = _smallest_conflict(excess) if excess.size else ()
            if self._known[key]:
                return tuple(chosen[i] for i in self._known[key])
        return ()


def _smallest_conflict(excess: np.ndarray) -> Conflict:
    """Specs that cannot be met together, none of them needlessly named; empty if all can be."""
    if (alone := excess.min(axis=1) > _MARGIN).any():
        return (int(alone.argmax()),)
    specs = np.flatnonzero(excess.max(axis=1) > 0).tolist()
    if len(specs) < 2 or not _unmeetable(excess[specs]):
        return ()
    for spec in list(specs):
        others = [other for other in specs if other != spec]
        if len(others) > 1 and _unmeetable(excess[others]):
            specs = others
    return tuple(specs)


def _unmeetable(excess: np.ndarray) -> bool:
    """Whether some weighted mean of the specs is missed by every source, and so by every mix.

    A linear program proposes the weights. The proof is the last line, and does not rest on it.
    """
    if min(excess.max(axis=0).min(), excess.mean(axis=1).max()) <= _MARGIN:
        return False
    from scipy.optimize import linprog  # slow to import, and seldom needed

    specs, sources = excess.shape
    found = linprog(
        np.r_[np.zeros(specs), -1],
        A_ub=np.c_[-excess.T, np.ones(sources)],
        b_ub=np.zeros(sources),
        A_eq=[np.r_[np.ones(specs), 0]],
        b_eq=[1],
        bounds=[(0, 1)] * specs + [(None, None)],
    )
    return bool(found.success and (found.x[:-1].clip(0) @ excess).min() > _MARGIN)
