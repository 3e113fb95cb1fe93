"""Files past a limit are refused by name. The benchmark of refusals times the same files."""

import pytest

from benchmarks.refusals import CASES, xls
from blendcore.errors import InputError
from blendcore.files import write
from blendcore.files.formats import library_process
from blendcore.files.formats.detection import grids_in
from blendcore.instance.scope import MOST_PROBLEMS
from tests.files.books import csv_files, expected, problems, sheets, zipped


@pytest.mark.parametrize("name", CASES)
def test_refusal(name):
    make, words = CASES[name]
    assert words in problems(make(), name)[0]


def test_a_library_is_stopped_at_its_memory_limit(monkeypatch):
    monkeypatch.setattr(library_process, "MOST_BYTES", 1000)
    (message,) = problems(xls(700, 256), "plant.xls")
    assert "limit on memory" in message


def test_an_xls_is_judged_by_its_count_of_cells():
    (grid,) = grids_in(xls(781, 256), "plant.xls", [])
    assert sum(map(len, grid.rows.values())) == 199_936
    assert "200,000 filled cells" in problems(xls(782, 256), "plant.xls")[0]


def test_a_flood_of_problems_is_cut_short():
    book = sheets()
    book["Arrivals"] += [[f"T{i}", 1, 1] for i in range(2 * MOST_PROBLEMS)]
    found = problems(zipped(csv_files(book)), "plant.zip")
    assert len(found) == MOST_PROBLEMS + 1
    assert found[-1].startswith("There are more")


def test_no_workbook_is_written_that_could_not_be_read(monkeypatch):
    monkeypatch.setattr(write, "MOST_CELLS", 100)
    with pytest.raises(InputError, match="Save it as JSON"):
        write.to_workbook(expected())
