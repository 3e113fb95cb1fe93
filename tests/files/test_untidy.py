"""Files as planners save them give the same instance as the clean file."""

import datetime
import json

import pytest

from blendcore.files.json.instances import to_json
from blendcore.files.read import read, read_bytes
from tests.files.books import assert_same, csv_files, expected, sheets, unzipped, xlsx, zipped


def assert_clean(content, filename="plant.xlsx", **changes):
    assert_same(read_bytes(content, filename), expected(**changes))


def with_periods(listed, used=None):
    book = sheets()
    book["Periods"][1:] = [[label] for label in listed]
    labels = dict(zip((1, 2, 3), used or listed, strict=True))
    for title in ("Arrivals", "Demands", "Tanks by period"):
        for row in book[title][1:]:
            for column in (1, 2) if title == "Tanks by period" else (1,):
                row[column] = labels.get(row[column], row[column])
    return book


@pytest.mark.parametrize("filename", ["plant.xlsx", "PLANT.XLSM", "misnamed.xls"])
def test_clean_workbook(filename):
    assert_clean(xlsx(), filename)


def test_macro_workbook():
    parts = unzipped(xlsx())
    plain = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    macro = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(plain, macro)
    assert_clean(zipped(parts | {"xl/vbaProject.bin": b"\xd0\xcf\x11\xe0"}), "plant.xlsm")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (",", ","), (";", ","), ("\t", ".")])
def test_csv_in_a_zip(encoding, delimiter, mark):
    assert_clean(zipped(csv_files(sheets(), encoding, delimiter, mark)), "plant.zip")


def test_csv_in_a_folder_with_other_files(tmp_path):
    for name, content in csv_files(sheets(), delimiter=";").items():
        (tmp_path / f"June plan - {name.upper()}").write_bytes(b"sep=;\r\n" + content)
    (tmp_path / "readme.txt").write_bytes(b'Ask "Planning\x00')
    (tmp_path / "._Tanks.csv").write_bytes(b"\x00\x05\x16")
    assert_same(read(tmp_path), expected())


def test_zip_of_a_folder_from_a_mac():
    files = {f"plan/{name}": content for name, content in csv_files(sheets()).items()}
    assert_clean(zipped(files | {"__MACOSX/plan/._Tanks.csv": b"\x00\x05"}), "plan.zip")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_with_a_byte_order_mark(encoding):
    text = json.dumps(json.loads(to_json(expected())), ensure_ascii=False)
    assert_clean(text.encode(encoding), "plant.json")


def test_sheets_and_columns_in_any_order():
    assert_clean(xlsx({t: [row[::-1] for row in rows] for t, rows in reversed(sheets().items())}))


@pytest.mark.parametrize(
    "spell",
    [str.upper, lambda s: s.replace(" ", "_"), lambda s: s.title().replace(" ", ""), " {} ".format],
)
def test_letter_case_and_spacing(spell):
    assert_clean(xlsx({spell(t): [list(map(spell, r[0])), *r[1:]] for t, r in sheets().items()}))


def test_spanish():
    words = {
        **{"About": "Acerca de", "Periods": "Períodos", "Qualities": "Calidades"},
        **{"Tanks": "Tanques", "Connections": "Conexiones", "Specs": "Especificaciones"},
        **{"Tank qualities": "Calidades de tanques", "Arrivals": "Llegadas"},
        **{"Demands": "Demandas", "Tanks by period": "Tanques por período"},
        **{"Setting": "Parámetro", "Value": "Valor", "Name": "Nombre", "Currency": "Moneda"},
        **{"Format version": "Versión del formato", "Amount unit": "Unidad de cantidad"},
        **{"Period": "Período", "Quality": "Calidad", "Unit": "Unidad", "Tank": "Tanque"},
        **{"Type": "Tipo", "Opening stock": "Inventario inicial", "Min stock": "Nivel mín."},
        **{"Max stock": "Capacidad", "Cost": "Coste", "Price": "Precio", "From": "Origen"},
        **{"To": "Destino", "Min flow": "Caudal mínimo", "Max flow": "Flujo maximo"},
        **{"Fixed cost": "Costo fijo", "Unit cost": "Costo unitario", "Min": "Mínimo"},
        **{"Max": "Máximo", "Arrival": "Llegada", "Demand": "Demanda", "Outage": "Parada"},
        **{"Max demand": "Demanda máxima", "Last period": "Hasta", "yes": "Sí", "all": "todos"},
        **{"supply": "Suministro", "blending": "Mezcla", "demand": "Demanda"},
        **{"no limit": "sin límite"},
    }
    book = {words[t]: [[words.get(v, v) for v in row] for row in r] for t, r in sheets().items()}
    assert_clean(xlsx(book))


def test_units_in_headers():
    tanks = {"C1": "Opening stock [bbl]", "D1": "Stock (min), barrels", "E1": "Max stock\nbbl"}
    flows = {"D1": "Max flow bbl", "E1": "Fixed cost (USD)", "F1": "Unit cost $/bbl"}
    assert_clean(xlsx(Tanks=tanks, Connections=flows))


@pytest.mark.parametrize("save", [xlsx, lambda book: zipped(csv_files(book))])
def test_titles_gaps_and_notes(save):
    book = {"Notes": [["Tank", "Period", "Price"], ["old", "#REF!", "=1+1"]], "Lab": [[1, 2]]}
    for title, (header, *rows) in sheets().items():
        padded = [[None, row[0], None, *row[1:], "checked"] for row in rows]
        top = [["June plan"], [title, "draft 2"], [], [None, header[0], None, *header[1:], "By"]]
        book[title] = [*top, padded[0], [], *padded[1:], [], [None, "Note: figures of May"]]
    assert_clean(save(book))


def test_a_row_of_units_and_a_repeated_header():
    book = sheets()
    book["Tanks"].insert(3, book["Tanks"][0])
    book["Tanks"].insert(1, [None, None, "-", "bbl", "(bbl)", "$/bbl", "$/bbl"])
    assert_clean(xlsx(book))


def test_a_total_row_and_a_name_with_a_decimal_point():
    assert_clean(xlsx(Tanks={"A6": "Total", "C6": "=SUM(C2:C5)"}, Demands={"A2": "101.0"}))


def merge_some(workbook):
    workbook["Tank qualities"].merge_cells("A2:A3")
    workbook["Connections"].merge_cells("E2:E3")
    workbook["Connections"].merge_cells("E4:F4")
    workbook["Specs"].insert_rows(1, 2)
    workbook["Specs"]["A1"] = "Quality"
    workbook["Specs"].merge_cells("A1:D2")
    workbook["Demands"].insert_rows(2)
    for column in "ABCD":
        workbook["Demands"].merge_cells(f"{column}1:{column}2")


def test_merged_cells():
    assert_clean(xlsx(change=merge_some))


@pytest.mark.parametrize(
    "text",
    [
        "12500.5",
        "12500,5",
        "12,500.50",
        "12.500,5",
        "12 500,5",
        "12\u00a0500.5",
        "12'500.5",
        "\u00a012500.5 ",
        "1.25005E+04",
        "12,500.5 bbl",
        "+12500.5",
        "12\u202f500,50",
    ],
)
def test_numbers_as_text(text):
    assert_clean(xlsx(Tanks={"E3": text}))


@pytest.mark.parametrize("text", ["-$0.25", "$-0.25", "($0.25)", "−0,25 €", "USD -.25", "0.25-"])
def test_currency_signs_and_negatives(text):
    assert_clean(xlsx(Connections={"F3": text}))


@pytest.mark.parametrize(("opening", "other"), [("1,500", "80.5"), ("1.500", "80,5")])
def test_other_numbers_settle_the_decimal_mark(opening, other):
    assert_clean(xlsx(Tanks={"C2": opening, "F2": other}))


def test_the_decimal_mark_can_be_stated():
    assert_clean(xlsx(Tanks={"C2": "1.500"}, About={"A6": "Decimal mark", "B6": "comma"}))


def as_percent(workbook):
    cell = workbook["Tank qualities"]["C3"]
    cell.value, cell.number_format = 0.007, "0.0%"


def test_a_percentage_of_a_quality_in_percent_is_what_it_shows():
    assert_clean(xlsx(change=as_percent, Specs={"D3": "0,5 %"}))


def test_a_percentage_of_a_plain_fraction_is_a_hundredth():
    plant = read_bytes(xlsx(Qualities={"B3": None}, Specs={"D3": "50%"}), "plant.xlsx")
    assert_same(plant, expected().replace(unit=["RON", ""]))


def numeric_names(workbook):
    for page in workbook:
        for cell in (cell for row in page.iter_rows() for cell in row):
            if cell.value in ("007", "101"):
                cell.value, cell.number_format = int(cell.value), "000"


def test_tank_names_that_excel_made_numbers():
    assert_clean(xlsx(change=numeric_names))


def test_names_in_another_case():
    assert_clean(xlsx(Arrivals={"A3": "NAFTA  AN\u0303EJA "}, Specs={"B2": "octane"}))


DATES = [datetime.datetime(2027, 3, day) for day in (1, 2, 13)]
ISO = ["2027-03-01", "2027-03-02", "2027-03-13"]


@pytest.mark.parametrize(
    ("listed", "used", "periods"),
    [
        (["1", "2.0", " 3"], [1, "2", 3], [1, 2, 3]),
        (["Week 1", "Week 2", "Week 10"], ["week 1", "Week 2", "WEEK 10"], None),
        (["Mon", "Tue", "Wed"], None, None),
        (DATES, None, ISO),
        (DATES, ISO, ISO),
        (["01/03/2027", "02/03/2027", "13/03/2027"], DATES, ISO),
        (["3/1/27", "3/2/27", "3/13/27"], None, ISO),
        (DATES, ["1 Mar 2027", "2 de marzo de 2027", "March 13, 2027"], ISO),
        (["2027-03-01 00:00:00", "2027/3/2", "2027-03-13T00:00"], ISO, ISO),
        (
            [DATES[0].replace(hour=h) for h in (0, 8, 16)],
            None,
            [ISO[0], *(f"{ISO[0]} {h}:00" for h in ("08", "16"))],
        ),
    ],
)
def test_periods(listed, used, periods):
    assert_clean(xlsx(with_periods(listed, used)), periods=periods or listed)


def test_dates_counted_from_1904():
    def from_1904(workbook):
        workbook.epoch = datetime.datetime(1904, 1, 1)

    assert_clean(xlsx(with_periods(DATES, ISO), change=from_1904), periods=ISO)


def test_the_horizon_settles_day_and_month():
    days = [datetime.datetime(2027, 3, day) for day in (1, 2, 4)]
    book = with_periods(days, ["01/03/2027", "02/03/2027", "04/03/2027"])
    assert_clean(xlsx(book), periods=["2027-03-01", "2027-03-02", "2027-03-04"])
