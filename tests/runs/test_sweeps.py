import numpy as np
import pytest

from blendcore.errors import InputError
from blendcore.instance.fields import FIELDS
from blendcore.instance.scope import same
from blendcore.runs.queue import Queue
from blendcore.runs.sweeps import KINDS, grid, kinds_in, parameter_at, parameters, steps, vary
from tests.files.full_plant import full_plant
from tests.runs.plants import QUICK, tiny


def varied(store, scenario, kind, place, values, **options):
    parameter = parameter_at(store.scenarios.instance(scenario.id), kind, place)
    return vary(store, scenario.id, parameter, values, **options)


def test_every_number_can_be_varied_and_changes_in_one_place(store, monkeypatch):
    scenario = store.scenarios.add("Everything", full_plant())
    plant = store.scenarios.instance(scenario.id)
    monkeypatch.setattr("blendcore.runs.sweeps.validate", lambda _: None)
    assert kinds_in(plant) == list(KINDS) and len(set(KINDS.values())) == len(KINDS)
    seen = set()
    for kind in KINDS:
        found = parameters(plant, kind)
        assert len({each.place for each in found}) == len(found)
        parameter = parameter_at(plant, kind, found[-1].place)
        periods = plant.periods[1:2] if parameter.timed else None
        (variant,) = vary(store, scenario.id, parameter, [0.123], periods=periods).variants
        changed = {
            name: np.argwhere(differs).tolist()
            for name in FIELDS
            if (differs := ~same(plant.array(name), variant.instance.array(name))).any()
        }
        if kind == "demand":
            changed.pop("max_demand", None)
        assert changed == {parameter.field: [[*parameter.index, *[1] * parameter.timed]]}
        assert isinstance(parameter.unit(plant), str)
        seen.add(parameter.field)
    assert seen == {name for name, field in FIELDS.items() if isinstance(field.default, float)}


def test_a_row_of_a_table_is_found_by_its_names(store):
    ends = {"member_origin": "Sour", "member_destination": "Mix"}
    plant = (
        tiny()
        .with_rows("group", [{"group_name": "Pump"}])
        .with_rows("member", [{"member_group": "Pump"} | ends])
        .with_rows("quota", [{"quota_group": "Pump", "max_total": 8}])
    )
    scenario = store.scenarios.add("Base", plant)
    (half,) = varied(store, scenario, "max-total", ["Pump"], [50], percent=True).variants
    assert half.instance.max_total.values.tolist() == [4]
    assert half.name == "Base, Group total: max total (Pump) at 50 %"
    assert "max-total" in kinds_in(plant) and "max-total" not in kinds_in(tiny())


def test_a_parameter_is_found_by_its_names(store, base):
    plan = varied(store, base, "spec-max", ["Fuel", "sulfur"], steps(1.1, 1.4, 4))
    limits = [v.instance.spec_max.sel(tank="Fuel", quality="sulfur").max() for v in plan.variants]
    assert limits == [v.point for v in plan.variants] == [1.1, 1.2, 1.3, 1.4]
    assert plan.variants[0].name == "Base, Upper spec (Fuel, sulfur) at 1.1"
    (narrow,) = varied(store, base, "max-flow", ["Sour", "Mix"], [4]).variants
    assert narrow.instance.max_flow.values.tolist() == [[30, 30], [4, 4], [30, 30]]


@pytest.mark.parametrize(
    ("least", "options", "value", "expected"),
    [
        (10, {"periods": ["2"]}, 7, (7, 7)),
        (4, {"periods": [2]}, 7, (7, 10)),
        (4, {"periods": [2]}, 12, (12, 12)),
        (4, {"percent": True}, 150, (6, 15)),
        (0, {"percent": True}, 50, (0, 5)),
    ],
)
def test_a_demand_moves_as_a_whole(store, least, options, value, expected):
    scenario = store.scenarios.add("Base", tiny(demand=least))
    plant = varied(store, scenario, "demand", ["Fuel"], [value], **options).variants[0].instance
    assert plant.min_demand.sel(tank="Fuel").values.tolist() == [0, expected[0]]
    assert plant.max_demand.sel(tank="Fuel").values.tolist() == [0, expected[1]]


@pytest.mark.parametrize(
    ("kind", "place", "values", "options", "message"),
    [
        ("capacity", ["Mix"], [5, -1, -2], {}, r"(?s)Tank capacity \(Mix\) at -1.*at -2"),
        ("price", ["Fule"], [1], {}, 'nearest are "Fuel"'),
        ("colour", ["Fuel"], [1], {}, "Choose one of price"),
        ("price", ["Fuel"], [float("nan")], {}, "finite"),
        ("max-flo", ["Fuel"], [1], {}, 'Did you mean "max-flow"'),
        ("opening", ["Sour"], [1], {"periods": [1]}, "one figure for all periods"),
        ("round-to", ["Sour"], [1], {}, "give no name"),
        ("price", ["Fuel"], [], {}, "finite"),
        ("price", ["Fuel"], [1], {"periods": [3]}, 'no period "3"'),
        ("max-inflow", ["Mix"], [90], {"percent": True}, "not percentages"),
    ],
)
def test_a_bad_sweep_is_refused(store, base, kind, place, values, options, message):
    with pytest.raises(InputError, match=message):
        varied(store, base, kind, place, values, **options)


@pytest.mark.parametrize("arguments", [(1, 1, 3), (0, 1, 1), (0, 1, 10**9), (0, float("inf"), 3)])
def test_a_bad_range_is_refused(arguments):
    with pytest.raises(InputError, match="Give"):
        steps(*arguments)


def test_a_refused_sweep_queues_nothing(store, base):
    other = store.scenarios.add("Other", tiny(11))
    plan = grid(store, [base.id, other.id])
    store.scenarios.delete(other.id)
    with Queue(store) as queue:
        for settings, on_cluster, message in [
            ([], False, "nothing to solve"),
            ([QUICK] * 1001, False, "too many"),
            ([QUICK], True, "no scheduler"),
            ([QUICK], False, "deleted"),
        ]:
            with pytest.raises(InputError, match=message):
                queue.submit_sweep(plan, settings, on_cluster)
    assert store.runs.find() == store.sweeps.all() == []
