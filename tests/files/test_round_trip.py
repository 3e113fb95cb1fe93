"""Random instances, with awkward names and figures, survive every format that is written."""

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blendcore.errors import InputError
from blendcore.files.json.instances import from_json, to_json
from blendcore.files.read import read, read_bytes
from blendcore.files.workbook.frames import from_tables, to_tables
from blendcore.files.workbook.layout import PLAN_COLUMNS, SHEETS
from blendcore.files.write import to_workbook, write
from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import tidy
from blendcore.instance.plant import Instance
from blendcore.instance.scope import applies
from blendcore.instance.structure import connection_problem, name_problem
from blendcore.instance.validation import validate
from tests.files.books import assert_same, expected, unzipped

AWKWARD = [
    *("NA", "na", "007", "7", "1.0", "1e3", "TRUE", "all", "Total", "Tank", "Period", "Quality"),
    *("(old) tank", "('S1', 1)", "it's", 'the "big" one', "a\\b", "[x]", "{0}", "=1+1", "#N/A"),
    *("</script>", "<r>&</r>", "_x0041_", "01/02/2027", "2027-03-01", "1 Mar 2027", "Note: x"),
    *("Nafta añeja", "罐 1", "a  b", "no limit", "From", "To", "# 1"),
]
names = st.sampled_from(AWKWARD) | st.text(max_size=6).filter(lambda text: not name_problem(text))
texts = st.just("") | st.sampled_from(AWKWARD) | st.text(max_size=20).map(tidy)
units = st.sampled_from(["", "bbl", "m³", "thousand bbl", "k$", "US$ (real)", "%", "day"]) | texts
horizons = (
    st.lists(st.integers(-3, 50000) | names, min_size=1, max_size=5, unique_by=str)
    | st.lists(st.dates().map(str), min_size=1, max_size=5, unique=True).map(sorted)
    | st.integers(1, 6).map(lambda count: list(range(1, count + 1)))
)
PAIRS = {"max_level": "min_level", "max_demand": "min_demand", "max_flow": "min_flow"}


@st.composite
def plants(draw):
    tanks = draw(
        st.dictionaries(
            names, st.sampled_from(["supply", "blend", "demand"]), min_size=1, max_size=5
        )
    )
    allowed = [(a, b) for a in tanks for b in tanks if not connection_problem(a, b, tanks)]
    arcs = draw(st.permutations(allowed))[: draw(st.integers(0, 8))]
    qualities = draw(st.lists(names, max_size=3, unique=True))
    plant = Instance.create(tanks, arcs, draw(horizons), qualities).replace(
        name=draw(texts),
        description=draw(texts),
        amount_unit=draw(units),
        currency=draw(units),
        period_name=draw(units),
        unit=[draw(units) for _ in qualities],
    )
    return with_figures(plant, np.random.default_rng(draw(st.integers(0, 2**32))))


def with_figures(plant, rng):
    def figures(name, share):
        """Few distinct values, so that runs of like periods occur."""
        shape = plant.data[name].shape
        drawn = rng.choice([1.0, 1 / 3, 1e-7, *(rng.random(2) * 1e6)], shape)
        chosen = applies(plant, name) & (rng.random(shape) < share)
        return np.where(chosen, drawn, FIELDS[name].default)

    numbers = [name for name, field in FIELDS.items() if isinstance(field.default, float)]
    numbers = [name for name in numbers if FIELDS[name].since == 1]
    v = {name: figures(name, rng.choice([0, 0.3, 1])) for name in numbers}
    v |= {name: figures(name, 1) for name in ("max_flow", "opening_quality")}
    v |= {name: figures(name, 0.3).astype(bool) for name in ("tank_outage", "arc_outage")}
    v["max_demand"][applies(plant, "max_demand") & (rng.random(v["price"].shape) < 0.2)] = np.inf
    v["opening_quality"][:, (plant.data["kind"].values == "blend") & (v["opening"] == 0)] = np.nan
    for high, low in PAIRS.items():
        v[high] = v[high] + v[low]
    v["spec_max"] = v["spec_max"] + np.maximum(v["spec_min"], 0)
    v["max_level"][:, -1] += v["closing_target"]
    v["max_purchase"] += np.nan_to_num(v["fixed_purchase"])
    v["max_demand"] += np.nan_to_num(v["fixed_withdrawal"])
    open_ = ~v["arc_outage"] & ~v["tank_outage"].any(axis=0)
    v["fixed_flow"] = np.where(np.isnan(v["fixed_flow"]), np.nan, v["max_flow"] * open_)
    v["range_min"], v["range_max"] = v["range_min"] * 1e-14, v["range_max"] + 1e6
    v["unit_cost"] = -v["unit_cost"]
    count = len(plant.qualities)
    v["is_density"] = (np.arange(count) == 0) & (rng.random() < 0.5)
    v["by_mass"] = v["is_density"].any() & ~v["is_density"]
    v["rule"] = np.where(
        v["is_density"], "linear", rng.choice(["linear", "rvp", "power"], count)
    ).tolist()
    v["exponent"] = [-0.7 if rule == "power" else np.nan for rule in v["rule"]]
    return plant.replace(**v)


@given(plants())
@settings(max_examples=40, deadline=None, derandomize=True, database=None)
def test_random_instances(plant):
    validate(plant)
    text = to_json(plant)
    for back in (
        from_json(text),
        read_bytes(to_workbook(plant), "plant.xlsx"),
        from_tables(to_tables(plant)),
    ):
        assert_same(back, plant)
        assert to_json(back) == text


def test_every_field_has_a_column():
    assert {o.key for sheet in SHEETS for o in sheet.values} | set(PLAN_COLUMNS) == set(FIELDS)


@pytest.mark.parametrize("name", ["plant.xlsx", "plant.JSON"])
def test_write_by_extension(tmp_path, name):
    write(expected(), tmp_path / name)
    assert_same(read(tmp_path / name), expected())
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_refused_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "plant.xlsx"
    path.write_bytes(b"old")
    with pytest.raises(InputError, match="negative"):
        write(expected().replace(opening=-1), path)
    assert path.read_bytes() == b"old"
    with pytest.raises(InputError, match=r"\.xlsx or \.json"):
        write(expected(), tmp_path / "plant.ods")
    with pytest.raises(InputError, match="cannot be written"):
        write(expected(), tmp_path / "nowhere" / "plant.json")


def test_text_is_never_a_formula_or_a_link():
    plant = expected().replace(name="=1+1", description="https://example.com", amount_unit="{=A1}")
    parts = unzipped(to_workbook(plant))
    assert not [name for name, xml in parts.items() if b"<f>" in xml or b"<hyperlink" in xml]
    about = openpyxl.load_workbook(io.BytesIO(to_workbook(plant)))["About"]
    assert [(about[c].value, about[c].data_type) for c in ("B3", "B5")] == [
        ("=1+1", "s"),
        ("{=A1}", "s"),
    ]
