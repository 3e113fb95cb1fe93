"""`blendcore samples`."""

import argparse
from pathlib import Path

from blendcore.cli.disk import save
from blendcore.cli.terminal import Exit, say, warn
from blendcore.errors import InputError, Problem
from blendcore.files.samples import samples
from blendcore.files.template import template


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, nargs="?", metavar="FOLDER", help="copy them here")


def run(args: argparse.Namespace) -> int:
    if args.folder is None:
        for sample in samples():
            say(f"{sample.title}: {sample.description}\n  {sample.path}")
        return Exit.ANSWER
    try:
        args.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        what = f"it cannot be made ({error.strerror}). Choose another."
        raise InputError(Problem(f'Folder "{args.folder}"', what)) from error
    contents = {sample.path.name: sample.path.read_bytes() for sample in samples()}
    for name, content in (contents | {"template.xlsx": template()}).items():
        if (target := args.folder / name).exists():
            warn(f"Left {target} as it is.")
        else:
            save(target, content)
    return Exit.ANSWER
