"""The sample workbooks that come with blendcore. All their data is invented."""

from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_SAMPLES = {
    "tiny": (
        "Tiny",
        "An invented plant small enough to follow by hand, where a coarse relaxation overstates "
        "the profit.",
    ),
    "gasoline": (
        "Gasoline",
        "An invented gasoline plant in barrels and dollars, with octane, RVP and sulfur specs.",
    ),
    "fortnight": (
        "In-line blender",
        "An invented fortnight of gasoline, with an in-line blender, swing tanks, certification "
        "and ship liftings.",
    ),
    "crude": (
        "Crude terminal",
        "An invented crude terminal with four vessels, one berth, settling and two crude units.",
    ),
    "month": (
        "A month of gasoline",
        "An invented month of two gasoline grades, each with two tanks: a plant to try the daily "
        "work on.",
    ),
    "larger": (
        "Larger",
        "An invented fuel oil terminal with two stages of blending tanks, over eight days.",
    ),
    "refinery": (
        "Refinery",
        "An invented refinery over 30 days, with blending indices, outages, purchases and demand "
        "that may fall short.",
    ),
}


@dataclass(frozen=True)
class Sample:
    key: str
    title: str
    description: str
    path: Path


def samples() -> list[Sample]:
    """The samples, smallest first. A wheel has them inside the package, a checkout beside it."""
    inside = _PACKAGE / "sample_data"
    folder = inside if inside.is_dir() else _PACKAGE.parent / "sample_data"
    return [Sample(key, *texts, folder / f"{key}.xlsx") for key, texts in _SAMPLES.items()]
