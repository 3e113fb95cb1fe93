"""What an operating rule consists of."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from blendcore.rules.schema import Field, Table


class Misuse(NamedTuple):
    """Input that a rule cannot take. `where` has the shape of the first of the `fields`, and each
    `{}` in `what` is filled with the value of the next field."""

    where: np.ndarray
    fields: tuple[str, ...]
    what: str


@dataclass(frozen=True)
class OperatingRule:
    """`misuses` checks what the fields' own declarations cannot say."""

    name: str
    fields: tuple[Field, ...]
    tables: tuple[Table, ...] = ()
    misuses: Callable[[Any], Iterable[Misuse]] | None = None
