"""What the planner chooses before a run."""

import math
from dataclasses import dataclass
from enum import StrEnum

from blendcore.errors import InputError, Problem

MOST_PARTITIONS = 1000
MOST_BASE = 100
FINEST_STEP = 1e-6  # of a quality's range; finer digits drown in the solver's tolerances
MOST_THREADS = 1024


class Method(StrEnum):
    GLOBAL = "global"
    RMP = "rmp"
    RDM = "rdm"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A method and its limits. `partitions` is RMP's N; `precision` and `base` are RDM's.

    RDM resolves each quality to `base ** precision` of its range. `threads=None` uses every core.
    `round_to` makes every transfer a multiple of that amount; None leaves it to the instance.
    """

    method: Method = Method.GLOBAL
    partitions: int = 2
    precision: int = -1
    base: int = 10
    as_published: bool = False
    time_limit: float = 300.0
    gap: float = 1e-4
    threads: int | None = None
    round_to: float | None = None

    def __post_init__(self) -> None:
        if problems := self._problems():
            raise InputError(problems)
        object.__setattr__(self, "method", Method(self.method))

    def _problems(self) -> list[Problem]:
        found = []

        def require(name: str, holds: bool, remedy: str) -> bool:
            if not holds:
                what = f"{getattr(self, name)} cannot be used. {remedy}"
                found.append(Problem(f'Setting "{name.replace("_", " ")}"', what))
            return holds

        def whole(name: str, low: int, high: int, reason: str = "") -> bool:
            value = getattr(self, name)
            holds = isinstance(value, int) and low <= value <= high
            return require(name, holds, f"Give a whole number from {low:,} to {high:,}{reason}.")

        require("method", self.method in list(Method), "Choose global, rmp or rdm.")
        whole("partitions", 1, MOST_PARTITIONS)
        if whole("base", 2, MOST_BASE):
            finest = math.ceil(math.log(FINEST_STEP, self.base) - 1e-9)
            whole("precision", finest, 0, "; finer steps are lost in the solver's tolerances")
        if self.threads is not None:
            whole("threads", 1, MOST_THREADS)
        require("time_limit", 0 < self.time_limit < math.inf, "Give a number of seconds above 0.")
        require("gap", 0 <= self.gap < 1, "Give a share from 0 to below 1, such as 0.0001.")
        if self.round_to is not None:
            usable = isinstance(self.round_to, int | float) and 0 < self.round_to < math.inf
            require("round_to", usable, "Give an amount above 0, such as 1 or 0.5.")
        if self.as_published and self.method == Method.GLOBAL:
            what = "the paper has no global method. Choose rmp or rdm, or leave this out."
            found.append(Problem('Setting "as published"', what))
        return found

    @property
    def label(self) -> str:
        """A short name, such as "RMP N = 3, as published"."""
        if self.method == Method.GLOBAL:
            return "Global"
        if self.method == Method.RMP:
            name = f"RMP N = {self.partitions}"
        else:
            name = f"RDM p = {self.precision}".replace("-", "−")
            name += "" if self.base == 10 else f", base {self.base}"
        return name + (", as published" if self.as_published else "")
