"""Reading an instance from any file that is supported."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from blendcore.files.formats.csv_tables import is_table
from blendcore.files.formats.decoding import decode
from blendcore.files.formats.detection import USE, csv_grids, grids_in
from blendcore.files.formats.grid import Grid
from blendcore.files.formats.limits import (
    MOST_ARCHIVE_MEMBERS,
    MOST_FILE_BYTES,
    check_file_size,
    refusal,
)
from blendcore.files.workbook.layout import READABLE
from blendcore.instance.phrases import tidy

if TYPE_CHECKING:
    from blendcore.instance.plant import Instance


def read(path: str | os.PathLike[str]) -> "Instance":
    """Read a workbook, a JSON instance, or a zip or folder of CSV tables.

    The instance is validated. `InputError` holds every problem, each with its place.
    """
    path = Path(path)
    try:
        if path.is_dir():
            return _read_folder(path)
        content = _head(path)
    except FileNotFoundError:
        raise refusal(_shown(path), "there is no such file. Check the name and folder.") from None
    except OSError as error:
        what = f"it cannot be opened ({error.strerror}). Close it elsewhere, or check its rights."
        raise refusal(_shown(path), what) from None
    return read_bytes(content, path.name)


def read_bytes(content: bytes, filename: str) -> "Instance":
    """As `read`, for an upload. The kind of file is told from the content."""
    if (grids := grids_in(content, filename, READABLE)) is not None:
        return _from_grids(grids, filename)
    if is_table(filename) and content.lstrip(b"\xef\xbb\xbf \r\n\t")[:1] != b"{":
        what = (
            "one CSV file holds only one table. Give the folder with all of them, or a zip of it."
        )
        raise refusal(filename, what)
    if not (filename.lower().endswith(".json") or b"{" in content[:64]):
        raise refusal(filename, f"it is not a kind of file that can be read. {USE}")

    from blendcore.files.json.instances import from_json

    stem = Path(filename).stem.encode(errors="replace").decode()
    return from_json(decode(content, filename), tidy(stem))


def _from_grids(grids: list[Grid], filename: str) -> "Instance":
    """xarray is imported only now, so that a file past a limit is refused without that wait."""
    from blendcore.files.workbook.reader import instance_from

    return instance_from(grids, filename)


def _head(path: Path) -> bytes:
    """One byte more than the limit is enough to refuse a file."""
    with path.open("rb") as file:
        return file.read(MOST_FILE_BYTES + 1)


def _shown(path: Path) -> str:
    return str(path) if len(str(path)) <= 100 else path.name


def _read_folder(folder: Path) -> "Instance":
    name = folder.resolve().name
    paths = sorted(path for path in folder.iterdir() if is_table(path.name) and path.is_file())
    if not 0 < len(paths) <= MOST_ARCHIVE_MEMBERS:
        what = f"this folder holds {len(paths):,} CSV files. Give one with a CSV file per table."
        raise refusal(name, what)
    check_file_size(sum(path.stat().st_size for path in paths), name)
    return _from_grids(csv_grids(((p.name, _head(p)) for p in paths), name, READABLE), name)
