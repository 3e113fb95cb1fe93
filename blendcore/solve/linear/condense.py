"""A smaller form of a restriction, for the searches for schedules.

Once most connections are held, most rows only bound one column or copy one to the next. No bound
is taken from this form, as it forgives rounding.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.solve.linear.presolve import Restriction, can_bind

ROUNDS = 8  # each halves a chain of copies, such as an idle tank's stock
WORTHWHILE = 0.03  # of the rows; a round that removes fewer is the last
MOST_RATIO = 100.0  # between a column and its copy, by which the solver's tolerance grows
CROSSED = 1e-7  # limits that cross by less are taken to meet
CANCELLED = 1e-11


def condense(part: Restriction) -> Restriction:
    for _ in range(ROUNDS):
        before = part.model.rows.shape[0]
        part = _without_copies(replace(part, model=_as_bounds(part.model)))
        if part.model.rows.shape[0] >= (1 - WORTHWHILE) * before:
            break
    return replace(part, model=_without_repeats(_as_bounds(part.model)))


def _as_bounds(model: Matrix) -> Matrix:
    """A row on one amount becomes its bound, and rows that cannot bind go."""
    rows, low, high = model.rows, model.low.copy(), model.high.copy()
    alone = np.flatnonzero(np.diff(rows.indptr) == 1)
    alone = alone[~model.binary[rows.indices[rows.indptr[alone]]]]
    column, weight = rows.indices[rows.indptr[alone]], rows.data[rows.indptr[alone]]
    _narrow(low, high, column, model.row_low[alone] / weight, model.row_high[alone] / weight)
    model = replace(model, low=low, high=high)
    kept = can_bind(model)
    kept[alone] = False
    return model.with_only(kept)


def _narrow(
    low: np.ndarray, high: np.ndarray, places: np.ndarray, one: np.ndarray, other: np.ndarray
) -> None:
    np.maximum.at(low, places, np.minimum(one, other))
    np.minimum.at(high, places, np.maximum(one, other))
    np.copyto(low, high, where=(low > high) & (low < high + CROSSED))


def _without_copies(part: Restriction) -> Restriction:
    """Take out fixed amounts, and one of the two amounts in each equation that has no others."""
    model, count = part.model, len(part.kept)
    low, high = model.low.copy(), model.high.copy()
    gone, stays, ratio, shift = _copies(model)
    _narrow(low, high, stays, (low[gone] - shift) / ratio, (high[gone] - shift) / ratio)

    source, factor, fixed = np.arange(count), np.ones(count), np.zeros(count)
    source[gone], factor[gone], fixed[gone] = stays, ratio, shift
    settled = ((low == high) & ~model.binary)[source]
    fixed, factor = fixed + settled * factor * low[source], factor * ~settled
    kept = np.flatnonzero((source == np.arange(count)) & ~settled)
    position = np.where(settled, NONE, np.searchsorted(kept, source))
    step = Restriction(model, kept, fixed, float(model.profit @ fixed), position, factor)

    rows, used = step.on_kept(model.rows), model.rows @ fixed
    rows.data[np.abs(rows.data) < CANCELLED] = 0
    rows.eliminate_zeros()
    smaller = replace(
        model,
        rows=rows,
        row_low=model.row_low - used,
        row_high=model.row_high - used,
        low=low[kept],
        high=high[kept],
        profit=np.bincount(position[~settled], (model.profit * factor)[~settled], len(kept)),
        binary=model.binary[kept],
    )
    return Restriction(
        smaller,
        part.kept[kept],
        part.expand(fixed),
        part.fixed_profit + step.fixed_profit,
        np.append(position, NONE)[part.position],
        part.factor * np.append(factor, 0.0)[part.position],
    )


def _copies(model: Matrix) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Columns `gone` = `ratio` × columns `stays` + `shift`, where no column is on both sides."""
    rows = model.rows
    pairs = np.flatnonzero((np.diff(rows.indptr) == 2) & (model.row_low == model.row_high))
    entries = rows.indptr[pairs] + np.arange(2)[:, None]
    rank = np.random.default_rng(0).permutation(len(model.low))
    entries = np.take_along_axis(entries, rank[rows.indices[entries]].argsort(axis=0), axis=0)
    (stays, gone), (other, own) = rows.indices[entries], rows.data[entries]
    fits = ~model.binary[stays] & ~model.binary[gone] & (model.low <= model.high)[gone]
    fits &= np.abs(np.log(np.abs(other / own))) <= np.log(MOST_RATIO)
    chosen = np.flatnonzero(fits & ~np.isin(stays, gone[fits]))
    chosen = chosen[np.unique(gone[chosen], return_index=True)[1]]
    ratio, shift = -other / own, model.row_low[pairs] / own
    return gone[chosen], stays[chosen], ratio[chosen], shift[chosen]


def _without_repeats(model: Matrix) -> Matrix:
    """Of rows that are multiples of one another, one stays, with the limits of all."""
    rows = sparse.csr_array(model.rows).sorted_indices()
    if not rows.nnz:
        return model
    filled = np.diff(rows.indptr) > 0
    lead = np.where(filled, rows.data[rows.indptr[:-1].clip(max=rows.nnz - 1)], 1.0)
    mark = rows @ np.random.default_rng(0).uniform(1, 2, (rows.shape[1], 2)) / lead[:, None]
    _, first, which = np.unique(mark.round(10) @ [1, 1j], return_index=True, return_inverse=True)
    low, high, scale = model.row_low.copy(), model.row_high.copy(), lead[first[which]] / lead
    _narrow(low, high, first[which], low * scale, high * scale)
    return replace(model, row_low=low, row_high=high).with_only(np.sort(first))
