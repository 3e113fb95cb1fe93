"""Where Dask is installed, xarray loads it on first use, which takes longer than a small solve."""

import sys


def hide_dask() -> None:
    """For a process that will never talk to a cluster."""
    sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
