"""The keys of the public JSON format, and the fields that they hold."""

from dataclasses import dataclass

from blendcore.instance.fields import Kind

EXTRA = "blendcore"  # the key for whatever the public format has no place for
NO_LIMIT = 1e20  # JSON has no infinity, and solvers take this for it
TANK_KEYS = {"S": Kind.SUPPLY, "B": Kind.BLEND, "D": Kind.DEMAND}  # headers stand with "B"

# Stores know an input by the digest of its text, so the fields of version 1 keep their order.
FIRST_FIELDS = (
    "opening", "min_level", "max_level", "max_inflow", "max_outflow", "tank_outage",
    "holding_cost", "closing_target", "closing_value", "opening_quality", "arrival", "cost",
    "max_purchase", "purchase_premium", "fixed_purchase", "price", "min_demand", "max_demand",
    "shortfall_penalty", "fixed_withdrawal", "spec_min", "spec_max", "min_flow", "max_flow",
    "fixed_cost", "unit_cost", "arc_outage", "fixed_flow", "unit", "range_min", "range_max",
    "rule", "exponent", "by_mass", "is_density",
)  # fmt: skip


@dataclass(frozen=True)
class PublicTable:
    """A table of one field, or of a [min, max] pair. Tables over tanks cover only `kinds`."""

    fields: tuple[str, ...]
    dims: tuple[str, ...]
    kinds: tuple[Kind, ...] = tuple(Kind)


PUBLIC_TABLES = {
    "FIN": PublicTable(("arrival",), ("tank", "period"), (Kind.SUPPLY,)),
    "CIN": PublicTable(("opening_quality",), ("quality", "tank"), (Kind.SUPPLY,)),
    "FD_bounds": PublicTable(("min_demand", "max_demand"), ("tank", "period"), (Kind.DEMAND,)),
    "CD_bounds": PublicTable(("spec_min", "spec_max"), ("quality", "tank"), (Kind.DEMAND,)),
    "I_bounds": PublicTable(("min_level", "max_level"), ("tank",)),
    "I0": PublicTable(("opening",), ("tank",)),
    "C0": PublicTable(("opening_quality",), ("quality", "tank"), (Kind.BLEND,)),
    "F_bounds": PublicTable(("min_flow", "max_flow"), ("arc",)),
    "C_bounds": PublicTable(("range_min", "range_max"), ("quality",)),
    "betaT_s": PublicTable(("cost",), ("tank",), (Kind.SUPPLY,)),
    "betaT_d": PublicTable(("price",), ("tank",), (Kind.DEMAND,)),
    "alphaN": PublicTable(("fixed_cost",), ("arc",)),
    "betaN": PublicTable(("unit_cost",), ("arc",)),
}
