"""What the driver and its solver processes say to each other. All is in the solver's units."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.model.reach import Reach
from blendcore.solve.linear.repair import Plan


class Role(Enum):
    RELAXATION = auto()  # solve an RMP or RDM model, and repair its points
    GLOBAL = auto()  # the whole global method, alone
    BOUND = auto()  # the global method's bound, while others search for schedules
    SCHEDULES = auto()


@dataclass(frozen=True, eq=False)
class Task:
    """`model` is the tightened model on sources; `relaxation` is that of RMP or RDM."""

    role: Role
    plant: PlantArrays
    limits: Reach
    model: Matrix
    relaxation: Matrix | None
    time_limit: float
    gap: float
    seconds: float = 0.0  # what is left of the limit
    threads: int = 1
    seed: int = 0  # the number of the process; the prover's is 0
    lenders: int = 0  # so many of the first finders may lend their cores to the prover
    starts: tuple[np.ndarray, ...] = ()  # points with flows and connections, to be repaired
    best: Plan | None = None  # a start that holds; its point has only the amounts and connections
    careful: bool = False  # a schedule has beaten a bound, so every bound must be a safe one


@dataclass(frozen=True)
class Offer:
    """A schedule for the driver to replay. It answers with a `Verdict`."""

    plan: Plan


@dataclass(frozen=True)
class Verdict:
    accepted: bool


@dataclass(frozen=True, eq=False)
class Hint:
    """For the finders: the prover's latest relaxed point, and its latest with whole binaries.
    `promise` is the pace of its bound, where 1 is what an idle finder is hoped to gain."""

    point: np.ndarray
    whole: np.ndarray | None
    promise: float = 0.0


@dataclass(frozen=True)
class Loan:
    """For the prover: a finder rests for so long, and its core is free."""

    seconds: float


@dataclass(frozen=True)
class Report:
    """`bound` is proved; −inf says that there is no schedule."""

    bound: float
    nodes: int
    objective: float | None = None
    seconds: float | None = None  # spent on the relaxation alone


@dataclass(frozen=True)
class Done:
    """The process has nothing more to do. `solved` says that its search came to its end."""

    solved: bool
    error: str | None = None
    out_of_time: bool = False
