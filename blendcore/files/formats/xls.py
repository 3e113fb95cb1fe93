"""The cells of an Excel 97–2003 workbook."""

from blendcore.files.formats.grid import Budget, Grid
from blendcore.files.formats.library_process import ask
from blendcore.files.formats.limits import ENCRYPTED, MOST_CELLS, check_cells, refusal
from blendcore.files.formats.looks import Font, Look, cell_of, runs_at, styles_of


def xls_grids(content: bytes, filename: str) -> list[Grid]:
    if "EncryptedPackage".encode("utf-16-le") in content:  # an .xlsx with a password
        raise refusal(filename, ENCRYPTED)
    book = ask("xlrd", MOST_CELLS, content, filename)
    if "error" in book:
        if "encrypted" in book["error"]:
            raise refusal(filename, ENCRYPTED)
        raise refusal(filename, "it is not a readable Excel workbook. Save it again as .xlsx.")
    check_cells(book.get("count", 0), filename)
    fonts = [Font(*font) for font in book["fonts"]]
    styles = styles_of(book["styles"], dict(book["codes"]), fonts)
    grids, budget = [], Budget(filename)
    for sheet in book["sheets"]:
        grid, starts = Grid(sheet["name"], budget), {tuple(at): r for at, r in sheet["runs"]}
        for row, column, value, style, error in sheet["cells"]:
            look = styles.get(style, Look())
            if error:
                look = look._replace(error=error)
            elif isinstance(value, str) and (row, column) in starts:
                look = look._replace(runs=runs_at(value, starts[row, column], fonts))
            grid.put(row, column, cell_of(value, look, book["from_1904"]))
        grid.merge([(top, left, end - 1, right - 1) for top, end, left, right in sheet["merged"]])
        grids.append(grid)
    return grids
