"""Write a published case as a workbook, or as JSON."""

import argparse
import sys
from pathlib import Path

from benchmarks.published import plant_of, read_case
from blendcore.errors import InputError
from blendcore.files.write import write


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.published", description=__doc__)
    parser.add_argument("case", type=Path, help="a pooling, food or crude case, as JSON")
    parser.add_argument("out", type=Path, help="the .xlsx or .json file to write")
    parser.add_argument("--half-days", action="store_true", help="two periods a day, for crude")
    options = parser.parse_args(arguments)
    try:
        write(plant_of(read_case(options.case), options.half_days), options.out)
    except InputError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
