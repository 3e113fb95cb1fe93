"""A built model as bare matrices: what a solver process receives."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

NONE = -1


@dataclass(frozen=True, eq=False)
class Limit:
    """The rows that one of the planner's limits sets. The arrays have an entry per row.

    Raising the field's value at the flat position `cell` by 1 moves the row's bound by `rate`,
    in the planner's units. Where `gate` is a column, that holds only while that binary is 1.
    """

    field: str
    rows: np.ndarray
    cell: np.ndarray
    rate: np.ndarray
    gate: np.ndarray


@dataclass(frozen=True, eq=False, kw_only=True)
class Matrix:
    """Maximise `profit · x`, with `row_low <= rows @ x <= row_high` and `low <= x <= high`.

    `columns` gives each family of variables as an array of column numbers, and `period` each
    column's period, or NONE. `network_rows` state the plant's linear rules exactly; the other rows
    relax the mixing, or only tighten. `families` gives the rows under each name.

    In the planner's units a column is `origin + unit * x`, a row is `row_unit` times what stands
    here, and the profit is `constant + money * (profit · x)`. The columns' bounds are sure to hold
    only for schedules with a `profit · x` of at least `floor`.

    A row whose `unless` is a column holds only while that binary is 0. Only a model that was built
    without ranges has such rows: any other has a big-M row in their place.
    """

    rows: sparse.csr_array
    row_low: np.ndarray
    row_high: np.ndarray
    low: np.ndarray
    high: np.ndarray
    profit: np.ndarray
    binary: np.ndarray
    columns: dict[str, np.ndarray]
    network_rows: np.ndarray
    families: dict[str, np.ndarray] = field(default_factory=dict)
    period: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    origin: np.ndarray = field(default_factory=lambda: np.zeros(0))
    unit: np.ndarray = field(default_factory=lambda: np.zeros(0))
    row_unit: np.ndarray = field(default_factory=lambda: np.zeros(0))
    unless: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    limits: tuple[Limit, ...] = ()
    money: float = 1.0
    constant: float = 0.0
    floor: float = -np.inf

    def with_only(self, rows: np.ndarray) -> "Matrix":
        """The program with only these rows. What else is said of rows no longer applies."""
        return replace(
            self, rows=self.rows[rows], row_low=self.row_low[rows], row_high=self.row_high[rows]
        )

    def amounts(self, point: np.ndarray, name: str) -> np.ndarray:
        """One family's values at a point, in the units of the plant's arrays."""
        columns = self.columns[name]
        return self.origin[columns] + self.unit[columns] * point[columns]

    def units(self, name: str) -> np.ndarray:
        """What 1 stands for in each column of a family: about the most that it can be."""
        return self.unit[self.columns[name]]
