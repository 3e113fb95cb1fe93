"""Limits on what is read, so that a wrong or hostile file is refused quickly."""

from blendcore.errors import InputError, Problem
from blendcore.instance.phrases import quoted

MEGABYTE = 2**20
MOST_FILE_BYTES = 20 * MEGABYTE
MOST_UNPACKED_BYTES = 50 * MEGABYTE
MOST_SKIPPED_BYTES = 500 * MEGABYTE  # of empty rows, which are passed over as they are unpacked
MOST_ARCHIVE_MEMBERS = 2_000
MOST_CELLS = 200_000
MOST_AREA = 5_000_000  # rows times columns, between the outermost filled cells of a sheet
MOST_XML_TAGS = 2_000_000
MOST_CSV_FIELDS = 1_000_000
MOST_JSON_DEPTH = 20
MOST_JSON_VALUES = 2_000_000

ENCRYPTED = "it is protected by a password. Save a copy without the password, and use that."
DAMAGED = "it is damaged or cut short. Save or download it again."


def refusal(filename: str, what: str) -> InputError:
    """The error for a file that cannot be read at all."""
    return InputError(Problem(f"File {quoted(filename)}", what))


def check_file_size(size: int, filename: str) -> None:
    if size > MOST_FILE_BYTES:
        what = f"it is larger than the limit of {MOST_FILE_BYTES // MEGABYTE} MB."
        raise refusal(filename, f"{what} Remove pictures and sheets that the plan does not need.")


def check_cells(count: int, filename: str) -> None:
    if count > MOST_CELLS:
        raise refusal(
            filename,
            f"it has more than the limit of {MOST_CELLS:,} filled cells. Remove what the plan "
            'does not need, and give runs of like periods in one row with "Last period".',
        )


def newer_version(found: object, known: int) -> str:
    return (
        f"the format version is {found}, and this blendcore reads version {known}. "
        "Update blendcore to open the file."
    )
