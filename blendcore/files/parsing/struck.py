"""Naming what is struck out. That may mean cancelled or done, so nothing is assumed."""

from collections.abc import Collection, Iterable, Iterator

from blendcore.errors import Problem
from blendcore.files.formats.grid import Grid

_REMEDY = "Delete it if it no longer holds, or remove the line through it if it does."


def struck_problems(grid: Grid, rows: Iterable[int], columns: Collection[int]) -> Iterator[Problem]:
    """One for each row that is struck out in all these columns, and for each other such cell."""
    for row in rows:
        cells = {i: cell for i, cell in grid.rows[row].items() if i in columns}
        struck = [i for i, cell in cells.items() if cell.struck and not cell.merged_from]
        if len(struck) > 1 and all(cell.struck or cell.merged_from for cell in cells.values()):
            yield Problem(grid.where(row), f"the row is struck out. {_REMEDY}")
        else:
            for i in struck:
                yield Problem(grid.where(row, i), f"the cell is struck out. {_REMEDY}")
