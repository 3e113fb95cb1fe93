import pytest

from blendcore.files.samples import samples
from tests.files.books import resaved, xlsx
from tests.files.test_looks import BOOKS
from tests.files.test_untidy import DATES, as_percent, merge_some, numeric_names, with_periods


@pytest.fixture(scope="session")
def from_libreoffice(tmp_path_factory):
    """Some workbooks, by format and name, after LibreOffice has saved them again."""

    def untidy(workbook):
        for change in (numeric_names, as_percent, merge_some):
            change(workbook)

    formulas = {"C2": "=1000+500", "B2": '="sup"&"ply"', "G2": '=""', "C3": "=1-1"}
    books = {
        "untidy": xlsx(with_periods(DATES), untidy, Tanks=formulas),
        "errors": xlsx(Tanks={"C2": "=1/0", "D2": "=NA()"}),
        "refinery": samples()[-1].path.read_bytes(),
    }
    books |= {name: make() for name, make in BOOKS.items()}
    folder = tmp_path_factory.mktemp("libreoffice")
    return {kind: resaved(books, kind, folder) for kind in ("xlsx", "xls", "ods")}
