import pytest

from blendcore.errors import InputError
from blendcore.files.assay import Assay, read_assay

EXPECTED = Assay(
    {"RON": "", "Sulfur": "%"},
    {"Light": {"RON": 92.5, "Sulfur": 0.1}, "Heavy": {"RON": 80, "Sulfur": 1.25}},
    {"Light": {"cost": 1200.5}, "Heavy": {}},
)


@pytest.mark.parametrize(
    "text",
    [
        "Component\tCost\tRON\tSulfur (%)\nLight\t1200.5\t92.5\t0.1\nHeavy\t\t80\t1.25\n",
        "\t\tCost ($/t)\tRON\tSulfur\t\r\n\r\n\tLight\t$1,200.50\t92.5\t0.1%\t\r\n"
        "\tHeavy\t\t80\t1.250%",
        "Componente;Costo;RON;Sulfur [%];Notas\nLight;1.200,5;92,5;0,1;nuevo\nHeavy;;80;1,250",
        'Name, Price, RON, "Sulfur\n(%)"\nLight, "1,200.5", 92.5, 0.1\nHeavy, , 80, 1.25',
        "Property\tLight\tHeavy\nCost\t1200.5\nRON\t92.5\t80\nSulfur (%)\t0.1\t1.25",
    ],
)
def test_the_ways_in_which_an_assay_is_pasted(text):
    assert read_assay(text) == EXPECTED


def test_named_components_choose_the_rows_or_the_columns():
    for text in (",RON\nA,1\nB,2\nC,?", ",A,B,C\nRON,1,2,?"):
        assert read_assay(text, ["b", "A"]).qualities == {"A": {"RON": 1}, "b": {"RON": 2}}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Name RON\nA 1", "one column"),
        ("A,1,2\nB,3,4", "no header"),
        ("Name,RON", "only a header"),
        ("Name,RON\nA,92,5", '"A": it has more values'),
        ("Name,RON\nA,1\nA,2", '"A" is there twice'),
        ("Name,RON\nA,1\n,2", "has no name"),
        ("Name,RON,RON\nA,1,2", '"RON": another column'),
        ("Name,,RON\nA,1,2", "column 2 has values but no header"),
        ("Name,RON,S\nA,1", '"A", "S": it is blank'),
        ("Name,S\nA,<10", '"<10" is not a number'),
        ("Name,S (ppm)\nA,1%", "is a percentage"),
        ("Name\tStock\nA\t1,200", "two ways"),
        ("Name,Cost ($/t)\nA,1", 'says "t".*"bbl"'),
        ('Name,S\n"A,1', "quotation mark"),
        ("Name,S\n" + "A,1\n" * 9000, "more than 20,000"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_read_is_named(text, said):
    with pytest.raises(InputError, match=said):
        read_assay(text, plan_units=["bbl"])


def test_a_named_component_must_be_in_the_assay():
    with pytest.raises(InputError, match='no component "B"'):
        read_assay("Name,S\nA,1", ["A", "B"])
