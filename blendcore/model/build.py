"""Assemble a whole model: the rules, the ranges that follow from them, and then the mixing."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.algebra.program import Program
from blendcore.instance.plant import Instance
from blendcore.model import discretised, published, tightened
from blendcore.model.free_switches import switch_on_what_is_free
from blendcore.model.from_instance import loose_plant, plant_of
from blendcore.model.heels import keep_heels_on_spec
from blendcore.model.limits import FIRST_TRY, Caution
from blendcore.model.network import state_network
from blendcore.model.products import Bilinear, add_envelopes
from blendcore.model.ranges import find_ranges
from blendcore.model.reach import reach
from blendcore.model.units import in_own_units

Relaxation = Callable[[Program, Bilinear], None]

AMPLE = 100.0  # as published, a limit this far beyond all that its tanks can move is not used


class Builder:
    """`program` is the model on sources, which is the global method's. `discretise` makes it RMP
    or RDM, and `as_published` builds the paper's own beside it."""

    def __init__(self, instance: Instance, caution: Caution = FIRST_TRY) -> None:
        loose, self._materials, self._stated = loose_plant(instance)
        self._values = loose.p
        self.ranges = find_ranges(loose, self._stated, self._materials, caution)
        self._net = net = state_network(self._values, self.ranges.by_family)
        self.program, self.plant = net.program, plant_of(net, self._materials)
        self.limits = reach(self.plant)
        plant, limits = self.plant, self.limits
        tightened.add_feeds(net, self._materials)
        tracks = plant.pools.size and plant.source_tank.size
        self._sources = tightened.track_sources(net, plant, limits) if tracks else None
        if plant.blends.size:
            tightened.limit_modes(net, plant, limits)
            tightened.cover_demand(net, plant, limits)
        tightened.price_sources(net, plant, self._sources)
        tightened.meet_checks(net, plant, limits, self._sources)
        if self._sources:
            keep_heels_on_spec(net, plant, limits, self._sources.stays)

    def discretise(self, relax: Relaxation) -> Program:
        net, plant = self._net, self.plant
        periods = discretised.mixing_periods(plant)
        if self._sources and plant.content.size and plant.outlets.size and periods.size:
            terms = discretised.add_qualities(net, plant, self.limits, self._sources)
            published.meet_specs(net, plant, terms, periods)
            add_envelopes(net.program, terms)
            relax(net.program, terms)
        return net.program

    def as_published(self, relax: Relaxation) -> Program:
        plant = self.plant
        net = state_network(self._values, self._stated_ranges(), as_published=True)
        published.close_off_spec(net, plant)
        if plant.blends.size and plant.content.size:
            terms = published.add_quality_balance(net, plant)
            published.meet_specs(net, plant, terms, np.arange(1, plant.periods))
            relax(net.program, terms)
        return net.program

    def _stated_ranges(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """The paper's envelopes take the limits as stated. One that only stands for "no limit"
        would be a ruinous big-M, and gives way to the derived one."""
        stated, plant = self._stated, self.plant
        moves = np.maximum(self.limits.max_inflow, self.limits.max_outflow).max(axis=1)
        ample = AMPLE * np.where(moves > 0, moves, moves.max(initial=0))[:, None]
        sane_flow = stated.max_flow <= np.maximum(ample[plant.origin], ample[plant.destination])
        sane_level = stated.max_level <= ample
        flow = np.where(sane_flow, stated.max_flow, plant.max_flow)
        return dict(self.ranges.by_family) | {
            "flow": (np.zeros(flow.shape), flow),
            "in_use": (np.zeros(flow.shape), 1.0 * (flow > 0)),
            "level": (
                np.where(sane_level, stated.min_level, plant.min_level),
                np.where(sane_level, stated.max_level, plant.max_level),
            ),
        }

    def matrix(self, program: Program) -> Matrix:
        """A program as the solver gets it."""
        model = replace(program.matrix(), floor=self.ranges.floor)
        return in_own_units(switch_on_what_is_free(model) if program is self.program else model)
