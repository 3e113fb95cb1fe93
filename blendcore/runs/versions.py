"""The versions of the software that a run depends on."""

import hashlib
import platform
from functools import cache
from importlib import metadata
from pathlib import Path

_LIBRARIES = ("blendcore", "highspy", "linopy", "numpy", "pandas", "scipy", "xarray")
_NOT_SOLVING = ("cli", "dashboard", "pages", "views")  # a wheel lays some of these out anew


def version_of(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


@cache
def release() -> str:
    """A digest of the code that a worker runs. Two checkouts may well carry the same version."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted(package.glob("*/**/*.py"), key=Path.as_posix):
        if path.relative_to(package).parts[0] not in _NOT_SOLVING:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


@cache
def library_versions() -> dict[str, str]:
    return {name: version_of(name) for name in _LIBRARIES} | {
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
    }
