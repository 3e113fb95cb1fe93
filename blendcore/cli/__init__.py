"""The `blendcore` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from blendcore.cli.terminal import Exit, prepare_streams, warn
from blendcore.errors import InputError
from blendcore.quick_start import collect_seldom, hide_dask
from blendcore.runs.versions import version_of

_COMMANDS = {
    "app": "open the dashboard",
    "solve": "find a schedule and a proved bound",
    "roll": "start from today: roll a plan forward from gauges and lab results, and solve it",
    "tickets": "show a day's movements, or write its tickets as PDF or Excel",
    "compare": "solve a file with several methods, side by side",
    "sweep": "solve over a range of one figure, or over several files",
    "check": "validate a file, explain why it is infeasible, or check a hand-made schedule",
    "report": "write a report as HTML, PDF or Excel",
    "convert": "convert between a workbook and JSON",
    "samples": "list the sample workbooks, or copy them and the template to a folder",
    "runs": "list, export and import stored runs",
}
_STATUSES = "Exit status: 0 an answer, 1 proved infeasible, 2 bad input or usage, 3 other failure."


def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams()
    if argv is None and sys.argv[1:2] == ["solve"]:
        hide_dask()
        collect_seldom()
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except InputError as error:
        warn(str(error))
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        warn("Stopped.")
        return Exit.FAILURE
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.FAILURE
    except Exception as error:
        if os.environ.get("BLENDCORE_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        cause = (str(error).strip() or type(error).__name__).splitlines()[-1]
        warn(f"blendcore could not finish: {cause}\nSet BLENDCORE_DEBUG=1 to see the details.")
        return Exit.FAILURE
    return status


def _run(argv: list[str]) -> int:
    """Only the chosen command is imported, so that each pays for its own libraries alone."""
    parser = argparse.ArgumentParser(
        prog="blendcore",
        description="Multiperiod blend scheduling: schedules that can be run, proved bounds.",
        epilog=_STATUSES,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=version_of("blendcore"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, purpose in _COMMANDS.items():
        description = f"{purpose[0].upper()}{purpose[1:]}."
        command = commands.add_parser(
            name, help=purpose, description=description, allow_abbrev=False
        )
        if argv[:1] == [name]:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    if not argv:
        parser.print_help(sys.stderr)
        return Exit.BAD_INPUT
    args = parser.parse_args(argv)
    return args.run(args)
