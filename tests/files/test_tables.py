"""The editor's tables."""

from math import inf

import pytest

from blendcore.errors import InputError
from blendcore.files.workbook.frames import from_tables, table_help, to_tables
from blendcore.instance.difference import differences
from tests.files.books import expected


def test_edits_reach_the_instance():
    tables = to_tables(expected())
    tables["Tanks"].loc[0, "Cost"] = 81
    tables["Connections by period"].loc[0, ["From", "To", "Period", "Outage"]] = [
        "NA",
        "007",
        "2",
        True,
    ]
    tables["Specs"] = tables["Specs"].drop(index=0)
    assert list(map(str, differences(expected(), from_tables(tables)))) == [
        'Tank "NA": cost goes from 80.5 to 81.',
        'Quality "Octane" of tank "101": min spec goes from 92 to no limit.',
        'Connection "NA" to "007": outage in period 2 goes from no to yes.',
    ]


def test_problems_name_the_table_row_and_column():
    tables = to_tables(expected())
    tables["Tanks"].loc[2, "Min stock"] = 1e5
    tables["Connections"].loc[0, "From"] = None
    with pytest.raises(InputError) as caught:
        from_tables(tables)
    assert [problem.where for problem in caught.value.problems] == [
        'Table "Connections", row 1, column "From"',
        'Table "Tanks", row 3, column "Min stock"',
    ]


def test_no_limit_is_read_and_typed_in_words():
    tables = to_tables(expected())
    assert tables["Tanks"]["Max stock"].tolist() == ["20,000", "12,500.5", "9,000", "no limit"]
    tables["Tanks"]["Max stock"] = ["no limit", "12,500", "9000", None]
    assert from_tables(tables).max_level[:, 0].values.tolist() == [inf, 12500, 9000, 0]


def test_help_covers_every_column():
    tables, helps = to_tables(expected()), table_help(expected())
    assert {t: list(f) for t, f in tables.items()} == {t: list(h.columns) for t, h in helps.items()}
    assert helps["Tanks"].columns["Price"].unit == "$/bbl"
    assert helps["Tanks"].columns["Type"].choices == ("supply", "blending", "demand", "header")
