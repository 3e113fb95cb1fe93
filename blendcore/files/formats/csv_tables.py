"""The cells of CSV tables."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from blendcore.errors import InputError, Problem
from blendcore.files.formats.decoding import decode
from blendcore.files.formats.grid import HEADER_ROWS, Budget, Cell, Grid, error_cell
from blendcore.files.formats.limits import MOST_CSV_FIELDS, refusal
from blendcore.files.parsing.naming import column_named
from blendcore.files.workbook.layout import Sheet

SUFFIXES = (".csv", ".tsv", ".txt", ".tab")
_DELIMITERS = ",;\t|"
_ERROR = re.compile(
    r"#(N/A|N/D|¡?(DIV/0|REF|VALUE|VALOR|NUM|NULL|NULO|SPILL|CALC)!|¿?(NAME|NOMBRE)\?|##+)|Err:\d+"
)


def is_table(path: str) -> bool:
    """Leaves out the hidden files and lock files that folders and archives collect."""
    hidden = path.rpartition("/")[2].startswith((".", "~$")) or "__MACOSX/" in path
    return path.lower().endswith(SUFFIXES) and not hidden


def csv_grid(
    content: bytes, name: str, sheets: Sequence[Sheet], budget: Budget, whole: bool = True
) -> Grid:
    """`sheets` give the headers by which the separator is recognised."""
    text = decode(content, name)
    if sum(map(text.count, _DELIMITERS + "\n\r")) > MOST_CSV_FIELDS:
        what = f"it has more than the limit of {MOST_CSV_FIELDS:,} fields, filled or not."
        raise refusal(name, f"{what} Remove the empty rows and columns.")
    if declared := re.match(r'"?sep=([,;\t|])"?\r?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda option: _header_score(text, option, sheets))
    grid, row = Grid(name, budget, "File", delimiter=delimiter), -1
    try:
        for row, fields in enumerate(
            islice(_rows(text, delimiter), None if whole else HEADER_ROWS)
        ):
            for column, value in enumerate(fields):
                if value:
                    is_error = _ERROR.fullmatch(value.strip())
                    grid.put(row, column, error_cell(value) if is_error else Cell(_plain(value)))
            if delimiter == "," and row in grid.rows:
                grid.comma_fields[row] = len(fields)
    except csv.Error:
        what = "a quotation mark is not closed, or the file is cut short. Export the table again."
        raise InputError(Problem(grid.where(row + 1), what)) from None
    return grid


def _plain(value: str) -> str:
    """Exports write ="007" to keep Excel from dropping the zeros."""
    return value[2:-1] if value.startswith('="') and value.endswith('"') else value


def _rows(text: str, delimiter: str, strict: bool = True) -> Iterator[list[str]]:
    stream = io.StringIO(text, newline="")
    if strict:  # spaces after a closing quotation mark are harmless
        stream = io.StringIO(re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n])', '"', text), newline="")
    return csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _header_score(text: str, delimiter: str, sheets: Sequence[Sheet]) -> tuple[int, ...]:
    """The most known headers that one row has when split this way, then the most fields.

    A wide table may have no known header. Then the rows that are split count, and a comma, which
    may be a decimal mark, comes last.
    """
    best, split = (0, 0), 0
    for fields in islice(_rows(text[:50_000], delimiter, strict=False), 2 * HEADER_ROWS):
        named = (column_named(field, sheet) for field in fields[:50] if field for sheet in sheets)
        known = {found[0] for found in named if found}
        best = max(best, (len(known), len(fields) if known else 0))
        split += len(fields) > 1
    return (*best, split, split and delimiter != ",")
