"""What a run has found, at its end or on the way."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any, NamedTuple, Self

import numpy as np
import xarray as xr

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.reasons import SENTENCES, Reason
from blendcore.solve.settings import Method, Settings

FORMAT_VERSION = 1
_FIGURES = ("bound", "profit", "seconds", "objective", "build_seconds", "solve_seconds", "nodes")
_LATER = ("from_start", "rounding_cost", "allowance")  # results of the first release lack these


class Status(StrEnum):
    OPTIMAL = "optimal"
    TIME_LIMIT = "time_limit"
    CANCELLED = "cancelled"
    INFEASIBLE = "infeasible"
    RUNNING = "running"  # only in what `on_progress` receives


STATUS_OF = dict.fromkeys(Reason, Status.TIME_LIMIT) | {
    Reason.RUNNING: Status.RUNNING,
    Reason.GAP_REACHED: Status.OPTIMAL,
    Reason.NEGLIGIBLE_GAP: Status.OPTIMAL,
    Reason.RELAXATION_SOLVED: Status.OPTIMAL,
    Reason.ROUNDED: Status.OPTIMAL,
    Reason.CANCELLED: Status.CANCELLED,
    Reason.INFEASIBLE: Status.INFEASIBLE,
}


class Point(NamedTuple):
    """The best bound and profit at one moment of a run."""

    seconds: float
    bound: float | None
    profit: float | None


@dataclass(frozen=True)
class ModelSize:
    rows: int
    continuous: int
    binaries: int


def relative_gap(bound: float | None, value: float | None) -> float | None:
    """(bound − value) / |bound|, or None where that has no value."""
    if bound is None or value is None:
        return None
    if bound <= value:
        return 0.0
    return (bound - value) / abs(bound) if bound else None


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """`bound` is proved, and `schedule` has passed the replay, which found `profit`.

    `objective` is the best point found of an RMP or RDM relaxation. It is neither a bound nor a
    profit that can be earned.

    `reason` says why the run stopped; it is None in a result of the first release. `allowance` is
    the amount of money within which a gap counts as closed, whatever its share. `warnings` are
    sentences that the user must see. `from_start` is the position, among the starts given, of the
    one whose schedule this is. `rounding_cost` is the profit given up to round the schedule.
    """

    instance: Instance
    settings: Settings
    status: Status
    bound: float | None = None
    profit: float | None = None
    schedule: Schedule | None = None
    seconds: float = 0.0
    objective: float | None = None
    build_seconds: float = 0.0
    solve_seconds: float = 0.0
    nodes: int = 0
    size: ModelSize | None = None
    history: tuple[Point, ...] = ()
    reason: Reason | None = None
    allowance: float | None = None
    warnings: tuple[str, ...] = ()
    from_start: int | None = None
    rounding_cost: float | None = None

    @property
    def why(self) -> str:
        """The reason as a sentence or two."""
        amount = f"{self.allowance or 0:.2g} {self.instance.currency}".strip()
        return SENTENCES[self._reason].format(allowance=amount)

    @property
    def more_time_may_help(self) -> bool:
        return self._reason in (Reason.TIME_LIMIT, Reason.CANCELLED)

    @property
    def _reason(self) -> Reason:
        """A result that has no reason, or whose status was changed later, goes by its status."""
        if self.reason and (self.reason != Reason.RUNNING or self.status == Status.RUNNING):
            return self.reason
        if self.status != Status.OPTIMAL:
            return Reason(self.status.value)
        is_global = self.settings.method == Method.GLOBAL
        return Reason.GAP_REACHED if is_global else Reason.RELAXATION_SOLVED

    @property
    def gap(self) -> float | None:
        """How far the schedule may be from the best one, as a share of the bound."""
        return relative_gap(self.bound, self.profit)

    @property
    def mip_gap(self) -> float | None:
        """How far the relaxation is from being solved."""
        return relative_gap(self.bound, self.objective)

    @property
    def first_schedule_seconds(self) -> float | None:
        return next((point.seconds for point in self.history if point.profit is not None), None)

    def to_dict(self) -> dict[str, Any]:
        """The object that `blendcore solve --json` prints."""
        nothing: dict[str, Any] = {"schedule": [], "purchases": None, "withdrawals": None}
        settings = asdict(self.settings) | {"method": self.settings.method.value}
        if self.settings.round_to is None:
            del settings["round_to"]  # so that the first release can still read it
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status.value,
            "reason": self.reason and self.reason.value,
            "warnings": list(self.warnings),
            **{name: getattr(self, name) for name in _FIGURES + _LATER},
            "gap": self.gap,
            "mip_gap": self.mip_gap,
            "first_schedule_seconds": self.first_schedule_seconds,
            "size": asdict(self.size) if self.size else None,
            "settings": settings,
            **(self.schedule.to_dict(self.instance) if self.schedule else nothing),
            "history": [list(point) for point in self.history],
        }

    @classmethod
    def from_dict(cls, instance: Instance, stored: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        return cls(
            instance=instance,
            settings=Settings(**stored["settings"]),
            status=Status(stored["status"]),
            schedule=None if stored["profit"] is None else Schedule.from_dict(instance, stored),
            size=ModelSize(**stored["size"]) if stored["size"] else None,
            history=tuple(Point(*point) for point in stored["history"]),
            reason=Reason(stored["reason"]) if stored.get("reason") else None,
            warnings=tuple(map(str, stored.get("warnings", ()))),
            **{name: stored[name] for name in _FIGURES},
            **{name: stored[name] for name in _LATER if name in stored},
        )

    def to_xarray(self) -> xr.Dataset:
        """The replayed schedule: `flow` over (origin, destination, period), `level` over
        (tank, period) and `tank_quality` over (quality, tank, period)."""
        if self.schedule is None:
            raise ValueError("This run found no schedule.")
        plant = self.instance
        outcome = replay(plant, self.schedule)
        position = {tank: i for i, tank in enumerate(plant.tanks)}
        flow = np.zeros((len(position), len(position), len(plant.periods)))
        for (origin, destination), amounts in zip(plant.arcs, self.schedule.flow, strict=True):
            flow[position[origin], position[destination]] = amounts
        return xr.Dataset(
            {
                "flow": (("origin", "destination", "period"), flow),
                "level": outcome.level,
                "tank_quality": outcome.quality,
            },
            coords={"origin": plant.tanks, "destination": plant.tanks},
        )
