"""No rule can be added without its check in the replay, a case on paper and its form for SCIP."""

import ast
from importlib import import_module
from pathlib import Path

import pytest

import blendcore.schedule
from blendcore.instance.scope import same
from blendcore.rules import RULES
from tests.features.cases import CASES, RULE_OF
from tests.reference import FORMS

INPUT_ONLY = {"rounding"}  # it shapes the schedule that is shown, and no schedule can break it
each_rule = pytest.mark.parametrize(
    "rule", [rule for rule in RULES if rule.name not in INPUT_ONLY], ids=lambda rule: rule.name
)


def imported_by(folder):
    for file in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@each_rule
def test_the_rule_has_a_check_that_the_replay_uses(rule):
    check = import_module(f"blendcore.schedule.checks.{rule.name}")
    imports = imported_by(Path(blendcore.schedule.__file__).parent)
    called = any(name.startswith(f"{check.__name__}.") for name in imports)
    assert hasattr(check, "faults") or hasattr(check, "profit") or called


@each_rule
def test_the_rule_has_a_case_that_uses_it(rule):
    plants = [CASES[name][1] for name, of in RULE_OF.items() if of == rule.name]
    assert plants, f"add a @case({rule.name!r}) under tests/features/cases/"
    assert not rule.fields or any(
        not same(plant.data[field.name].values, field.default).all()
        for plant in plants
        for field in rule.fields
    )


@each_rule
def test_the_rule_has_a_form_in_the_reference(rule):
    assert rule.name in FORMS


@pytest.mark.parametrize(
    "folder",
    [Path(blendcore.schedule.__file__).parent, Path(__file__).parents[1] / "reference"],
    ids=["replay", "reference"],
)
def test_the_checks_take_nothing_from_the_model(folder):
    barred = ("model", "algebra", "solve", "rules.", "instance.indices")
    taken = set(imported_by(folder)) - {"blendcore.rules.RULES"}
    assert [name for name in taken if name.removeprefix("blendcore.").startswith(barred)] == []
