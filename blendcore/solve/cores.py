"""How many cores may be used: the machine's, within a container's quota and the user's cap."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from blendcore.errors import InputError, Problem
from blendcore.solve.settings import Method, Settings

CAP = "BLENDCORE_CORES"
MOST_PROCESSES = 8  # of one run


def available_cores(root: Path = Path("/")) -> int:
    """Part of a core does not count: processes that outrun a quota are all paused together."""
    return max(1, int(min([_machine(), *_quotas(root), *_cap()])))


def cores_for(settings: Settings) -> int:
    cores = available_cores()
    return min(settings.threads or cores, cores)


def processes_for(settings: Settings) -> int:
    """RMP and RDM give their cores to HiGHS's threads."""
    return min(cores_for(settings), MOST_PROCESSES) if settings.method == Method.GLOBAL else 1


def _machine() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _cap() -> list[int]:
    text = os.environ.get(CAP, "").strip()
    if not text:
        return []
    with suppress(ValueError):
        if int(text) >= 1:
            return [int(text)]
    what = f'"{text[:40]}" cannot be used. Give a whole number of cores from 1 up, or unset it.'
    raise InputError(Problem(f"The setting {CAP}", what))


def _quotas(root: Path) -> Iterator[float]:
    """In cores. The quota of every control group above this process holds too."""
    for folder in _control_groups(root):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # cgroup v2, v1
            with suppress(ValueError, ZeroDivisionError):  # no such file, or "max"
                quota, period = map(int, " ".join(_text(folder / name) for name in files).split())
                if quota > 0:
                    yield quota / period


def _control_groups(root: Path) -> Iterator[Path]:
    """The folders of this process's CPU groups and their ancestors, as far as they are mounted."""
    own: dict[str, PurePosixPath] = {}
    for line in _text(root / "proc/self/cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _text(root / "proc/self/mountinfo").splitlines():
        mount, _, system = line.partition(" - ")
        if (group := own.get(system.partition(" ")[0])) is not None:
            top, place = mount.split()[3:5]
            # A container is often shown its own group as the top of the mount.
            below = group.relative_to(top) if group.is_relative_to(top) else PurePosixPath()
            yield from (root / place.lstrip("/") / part for part in (below, *below.parents))


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
