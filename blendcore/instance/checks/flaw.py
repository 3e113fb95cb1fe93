"""A broken rule with its position, so that a reader can name the cell."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import periods_text, place_text, value_text
from blendcore.instance.plant import Instance
from blendcore.instance.scope import same

Index = tuple[int, ...]


@dataclass(frozen=True)
class Flaw:
    """`at` is its position along each dimension of `fields[0]`; other fields take part in it."""

    fields: tuple[str, ...]
    at: dict[str, int]
    place: str
    what: str

    def cells(self) -> list[tuple[str, Index]]:
        """Each field that has one value there, with the index of that value."""
        return [
            (name, tuple(self.at[dim] for dim in FIELDS[name].dims))
            for name in self.fields
            if name in FIELDS and set(FIELDS[name].dims) <= set(self.at)
        ]


def flaws_where(
    plant: Instance, broken: np.ndarray, fields: tuple[str, ...], what: str
) -> Iterator[Flaw]:
    """A flaw for each place and run of like periods. Each `{}` in `what` takes the value of the
    next field."""
    if not np.any(broken):
        return
    first, *_ = variables = [plant.data.variables[name] for name in fields]
    dims, broken = tuple(map(str, first.dims)), np.broadcast_to(broken, first.shape)
    values = [v.set_dims(first.sizes).values for v in variables if set(v.dims) <= set(dims)]
    continues = np.zeros(broken.shape, dtype=bool)
    if "period" in dims:
        continues[..., 1:] = broken[..., 1:] & broken[..., :-1]
        for table in values:
            continues[..., 1:] &= same(table[..., 1:], table[..., :-1])
    start, *pieces = what.split("{}", len(values))
    for found in np.argwhere(broken & ~continues):
        index = tuple(found.tolist())
        place = place_text(plant, dims, index)
        if "period" in dims:
            length = 1 + int(np.cumprod(continues[index[:-1]][index[-1] + 1 :]).sum())
            place = f"{place} {periods_text(plant, range(index[-1], index[-1] + length))}".strip()
        rest = (value_text(v.item(index)) + text for v, text in zip(values, pieces, strict=False))
        yield Flaw(fields, dict(zip(dims, index, strict=True)), place, start + "".join(rest))


def each(values: np.ndarray, test: Callable[[Any], object]) -> np.ndarray:
    return np.array([bool(test(value)) for value in values.flat], bool).reshape(values.shape)
