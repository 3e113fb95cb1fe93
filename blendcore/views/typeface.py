"""The one font of reports. It comes with a library, so it is the same on every machine."""

from base64 import b64encode
from importlib.resources import files
from pathlib import Path

FAMILY = "Source Sans Pro"
FALLBACK = "sans-serif"  # for scripts that the font lacks
_FACES = {400: "Regular", 600: "Semibold"}


def folder() -> str:
    return str(files("font_source_sans_pro") / "files")


def style_sheet() -> str:
    """CSS that carries the font within it."""
    return "".join(
        f'@font-face {{ font-family: "{FAMILY}"; font-weight: {weight}; '
        f"src: url(data:font/otf;base64,{_encoded(face)}); }}"
        for weight, face in _FACES.items()
    )


def _encoded(face: str) -> str:
    return b64encode(Path(folder(), f"SourceSansPro-{face}.otf").read_bytes()).decode()
