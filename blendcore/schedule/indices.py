"""The replay's own blending indices, written apart from the model's so that each checks the other.

Temperatures go through kelvins here. The formulas and their sources are in docs/blending.md.
"""

import re
import unicodedata

import numpy as np

Blending = tuple[str, float, str]  # rule, exponent and unit

# Kelvins per degree, and the reading at absolute zero, by the name of the scale.
_SCALES = {
    "c|celsius|centigrades?|centigrados?": (1.0, -273.15),
    "f|fahrenheit": (5 / 9, -459.67),
    "k|kelvins?": (1.0, 0.0),
}
_FLASH_POLE = 76.67 / 1.8  # −383 °F, in kelvins


def index_of(values: np.ndarray, blending: Blending) -> np.ndarray:
    rule, exponent, unit = blending
    if rule == "linear":
        return values
    if rule == "viscosity":
        return 10.975 + 14.534 * np.log(np.log(0.8 + values))
    if rule in ("rvp", "power"):
        return np.power(values, 1.25 if rule == "rvp" else exponent)
    step, zero = _scale(unit)
    kelvins = step * (values - zero)
    if rule == "flash point":
        return np.power(10.0, 2414 / (kelvins - _FLASH_POLE) - 6.1188)
    if rule == "pour point":
        return 3.262e6 * np.power(0.0018 * kelvins, 12.5)
    raise ValueError(f"the replay has no index for the blending rule {rule!r}")


def value_of(index: np.ndarray, blending: Blending) -> np.ndarray:
    rule, exponent, unit = blending
    if rule == "linear":
        return index
    if rule == "viscosity":
        return np.exp(np.exp((index - 10.975) / 14.534)) - 0.8
    if rule in ("rvp", "power"):
        return np.power(index, 0.8 if rule == "rvp" else 1 / exponent)
    step, zero = _scale(unit)
    if rule == "flash point":
        return zero + (_FLASH_POLE + 2414 / (6.1188 + np.log10(index))) / step
    return zero + np.power(index / 3.262e6, 0.08) / 0.0018 / step


def _scale(unit: str) -> tuple[float, float]:
    """The first scale that the unit names, and otherwise Celsius."""
    plain = unicodedata.normalize("NFKD", unit.replace("º", " ")).casefold()
    for word in re.findall("[a-z]+", "".join(c for c in plain if not unicodedata.combining(c))):
        for names, scale in _SCALES.items():
            if re.fullmatch(f"(degrees?|deg|grados?|o)?({names})", word):
                return scale
    return 1.0, -273.15
