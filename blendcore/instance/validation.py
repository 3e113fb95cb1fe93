"""The rules that an instance must keep before it is solved."""

from collections.abc import Iterator
from itertools import chain, islice

from blendcore.errors import InputError, Problem
from blendcore.instance.checks.amounts import amount_flaws
from blendcore.instance.checks.declared import declared_flaws
from blendcore.instance.checks.flaw import Flaw, flaws_where
from blendcore.instance.checks.qualities import quality_flaws
from blendcore.instance.fields import TABLES
from blendcore.instance.phrases import capitalised
from blendcore.instance.plant import Instance
from blendcore.instance.scope import MOST_PROBLEMS, TEXTS, capped, check_dimensions
from blendcore.instance.structure import structure_problems, text_problem
from blendcore.rules import RULES
from blendcore.rules.values import Values


def validate(instance: Instance) -> None:
    """Raise `InputError` with everything that is wrong with the instance."""
    tanks = list(zip(instance.tanks, instance.array("kind"), strict=True))
    arcs, periods, qualities = instance.arcs, instance.periods, instance.qualities
    rows = {axis: instance.data.sizes[axis] for axis in TABLES}
    check_dimensions(len(tanks), len(arcs), len(periods), len(qualities), rows)
    problems = list(structure_problems(tanks, arcs, periods, qualities))
    for name in TEXTS:
        if what := text_problem(getattr(instance, name)):
            problems.append(Problem(f"The {name.replace('_', ' ')}", what))
    if tanks and periods:
        found = flaws(instance, whole=not problems)
        problems += [Problem(capitalised(flaw.place), flaw.what) for flaw in found]
    if problems:
        raise InputError(capped(problems))


def flaws(plant: Instance, whole: bool) -> list[Flaw]:
    """The broken rules. The operating rules' own checks may rely on all the others, so they run
    only if those pass and the instance is `whole`: its names, connections and cells were sound."""
    general = chain(declared_flaws(plant), amount_flaws(plant), quality_flaws(plant))
    found = list(islice(general, 2 * MOST_PROBLEMS))
    return found if found or not whole else list(islice(_misuses(plant), 2 * MOST_PROBLEMS))


def _misuses(plant: Instance) -> Iterator[Flaw]:
    values = Values(plant.data)
    for rule in RULES:
        for misuse in rule.misuses(values) if rule.misuses else ():
            yield from flaws_where(plant, *misuse)
