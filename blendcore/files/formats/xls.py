"""The cells of an Excel 97–2003 workbook."""

import contextlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import psutil
import xlrd

from blendcore.files.formats.grid import Budget, Cell, Grid, error_cell
from blendcore.files.formats.limits import MEGABYTE, MOST_CELLS, check_cells, refusal
from blendcore.files.formats.xlsx import number_cell
from blendcore.files.formats.zip_archive import DAMAGED, ENCRYPTED

MOST_CPU_SECONDS = 0.8  # processor time, so that a busy machine refuses nothing more
MOST_BYTES = 250 * MEGABYTE


def xls_grids(content: bytes, filename: str) -> list[Grid]:
    if "EncryptedPackage".encode("utf-16-le") in content:  # an .xlsx with a password
        raise refusal(filename, ENCRYPTED)
    book = _ask_child(content, filename)
    if "error" in book:
        if "encrypted" in book["error"]:
            raise refusal(filename, ENCRYPTED)
        raise refusal(filename, "it is not a readable Excel workbook. Save it again as .xlsx.")
    check_cells(book["count"], filename)
    grids, budget = [], Budget(filename)
    for sheet in book["sheets"]:
        grid = Grid(sheet["name"], budget)
        for row, column, kind, value, style in sheet["cells"]:
            if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                cell = number_cell(float(value), book["formats"][style] or "", book["from_1904"])
            elif kind == xlrd.XL_CELL_ERROR:
                cell = error_cell(value)
            else:
                cell = Cell(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)
            grid.put(row, column, cell)
        grid.merge([(top, left, end - 1, right - 1) for top, end, left, right in sheet["merged"]])
        grids.append(grid)
    return grids


def _ask_child(content: bytes, filename: str) -> dict[str, Any]:
    script = Path(__file__).with_name("xls_child.py")
    command = [sys.executable, "-P", str(script), str(MOST_CELLS)]
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as answer:
        given.write(content)
        given.seek(0)
        with subprocess.Popen(
            command, stdin=given, stdout=answer, stderr=subprocess.DEVNULL
        ) as child:
            _watch(child, filename)
        if child.returncode:
            raise refusal(filename, DAMAGED)
        if answer.seek(0, 2) > MOST_BYTES // 5:
            raise refusal(filename, "it holds too much text for an .xls file. Save it as .xlsx.")
        answer.seek(0)
        return json.load(answer)


def _watch(child: subprocess.Popen[bytes], filename: str) -> None:
    while child.poll() is None:
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(child.pid)
            family = [process, *process.children()]  # on Windows, a venv's python is a launcher
            seconds = sum(member.cpu_times().user for member in family)
            if seconds > MOST_CPU_SECONDS or any(m.memory_info().rss > MOST_BYTES for m in family):
                for member in family:
                    member.kill()
                what = "it is damaged, or past the limit on time and memory for an .xls file."
                raise refusal(filename, f"{what} Save it as .xlsx.")
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(0.02)
