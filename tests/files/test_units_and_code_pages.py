"""A unit in any header is checked, and text in a legacy code page is read rightly or named."""

import json

import pytest

from blendcore.files.json.instances import to_json
from blendcore.files.read import read_bytes
from tests.files.books import assert_same, csv_files, expected, problems, sheets, zipped


def saved(**changes):
    """`changes` has, by sheet, new rows from the header on."""
    book = sheets() | {title.replace("_", " "): rows for title, rows in changes.items()}
    return zipped(csv_files(book))


def with_header(title, position, header):
    rows = sheets()[title]
    rows[0][position] = header
    return saved(**{title: rows})


@pytest.mark.parametrize(
    ("title", "position", "header", "cause"),
    [
        ("Specs", 3, "Max (ppm)", '"ppm" here and "%"'),
        ("Specs", 3, "Max mg/kg", '"mg/kg" here and "%"'),
        ("Specs", 3, "Max [RON]", '"ron" here and "%"'),
        ("Specs", 2, "Min (MON)", '"mon" here and "RON"'),
        ("Tank qualities", 2, "Value (%)", '"%" here and "RON"'),
        ("Tanks", 4, "Max stock (hl)", 'the plan uses "bbl"'),
        ("Tanks", 4, "Max stock (10^3 bbl)", '"10³"'),
        ("Tanks", 5, "Cost (CHF/bbl)", 'the plan uses "$"'),
        ("Connections", 3, "Max flow (bbl/min)", "in minutes"),
        ("Demands", 2, "Demand (%)", '"%"'),
    ],
)
def test_a_header_in_another_unit(title, position, header, cause):
    (message,) = problems(with_header(title, position, header), "plant.zip")
    assert message.startswith(f'File "{title}.csv", cell {"ABCDEF"[position]}1: ')
    assert cause in message


@pytest.mark.parametrize("header", ["Max (%)", "Max (wt %)", "Max, percent", "Max (contract)"])
def test_a_header_in_the_same_unit_or_with_a_remark(header):
    assert_same(read_bytes(with_header("Specs", 3, header), "plant.zip"), expected())


def test_a_row_of_units_under_specs():
    header, *rows = sheets()["Specs"]
    (message,) = problems(saved(Specs=[header, [None, None, "RON", "ppm"], *rows]), "plant.zip")
    assert '"ppm" here and "%"' in message


def test_units_of_a_range_and_of_a_share():
    qualities = [["Quality", "Unit", "Range max (ppm)"], ["Octane", "RON"], ["Sulfur", "%", 9000]]
    recipes = [["Component", "Tank", "Max share (ppm)"], ["NA", "101", 0.5]]
    about = [["Setting", "Value"], ["Format version", 2]]
    found = problems(saved(Qualities=qualities, Recipes=recipes, About=about), "plant.zip")
    assert sorted(message.partition(": ")[0] for message in found) == [
        'File "Qualities.csv", cell C1',
        'File "Recipes.csv", cell C1',
    ]


@pytest.mark.parametrize("rule", ["flash point", "pour point"])
@pytest.mark.parametrize("unit", ["°R", "Rankine", "°Ré", "psi"])
def test_an_unknown_temperature_unit(rule, unit):
    qualities = [["Quality", "Unit", "Blending rule"], ["Octane", unit, rule], ["Sulfur", "%"]]
    (message,) = problems(saved(Qualities=qualities), "plant.zip")
    assert message.startswith('File "Qualities.csv", cell B2: ')
    assert message.endswith("Give it in °C, °F or K.")


def files_with(name, encoding):
    """As CSV and as JSON, with one tank renamed."""
    book = {
        title: [[name if value == "Nafta añeja" else value for value in row] for row in rows]
        for title, rows in sheets().items()
    }
    text = json.dumps(json.loads(to_json(expected())), ensure_ascii=False)
    return {
        "plant.zip": zipped(csv_files(book, encoding)),
        "plant.json": text.replace("Nafta añeja", name).encode(encoding),
    }


@pytest.mark.parametrize(
    "name",
    [
        *("Depósito nº 2", "Réservoir à côté", "Süßöl", "Armazenação", "Råolje øst", "CAÑÓN"),
        *("Tank 5 m³ – 15°C", "Qualità più", "Æther £5", "5 µm"),
    ],
)
def test_western_names_in_windows_1252(name):
    for filename, content in files_with(name, "cp1252").items():
        assert read_bytes(content, filename).tanks[1] == name


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Резервуар", "cp1251"), ("Р-101", "cp1251"), ("Бак", "koi8-r"), ("Δεξαμενή", "cp1253")),
        *(("Zbiornik główny", "cp1250"), ("Směs", "cp1250"), ("Karışım", "cp1254")),
        *(("מיכל", "cp1255"), ("خزان", "cp1256"), ("储罐", "gbk"), ("タンク", "shift_jis")),
        *(("탱크", "cp949"), ("Nafta añeja", "cp850"), ("Nafta añeja", "mac_roman")),
    ],
)
def test_other_code_pages_are_named(name, encoding):
    for filename, content in files_with(name, encoding).items():
        assert all("Save it again as UTF-8" in m for m in problems(content, filename))
