"""What a process that only solves does to start and end quickly. A small solve takes less time
than any of these savings."""

import atexit
import gc
import sys

YOUNG_OBJECTS = 200_000  # between collections: about as many as the libraries make while loading


def hide_dask() -> None:
    """Where Dask is installed, xarray loads it on first use."""
    sys.modules.setdefault("dask", None)  # type: ignore[arg-type]


def collect_seldom() -> None:
    """The collector would go over the libraries' objects many times as they load, and at exit."""
    gc.set_threshold(YOUNG_OBJECTS)
    atexit.register(gc.freeze)
