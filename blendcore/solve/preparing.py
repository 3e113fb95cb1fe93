"""Build the model that a run's settings ask for: to solve it, count it or export it."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.algebra.program import Program
from blendcore.errors import InputError, Problem
from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.instance.validation import validate
from blendcore.model import rdm, rmp
from blendcore.model.beyond_paper import refuse_what_the_paper_lacks
from blendcore.model.build import Builder, Relaxation
from blendcore.model.limits import FIRST_TRY, Caution, UnlimitedProfit
from blendcore.model.plant_arrays import PlantArrays
from blendcore.model.reach import Reach
from blendcore.solve.cautions import unlimited
from blendcore.solve.result import ModelSize
from blendcore.solve.settings import Method, Settings

MOST_VARIABLES = 3_000_000


def check_size(instance: Instance, settings: Settings) -> None:
    """Refuse, without building it, a model that would not fit in memory, or has no form."""
    if settings.as_published:
        refuse_what_the_paper_lacks(instance)
    blends = {*instance.tanks_of(Kind.BLEND), *instance.tanks_of(Kind.HEADER)}
    terms = 2 * len(blends) + sum(origin in blends for origin, _ in instance.arcs)
    sources = len(instance.tanks_of(Kind.SUPPLY)) + len(blends)
    pieces = {
        Method.GLOBAL: 0,
        Method.RMP: settings.partitions,
        Method.RDM: 2 - settings.precision * settings.base,
    }[settings.method]
    qualities = len(instance.qualities)
    per_term = qualities * (1 + pieces) + sources * (not settings.as_published)
    per_period = 2 * len(instance.arcs) + 4 * len(instance.tanks) + terms * per_term
    per_period += qualities * (qualities + sources) * len(instance.tanks) // 10  # the specs' rows
    variables = per_period * len(instance.periods)
    if variables > MOST_VARIABLES:
        remedy = "Use a coarser precision, or" if pieces else "Use"
        what = (
            f"the model would have about {variables:,} variables, and the limit is "
            f"{MOST_VARIABLES:,}. {remedy} fewer periods, tanks or qualities."
        )
        raise InputError(Problem(settings.label, what))


def _relaxation(settings: Settings) -> Relaxation:
    if settings.method == Method.RDM:
        return partial(rdm.add_digits, precision=settings.precision, base=settings.base)
    form = rmp.add_big_m if settings.as_published else rmp.add_hull
    return partial(form, partitions=settings.partitions)


def _program(builder: Builder, settings: Settings) -> Program:
    if settings.method == Method.GLOBAL:
        return builder.program
    finish = builder.as_published if settings.as_published else builder.discretise
    return finish(_relaxation(settings))


class Prepared(NamedTuple):
    """All that a run needs: the `model` on sources, in which every method seeks schedules, and
    RMP's or RDM's own. `assumed` has the caps of flows and levels that are not proved, else 0,
    and `beyond` is the most that a schedule outside them earns."""

    plant: PlantArrays
    limits: Reach
    model: Matrix
    relaxation: Matrix | None
    assumed: dict[str, np.ndarray]
    beyond: float


def _builder(instance: Instance, caution: Caution) -> Builder:
    try:
        return Builder(instance, caution)
    except UnlimitedProfit as found:
        raise unlimited(instance, found.route) from None


def prepare(instance: Instance, settings: Settings, caution: Caution = FIRST_TRY) -> Prepared:
    """For a valid instance."""
    builder = _builder(instance, caution)
    on_sources, ranges = builder.matrix(builder.program), builder.ranges
    own = None if settings.method == Method.GLOBAL else builder.matrix(_program(builder, settings))
    assumed = {name: ranges.by_family[name][1] * marked for name, marked in ranges.assumed.items()}
    return Prepared(builder.plant, builder.limits, on_sources, own, assumed, ranges.beyond)


def size_of(model: Matrix, settings: Settings) -> ModelSize:
    """Variables that can only be 0 are not counted, but for the binaries as published."""
    exists = (model.high > 0) | (model.origin > 0)
    binaries = model.binary if settings.as_published else model.binary & exists
    return ModelSize(model.rows.shape[0], int((exists & ~model.binary).sum()), int(binaries.sum()))


def _checked_program(
    instance: Instance, settings: Settings, caution: Caution = FIRST_TRY
) -> Program:
    validate(instance)
    check_size(instance, settings)
    return _program(_builder(instance, caution), settings)


def model_size(instance: Instance, settings: Settings) -> ModelSize:
    """The size before presolve. For the global method it is that of the first relaxation."""
    return size_of(_checked_program(instance, settings).matrix(), settings)


def export_model(instance: Instance, settings: Settings, path: str | Path) -> None:
    """Write the model as LP or MPS, by the extension, in the plant's own units and currency."""
    from blendcore.algebra.export import to_linopy  # linopy takes a second to import

    path = Path(path)
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError(Problem(str(path), "a model is written as .lp or .mps. Use one of them."))
    model = to_linopy(_checked_program(instance, settings, Caution(depth=np.inf)))
    try:
        path.touch()
        model.to_file(path, path.suffix.lower()[1:], progress=False)
    except OSError as error:
        what = f"cannot be written ({error.strerror}). Choose another place."
        raise InputError(Problem(str(path), what)) from error
