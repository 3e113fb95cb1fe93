"""Assemble a whole model, a family at a time."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import linopy
import numpy as np
from linopy import Model
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.model import network, published, tightened
from blendcore.model.products import Bilinear, add_envelopes
from blendcore.model.reach import Reach
from blendcore.model.scaled import Scaled

Relaxation = Callable[[Model, Bilinear], None]


_options_in_use = threading.RLock()


@contextmanager
def strict_semantics() -> Iterator[None]:
    """Make NaN data and mismatched axes raise instead of dropping rows.

    linopy's options are global, so threads take turns, and the caller's own are put back.
    """
    with _options_in_use, linopy.options as options:
        options["semantics"] = "v1"
        yield


@strict_semantics()
def build_published(plant: Scaled, relax: Relaxation) -> Model:
    model = Model()
    v = network.add_network(model, plant, plant.max_flow)
    published.close_off_spec(model, plant, v)
    if plant.blends.size:
        network.exclude_pairs(model, plant, v)
    if plant.blends.size and plant.content.size:
        terms = published.add_quality_balance(model, plant, v)
        published.meet_specs(model, plant, v, terms)
        relax(model, terms)
    return model


class Tightened:
    """The model on sources, which is the global method's. `discretise` makes it RMP or RDM."""

    @strict_semantics()
    def __init__(self, plant: Scaled, limits: Reach) -> None:
        self.plant, self.limits, self.model = plant, limits, Model()
        self._sources: tightened.Sources | None = None
        self._v = v = network.add_network(self.model, plant, limits.max_flow)
        if not plant.blends.size:
            return
        self._filling = network.add_modes(
            self.model, plant, v, limits.max_inflow, limits.max_outflow
        )
        tightened.leave_room(self.model, plant, v, limits)
        tightened.cover_demand(self.model, plant, v, limits)
        if plant.source_tank.size:
            self._sources = tightened.track_sources(self.model, plant, v, limits)
            tightened.meet_specs_by_source(self.model, plant, v, self._sources, limits)

    @strict_semantics()
    def discretise(self, relax: Relaxation) -> Model:
        model, plant, v = self.model, self.plant, self._v
        if self._sources and plant.content.size and plant.outlets.size and plant.periods > 1:
            terms = tightened.add_qualities(
                model, plant, v, self._sources, self.limits, self._filling
            )
            published.meet_specs(model, plant, v, terms)
            add_envelopes(model, terms)
            relax(model, terms)
        return model


@strict_semantics()
def to_matrix(model: Model) -> Matrix:
    m = model.matrices
    rows = sparse.csr_array(m.A)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    position = model.variables.label_index.label_to_pos
    network_rows = [
        model.constraints[name].labels.values.ravel()
        for name in network.CONTINUOUS_ROWS
        if name in model.constraints
    ]
    period = np.zeros(len(m.lb), int)
    for _, x in model.variables.items():
        if x.dims[-1] == "period":
            period[position[x.labels.values]] = np.arange(x.shape[-1])
    return Matrix(
        period=period,
        origin=np.zeros(len(m.lb)),
        unit=np.ones(len(m.lb)),
        row_unit=np.ones(rows.shape[0]),
        unless=np.full(rows.shape[0], -1),
        rows=rows,
        row_low=np.where(m.sense == "<", -np.inf, m.b),
        row_high=np.where(m.sense == ">", np.inf, m.b),
        low=m.lb,
        high=m.ub,
        profit=m.c,
        binary=m.vtypes == "B",
        columns={name: position[x.labels.values] for name, x in model.variables.items()},
        network_rows=np.flatnonzero(np.isin(m.clabels, np.concatenate(network_rows))),
    )
