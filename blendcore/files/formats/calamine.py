"""Grids from the values that calamine reads, and the looks of the cells, which it does not give."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field

from blendcore.files.formats.grid import HEADER_ROWS, Budget, Grid, Position, Range, address
from blendcore.files.formats.library_process import ask
from blendcore.files.formats.limits import MOST_AREA, refusal
from blendcore.files.formats.looks import Look, cell_of
from blendcore.instance.phrases import quoted


@dataclass
class Page:
    """A sheet, with a look for each filled cell."""

    name: str
    whole: bool  # False for notes, of which the first rows are enough
    looks: dict[Position, Look] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)
    moved: dict[Position, Position] = field(default_factory=dict)  # from where calamine sees a cell

    @property
    def area(self) -> int:
        """Calamine lays out the whole rectangle around the filled cells."""
        places = self.moved or self.looks
        rows, columns = zip(*places, strict=True) if places else ((0,), (0,))
        return (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1)


def grids_of(
    parts: Mapping[str, bytes | str],
    pages: Mapping[str, Page],
    filename: str,
    from_1904: bool = False,
) -> list[Grid]:
    """`parts` are the files of a workbook, and `pages` has its sheets by their names there."""
    for page in pages.values():
        if page.area > MOST_AREA:
            corner = address(*max(page.looks, key=lambda at: (at[0] + 1) * (at[1] + 1)))
            what = f"the sheet {quoted(page.name)} has cells as far out as {corner}."
            raise refusal(filename, f"{what} Delete them, or move them next to the table.")
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    filled = [name for name, page in pages.items() if page.looks]
    found = dict(ask("calamine", filled, file.getvalue(), filename))
    grids, budget = [], Budget(filename)
    for name, page in pages.items():
        grid = Grid(page.name, budget if page.whole else Budget(filename))
        values = {page.moved.get((r, c), (r, c)): value for r, c, value in found.get(name, ())}
        for at in sorted(values.keys() | page.looks.keys()):
            if not page.whole and len(grid.rows) > HEADER_ROWS:
                break
            look = page.looks.get(at, Look())
            value = values[at] if at in values else "".join(text for text, _ in look.runs)
            grid.put(at[0], at[1], cell_of(value, look, from_1904))
        grid.merge(page.merged)
        grids.append(grid)
    return grids
