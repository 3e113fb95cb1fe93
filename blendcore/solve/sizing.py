"""Build the model that a run's settings ask for: to solve it, count it or export it.

Importing linopy takes a second, so only the functions that build import it.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from blendcore.algebra.matrix import Matrix
from blendcore.errors import InputError, Problem
from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.instance.validation import validate
from blendcore.model.reach import Reach, reach
from blendcore.model.scaled import Scaled
from blendcore.model.scaling import scale
from blendcore.solve.result import ModelSize
from blendcore.solve.settings import Method, Settings

if TYPE_CHECKING:
    from linopy import Model

    from blendcore.model.build import Relaxation, Tightened

MOST_VARIABLES = 3_000_000


def check_size(instance: Instance, settings: Settings) -> None:
    """Refuse, without building it, a model that would not fit in memory."""
    blends = set(instance.tanks_of(Kind.BLEND))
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


def _relaxation(settings: Settings) -> "Relaxation":
    from blendcore.model import rdm, rmp

    if settings.method == Method.RDM:
        return partial(rdm.add_digits, precision=settings.precision, base=settings.base)
    form = rmp.add_big_m if settings.as_published else rmp.add_hull
    return partial(form, partitions=settings.partitions)


def build(
    plant: Scaled, limits: Reach, settings: Settings, on: "Tightened | None" = None
) -> "Model":
    """The settings' model. A tightened one goes on top of `on`, if that is given."""
    from blendcore.model.build import Tightened, build_published

    if settings.as_published:
        return build_published(plant, _relaxation(settings))
    on = on or Tightened(plant, limits)
    return on.model if settings.method == Method.GLOBAL else on.discretise(_relaxation(settings))


def build_matrix(plant: Scaled, limits: Reach, settings: Settings) -> Matrix:
    from blendcore.model.build import to_matrix

    return to_matrix(build(plant, limits, settings))


def build_for_run(plant: Scaled, limits: Reach, settings: Settings) -> tuple[Matrix, Matrix | None]:
    """The model on sources, in which every method seeks schedules, and RMP's or RDM's own."""
    from blendcore.model.build import Tightened, to_matrix

    base = Tightened(plant, limits)
    on_sources = to_matrix(base.model)
    if settings.method == Method.GLOBAL:
        return on_sources, None
    return on_sources, to_matrix(build(plant, limits, settings, base))


def size_of(model: Matrix, settings: Settings) -> ModelSize:
    """Variables that can only be 0 are not counted, but for the binaries as published."""
    exists = model.high > 0
    binaries = model.binary if settings.as_published else model.binary & exists
    return ModelSize(model.rows.shape[0], int((exists & ~model.binary).sum()), int(binaries.sum()))


def prepare(instance: Instance, settings: Settings) -> tuple[Scaled, Reach, Matrix, Matrix | None]:
    """All that a run needs, for a valid instance."""
    plant = scale(instance)
    limits = reach(plant)
    model, relaxation = build_for_run(plant, limits, settings)
    money = plant.money_scale
    return (
        plant,
        limits,
        replace(model, money=money),
        relaxation and replace(relaxation, money=money),
    )


def _prepare(instance: Instance, settings: Settings) -> tuple[Scaled, Reach]:
    validate(instance)
    check_size(instance, settings)
    plant = scale(instance)
    return plant, reach(plant)


def model_size(instance: Instance, settings: Settings) -> ModelSize:
    """The size before presolve. For the global method it is that of the first relaxation."""
    return size_of(build_matrix(*_prepare(instance, settings), settings), settings)


def export_model(instance: Instance, settings: Settings, path: str | Path) -> None:
    """Write the model as LP or MPS, by the extension. Its objective is in the plant's currency."""
    from blendcore.model.build import strict_semantics

    path = Path(path)
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError(Problem(str(path), "a model is written as .lp or .mps. Use one of them."))
    plant, limits = _prepare(instance, settings)
    model = build(plant, limits, settings)
    with strict_semantics():
        model.add_objective(model.objective.expression * plant.money_scale, True, "max")
        try:
            path.touch()
            model.to_file(path, path.suffix.lower()[1:], progress=False)
        except OSError as error:
            what = f"cannot be written ({error.strerror}). Choose another place."
            raise InputError(Problem(str(path), what)) from error
