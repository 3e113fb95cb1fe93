"""The morning's tank gauges and lab results."""

from dataclasses import dataclass
from math import isfinite
from typing import Self

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.checks.qualities import derived
from blendcore.instance.fields import Kind
from blendcore.instance.indices import domain_problem
from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Instance
from blendcore.instance.scope import LARGEST_NUMBER


@dataclass(frozen=True, eq=False)
class Readings:
    """`level` is over tanks and `quality` over (quality, tank). NaN: it was not measured."""

    level: np.ndarray
    quality: np.ndarray

    @classmethod
    def none(cls, plant: Instance) -> Self:
        return cls(np.full(len(plant.tanks), np.nan), np.full(plant.opening_quality.shape, np.nan))

    def over(self, other: "Readings") -> "Readings":
        """These readings, and the other's where these have none."""
        return Readings(
            np.where(np.isnan(self.level), other.level, self.level),
            np.where(np.isnan(self.quality), other.quality, self.quality),
        )

    def check(self, plant: Instance) -> None:
        causes = [
            (n, gauge_problem(plant, n, self.level[n]))
            for n in np.flatnonzero(~np.isnan(self.level)).tolist()
        ] + [
            (n, lab_problem(plant, q, n, self.quality[q, n]))
            for q, n in np.argwhere(~np.isnan(self.quality)).tolist()
        ]
        if problems := [Problem(f"Tank {quoted(plant.tanks[n])}", w) for n, w in causes if w]:
            raise InputError(problems)


def measurable(plant: Instance) -> list[int]:
    """The qualities that take a lab result. The others are worked out from these."""
    return np.flatnonzero(~derived(plant)).tolist()


def gauge_problem(plant: Instance, tank: int, level: float) -> str | None:
    if not 0 <= level < LARGEST_NUMBER:
        return f"{level:,.12g} cannot be a stock. Give a number from 0 to below 1e15."
    if plant.array("kind")[tank] == Kind.HEADER and level:
        return "a header holds no stock. Leave its gauge blank."
    return None


def lab_problem(plant: Instance, quality: int, tank: int, value: float) -> str | None:
    name = quoted(plant.qualities[quality])
    if plant.array("kind")[tank] not in (Kind.SUPPLY, Kind.BLEND):
        return f"qualities are followed in supply and blending tanks only. Leave {name} blank."
    if quality not in measurable(plant):
        return f"{name} is worked out from other qualities. Give those, and leave it blank."
    if not isfinite(value) or abs(value) >= LARGEST_NUMBER:
        return f"{value:g} cannot be a result for {name}. Give a number below 1e15."
    if plant.is_density.values[quality] and value <= 0:
        return f"the density {name} must be above 0. Give it as mass per volume."
    rule, exponent, unit = (plant.array(f)[quality] for f in ("rule", "exponent", "unit"))
    return domain_problem(rule, value, float(exponent), unit)
