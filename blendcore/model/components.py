"""The qualities as RMP and RDM see them: linear in the mix, and from 0 to 1."""

import numpy as np

from blendcore.rules import make_up, specs
from blendcore.rules.mixing import Sources
from blendcore.rules.values import Values


def components(p: Values, sources: Sources) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each source's components (component, source), and the specs as rows on them:
    `weight` (spec, component, tank, period) and `limit` (spec, tank, period), maxima first.

    A quality's component is its content. The density's is the weight that depends on it. A source
    that a recipe, a price or a blend value singles out is a component too, so that finer parts or
    digits close the gap there as well.
    """
    count, weighted = len(sources.content), (sources.weight != 1).any(axis=1)
    raw, density = sources.content.copy(), int(p.is_density.argmax()) if count else 0
    if p.amounts_are_mass and count:
        raw[density] = sources.weight[density]
    low, span = np.zeros(count), np.ones(count)
    for q in range(count):
        declared = sources.index(q, np.array([p.range_min[q], p.range_max[q]]))
        known = raw[q] if weighted[q] else np.r_[raw[q], declared[np.isfinite(declared)]]
        if known.size:
            low[q], span[q] = known.min(), np.ptp(known) or abs(known[0]) or 1.0

    named = p.positions(np.r_[p.recipe_component, p.uplift_component], "tank")
    singled_out = make_up.shares(p, sources, np.unique(named))
    singled_out = singled_out[singled_out.any(axis=1)]
    content = np.vstack([(raw - low[:, None]) / span[:, None], singled_out])
    weight = np.zeros((2 * count, len(content), *p.min_level.shape))
    limit = np.full((2 * count, *p.min_level.shape), np.inf)
    by_assay = ~np.isin(p.labels["tank"], p.uplift_tank)[:, None]
    for _, sign, q, index in specs.limits(p, sources):
        # content − index × weight, of which each part is a component or else 1
        stated, row = np.isfinite(index) & by_assay, np.zeros((count + 1, *index.shape))
        row[count if p.amounts_are_mass and q == density else q] += 1
        row[density if weighted[q] else count] -= np.where(stated, index, 0)
        spec, factor = q + count * (sign < 0), sign / span[q]
        weight[spec, :count] = factor * row[:count] * span[:, None, None]
        constant = row[count] + np.einsum("cnt,c->nt", row[:count], low)
        limit[spec] = np.where(stated, -factor * constant, np.inf)
    return content, weight, limit
