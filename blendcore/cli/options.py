"""The flags that several commands share, and the files that they name."""

import argparse
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from blendcore.errors import InputError, Problem
from blendcore.runs.study import paper_study
from blendcore.solve.settings import Method, Settings

FILE_HELP = "a workbook, CSV tables or a JSON instance"
DEFAULTS = Settings()
_NUMBERS = {Method.GLOBAL: (), Method.RMP: ("partitions",), Method.RDM: ("precision", "base")}


def add_limits(parser: argparse.ArgumentParser, seconds: float = DEFAULTS.time_limit) -> None:
    add = parser.add_argument
    add(
        "--time-limit",
        type=float,
        default=seconds,
        metavar="SECONDS",
        help="for each run (default: %(default)g)",
    )
    add("--gap", type=float, default=DEFAULTS.gap, help="stop at this gap (default: %(default)g)")
    add("--threads", type=int, metavar="K", help="for each run (default: the machine's cores)")
    add("--round-to", type=float, metavar="STEP", help="make every transfer a multiple of this")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_published(parser: argparse.ArgumentParser) -> None:
    purpose = "build RMP and RDM as in the paper, with no tightening"
    parser.add_argument("--as-published", action="store_true", help=purpose)


def add_methods(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--methods",
        default=default,
        metavar="LIST",
        help="with commas between: global, rmp:N, rdm:P, rdm:P:BASE, or study for the paper's "
        "rmp:1 to rmp:5, rdm:-1 and rdm:-2 (default: %(default)s)",
    )
    add_published(parser)
    add_limits(parser)


def limits(args: argparse.Namespace) -> Settings:
    return Settings(
        time_limit=args.time_limit, gap=args.gap, threads=args.threads, round_to=args.round_to
    )


def one_method(args: argparse.Namespace) -> Settings:
    """The settings of `solve`. A flag of another method is a slip, and is not ignored."""
    method = Method(args.method)
    given = {}
    for owner, names in _NUMBERS.items():
        for name in names:
            if (value := getattr(args, name)) is None:
                continue
            if owner != method:
                what = f"it belongs to {owner.upper()}. Give --method {owner}, or leave it out."
                raise InputError(Problem(f"--{name}", what))
            given[name] = value
    return replace(limits(args), method=method, as_published=args.as_published, **given)


def several_methods(args: argparse.Namespace) -> list[Settings]:
    base = limits(args)
    chosen = [s for word in args.methods.split(",") for s in _named(word.strip().lower(), base)]
    published = (
        replace(s, as_published=args.as_published and s.method != Method.GLOBAL) for s in chosen
    )
    return list(dict.fromkeys(published))


def _named(word: str, base: Settings) -> list[Settings]:
    if word == "study":
        return paper_study(base)
    name, *numbers = word.split(":")
    try:
        method = Method(name)
        given: dict = dict(zip(_NUMBERS[method][: len(numbers)], map(int, numbers), strict=True))
    except ValueError:
        what = f'"{word}" is no method. Write, for example, global,rmp:3,rdm:-2 or study.'
        raise InputError(Problem("--methods", what)) from None
    return [replace(base, method=method, **given)]


def check_target(path: Path, kinds: Collection[str], *sources: Path) -> str:
    """The kind of file to write. A slip in its name is refused before any time is spent."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in kinds:
        what = f"its name must end in {' or '.join(f'.{kind}' for kind in kinds)}. Rename it."
    elif not path.parent.is_dir():
        what = "its folder does not exist. Make the folder, or choose another."
    elif path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        what = "it is also the input, which would be lost. Choose another name."
    else:
        return kind
    raise InputError(Problem(f'File "{path}"', what))
