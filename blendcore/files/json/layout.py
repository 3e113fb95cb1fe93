"""The keys of the public JSON format, and the fields that they hold."""

from dataclasses import dataclass

from blendcore.instance.fields import Kind

VERSION = 1
EXTRA = "blendcore"  # the key for whatever the public format has no place for
NO_LIMIT = 1e20  # JSON has no infinity, and solvers take this for it
TANK_KEYS = {"S": Kind.SUPPLY, "B": Kind.BLEND, "D": Kind.DEMAND}


@dataclass(frozen=True)
class Table:
    """A table of one field, or of a [min, max] pair. Tables over tanks cover only `kinds`."""

    fields: tuple[str, ...]
    dims: tuple[str, ...]
    kinds: tuple[Kind, ...] = tuple(Kind)


TABLES = {
    "FIN": Table(("arrival",), ("tank", "period"), (Kind.SUPPLY,)),
    "CIN": Table(("opening_quality",), ("quality", "tank"), (Kind.SUPPLY,)),
    "FD_bounds": Table(("min_demand", "max_demand"), ("tank", "period"), (Kind.DEMAND,)),
    "CD_bounds": Table(("spec_min", "spec_max"), ("quality", "tank"), (Kind.DEMAND,)),
    "I_bounds": Table(("min_level", "max_level"), ("tank",)),
    "I0": Table(("opening",), ("tank",)),
    "C0": Table(("opening_quality",), ("quality", "tank"), (Kind.BLEND,)),
    "F_bounds": Table(("min_flow", "max_flow"), ("arc",)),
    "C_bounds": Table(("range_min", "range_max"), ("quality",)),
    "betaT_s": Table(("cost",), ("tank",), (Kind.SUPPLY,)),
    "betaT_d": Table(("price",), ("tank",), (Kind.DEMAND,)),
    "alphaN": Table(("fixed_cost",), ("arc",)),
    "betaN": Table(("unit_cost",), ("arc",)),
}
