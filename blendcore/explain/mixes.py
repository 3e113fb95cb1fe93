"""Specs that no mix of the sources within reach can meet, alone or together."""

import numpy as np

from blendcore.explain.figures import figure, joined
from blendcore.explain.routes import Routes
from blendcore.instance.phrases import quoted
from blendcore.model.scaling import scale

_MARGIN = 1e-5  # of a quality's range; ten times what the replay forgives

Conflict = tuple[int, ...]  # specs, numbered as in `Scaled`: every maximum, then every minimum


class Mixes:
    """`off_spec` says, over (arc, period), where all that a delivery could carry misses a spec."""

    def __init__(self, routes: Routes) -> None:
        self._p, self._sources = routes.p, routes.sources
        self._within = routes.departure >= 0
        self._known: dict[tuple[tuple[int, ...], bytes], Conflict] = {}
        self.off_spec = np.zeros(routes.open_flow.shape, dtype=bool)
        if not (self._p.qualities and self._within.any()):
            return
        self._excess = scale(routes.plant).excess
        delivers = self._within.any(axis=0) & self._p.is_demand[self._p.destination, None]
        for arc, t in np.argwhere(delivers):
            self.off_spec[arc, t] = bool(self._conflict(np.array([arc]), t))

    def reason(self, arcs: np.ndarray, period: int) -> str:
        """Why these connections into one tank are all off spec, as a clause."""
        tank, conflict = self._p.destination[arcs[0]], self._conflict(arcs, period)
        if not conflict:
            each = {spec for arc in arcs for spec in self._conflict(np.array([arc]), period)}
            specs = joined([self._spec(spec, tank, period) for spec in sorted(each)], " or ")
            return f"each stream must meet the specs by itself, and each misses the {specs}"
        specs = joined([self._spec(spec, tank, period) for spec in conflict])
        start = f"no mix of the material that can reach it meets the {specs}"
        if len(conflict) > 1:
            return f"{start} together"
        is_minimum, q = divmod(conflict[0], len(self._p.qualities))
        values = self._p.opening_quality[q, self._sources[self._reaching(arcs, period)]]
        best = values.max() if is_minimum else values.min()
        return f"{start} (the best has {figure(best, self._p.unit[q])})"

    def _spec(self, spec: int, tank: int, period: int) -> str:
        is_minimum, q = divmod(spec, len(self._p.qualities))
        limit = (self._p.spec_min if is_minimum else self._p.spec_max)[q, tank, period]
        side = "minimum" if is_minimum else "maximum"
        return f"{quoted(self._p.qualities[q])} {side} of {figure(limit, self._p.unit[q])}"

    def _reaching(self, arcs: np.ndarray, period: int) -> np.ndarray:
        return self._within[:, arcs, period].sum(axis=1) > 0

    def _conflict(self, arcs: np.ndarray, period: int) -> Conflict:
        tank = self._p.destination[arcs[0]]
        excess = self._excess[:, :, tank, period][:, self._reaching(arcs, period)]
        key = (excess.shape, excess.tobytes())
        if key not in self._known:
            self._known[key] = _smallest_conflict(excess)
        return self._known[key]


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
