"""Writing an instance as a workbook or as JSON."""

import os
import uuid
from pathlib import Path

from blendcore.errors import InputError, Problem
from blendcore.files.formats.limits import MOST_CELLS, refusal
from blendcore.files.json.instances import to_json
from blendcore.files.workbook import layout
from blendcore.files.workbook.layout import SETTING_NOTES, SHEETS, Sheet
from blendcore.files.workbook.rows import Row, about_rows, sheet_rows
from blendcore.files.workbook.writer import Book
from blendcore.instance.plant import Instance
from blendcore.instance.scope import MOST
from blendcore.instance.validation import validate

_INTRODUCTION = (
    "Fill in the sheets from left to right. Point at a header to see its note.",
    "Grey headers and grey tabs are optional: leave them blank, or delete them.",
    "Give all amounts in one unit and all money in one currency, and name both on About.",
    'Tanks and Connections hold the usual values; put exceptions in the sheets "by period".',
    "You may reorder sheets and columns, and add your own for notes.",
)
_TANK_NAMES = f"=Tanks!$A$2:$A${MOST['tanks'] + 1}"
_SOURCES = {
    **dict.fromkeys(("tank", "origin", "destination"), _TANK_NAMES),
    **dict.fromkeys(("period", "last"), f"=Periods!$A$2:$A${MOST['periods'] + 1}"),
    "quality": f"=Qualities!$A$2:$A${MOST['qualities'] + 1}",
}


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write an .xlsx or .json file, by its extension. A failure leaves an old file as it was."""
    path = Path(path)
    if path.suffix.lower() not in (".xlsx", ".json"):
        raise refusal(
            path.name, "this kind of file is not written. End the name in .xlsx or .json."
        )
    validate(instance)
    content = (
        to_json(instance).encode() if path.suffix.lower() == ".json" else to_workbook(instance)
    )
    write_file(path, content)


def write_file(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that it is never left half written."""
    draft = path.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        what = f"it cannot be written ({error.strerror}). Check the folder, and close the file."
        raise refusal(path.name, what) from None


def to_workbook(instance: Instance) -> bytes:
    rows = sheet_rows(instance)
    cells = sum(len(sheet.columns) + sum(map(len, rows[sheet])) for sheet in rows)
    if cells > MOST_CELLS:
        what = f"a workbook of it would pass the limit of {MOST_CELLS:,} cells. Save it as JSON."
        raise InputError(Problem("The instance", what))
    return _workbook(instance, rows)


def template() -> bytes:
    """A blank workbook with a note on each column."""
    blank = Instance.create({}, [], [], [])
    return _workbook(blank, {layout.ABOUT: about_rows(blank)})


def _workbook(plant: Instance, rows: dict[Sheet, list[Row]]) -> bytes:
    book = Book(plant)
    _about(book, rows[layout.ABOUT])
    for sheet in SHEETS[1:]:
        listed = sheet in (layout.PERIODS, layout.QUALITIES, layout.TANKS)
        book.table(sheet, rows.get(sheet, []), {} if listed else _SOURCES)
    guide = book.guide(_INTRODUCTION, SHEETS[1:])
    if not plant.tanks:
        guide.activate()
    return book.close()


def _about(book: Book, rows: list[Row]) -> None:
    page = book.page(layout.ABOUT.title)
    for column, (title, width) in enumerate((("Setting", 18), ("Value", 64), ("Notes", 70))):
        page.set_column(column, column, width)
        book.put(page, 0, column, title, "header")
    for row, (setting, note) in enumerate(zip(rows, SETTING_NOTES.values(), strict=True), 1):
        book.put(page, row, 0, setting["setting"], "title")
        book.put(page, row, 1, setting["value"], "prose")
        book.put(page, row, 2, note, "hint")
        page.set_row(row, min(300, 18 + 15 * (len(str(setting["value"])) // 60)))
    page.data_validation(
        len(rows), 1, len(rows), 1, {"validate": "list", "source": ["point", "comma"]}
    )
