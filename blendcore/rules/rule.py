"""What an operating rule consists of."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from blendcore.rules.schema import Field, Table

if TYPE_CHECKING:
    from blendcore.rules.mixing import Condition, Sources
    from blendcore.rules.network import Network
    from blendcore.rules.values import Values


class Misuse(NamedTuple):
    """Input that a rule cannot take. `where` has the shape of the first of the `fields`, and each
    `{}` in `what` is filled with the value of the next field."""

    where: np.ndarray
    fields: tuple[str, ...]
    what: str


@dataclass(frozen=True)
class OperatingRule:
    """A rule's inputs, and its form for the solver.

    `rows` states what is linear in the amounts, and `conditions` what is asked of mixes.
    `misuses` checks what the fields' own declarations cannot say. `beyond_paper` names a rule
    that the formulations as published have no form for.
    """

    name: str
    fields: tuple[Field, ...]
    tables: tuple[Table, ...] = ()
    rows: Callable[["Network"], None] | None = None
    conditions: Callable[["Values", "Sources"], Iterable["Condition"]] | None = None
    misuses: Callable[["Values"], Iterable[Misuse]] | None = None
    beyond_paper: str = ""
