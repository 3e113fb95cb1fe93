"""What a rule writes its rows with: the plant's figures, its variables, and the program."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.linear import Linear, Relation
from blendcore.algebra.program import Program
from blendcore.rules.schema import Field
from blendcore.rules.values import Values


class Given:
    """Each field as a labelled array. A rate is already multiplied by its period's length."""

    def __init__(self, p: Values, fields: Mapping[str, Field]) -> None:
        self._p, self._fields = p, fields

    def __getattr__(self, name: str) -> Labelled:
        field = self._fields[name]
        values = Labelled(getattr(self._p, name), *field.dims)
        return values * self.period_length if field.rate else values


class Lots(NamedTuple):
    """Material with assays of its own that enters supply tanks, beside their arrivals."""

    tank: np.ndarray  # (lot,)
    amount: Linear  # (lot, period)
    assay: np.ndarray  # (quality, lot); NaN for that of the tank's arrivals


class Network:
    """The variables that all rules share. A rule may add its own to `program`.

    A rule that brings material in from outside adds it to `gained`, or with other assays to
    `lots`. One that takes material out adds it to `lost`. The balances are written last.
    """

    def __init__(
        self, program: Program, p: Values, fields: Mapping[str, Field], as_published: bool
    ) -> None:
        self.program, self.p, self.as_published = program, p, as_published
        self._fields, self.given = fields, Given(p, fields)
        self.is_supply, self.is_demand = (
            Labelled(p.is_supply, "tank"),
            Labelled(p.is_demand, "tank"),
        )
        self.flow = program.variable("flow", self.given.max_flow.full(np.inf))  # F [13]
        self.in_use = program.binary("in_use", self.given.max_flow.full(1))  # Y [12]
        room = self.given.max_level.full(np.inf).where(Labelled(~p.is_header, "tank"))
        self.level = program.variable("level", room)  # I [14], at the end of the period
        self.level_before = self.level.previous(self.given.opening)
        self.inflow = self.flow.gather("arc", p.enters, "tank")
        self.outflow = self.flow.gather("arc", p.leaves, "tank")
        self.gained = self.lost = Linear.of(room.full(0))
        self.lots: list[Lots] = []

    @property
    def received(self) -> Linear:
        """All that the rules bring into each tank from outside, beside its arrivals."""
        lots = (x.amount.gather("lot", self.p.marks(x.tank, "tank"), "tank") for x in self.lots)
        return sum(lots, self.gained)

    def limit(
        self,
        field: str,
        relation: Relation,
        where: Labelled | None = None,
        gate: Linear | None = None,
        row: Labelled | None = None,
    ) -> None:
        """Rows with the field on their right side, alone or times the switch `gate`.

        They have the field's axes. If they have another in place of its first, `row` gives each
        one's position along the first.
        """
        declared, shape = self._fields[field], getattr(self.p, field).shape
        cell = Labelled(np.arange(np.prod(shape, dtype=int)).reshape(shape), *declared.dims)
        if row is not None:
            cell = cell.pick(declared.dims[0], row.values, row.dims[0])
        rate = self.given.period_length if declared.rate else Labelled(1.0)
        self.program.limit(field, relation, where, cell, rate, gate)
