"""How a rule declares its inputs. Columns, validation, tables and sweeps are made from these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal


class Kind(StrEnum):
    SUPPLY = "supply"
    BLEND = "blend"
    DEMAND = "demand"
    HEADER = "header"


SUPPLY, BLEND, DEMAND, HEADER = Kind.SUPPLY, Kind.BLEND, Kind.DEMAND, Kind.HEADER
STORES = (SUPPLY, BLEND, DEMAND)

PLAN: tuple[str, ...] = ()
PERIOD, QUALITY, TANK = ("period",), ("quality",), ("tank",)
TANK_PERIOD, ARC_PERIOD = ("tank", "period"), ("arc", "period")
QUALITY_TANK_PERIOD = ("quality", "tank", "period")

Unit = Literal[
    "", "amount", "money", "money per amount", "quality", "time", "count", "share"
]  # fmt: skip


@dataclass(frozen=True)
class Field:
    """One input. Its `default` means "not used", and gives its type."""

    name: str
    dims: tuple[str, ...]
    default: float | bool | str
    label: str  # as it stands in a sentence
    titles: str  # of its column: English, Spanish and then synonyms, between bars
    note: str  # what it means, and what a blank means
    unit: Unit = ""
    sheet: str = ""  # the English title, where it is not the usual one for its dimensions
    kinds: tuple[Kind, ...] = tuple(Kind)  # on other tanks it keeps its default
    signed: bool = False  # it may be negative
    rate: bool = False  # it is per unit of time, so a period's figure is this times its length
    limit: Literal["", "max", "min", "exact"] = ""  # remedies and marginal values move limits
    waived: float | bool | str | None = None  # a value that a remedy may give it, to lift a rule
    at_most: str = ""  # a field with the same dimensions that it may not exceed
    need: Literal["required", "usual", "optional"] = "optional"
    choices: Mapping[str, str] = field(default_factory=dict)  # each value, with its titles
    refers: str = ""  # "tank", "quality", "period" or a table with names: the text is one of those
    key: bool = False  # no two rows of its table agree in all their keys
    since: int = 2  # the version of the file formats that first had it


@dataclass(frozen=True)
class Table:
    """An axis of a rule's own, with a sheet. Its rows are numbered, and its columns are the
    fields over it. Where other tables refer to its rows, the field `<axis>_name` names them."""

    axis: str
    noun: str  # of one row
    titles: str
    purpose: str
