"""The replay's side of each operating rule, in a file named as the rule.

A file may define `faults(trial)`, which yields what the schedule breaks, and `profit(trial)`, which
gives signed amounts by line of the breakdown. Both are found here by name. A rule that only says
how amounts or qualities are worked out has the functions that do so.
"""

import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from blendcore.rules import RULES

Lines = dict[str, np.ndarray | float]


@cache
def all_checks(function: str) -> list[Callable[..., Any]]:
    """That function of each file that has it, in the order of the rules."""
    rank = {rule.name: i for i, rule in enumerate(RULES)}
    names = [file.name for file in pkgutil.iter_modules(__path__)]
    names.sort(key=lambda name: rank.get(name, len(rank)))
    files = [import_module(f"{__name__}.{name}") for name in names]
    return [getattr(file, function) for file in files if hasattr(file, function)]
