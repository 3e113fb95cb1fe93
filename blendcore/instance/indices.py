"""Blending indices: strictly monotone maps under which a quality blends linearly.

The formulas and their sources are in docs/blending.md.
"""

import math
import re
import unicodedata

import numpy as np
from numpy.typing import ArrayLike

from blendcore.instance.fields import Rule

_RVP_EXPONENT = 1.25
_LEAST_VISCOSITY = 0.2  # cSt; the Refutas index falls without limit towards it
_COLDEST_FAHRENHEIT = -238.0  # −150 °C; the flash point index has a pole not far below
_RANKINE_AT_ZERO_FAHRENHEIT = 459.67
_SCALES = {"°C": "c|celsius|centigrades?|centigrados?", "°F": "f|fahrenheit", "K": "k|kelvins?"}
_MOST_DIGITS = 100  # of an index, so that sums and products of indices stay finite


def to_index(
    rule: str, values: ArrayLike, exponent: float = math.nan, unit: str = ""
) -> np.ndarray:
    """The index of each value. It falls as the value rises for flash point and negative powers."""
    x = np.asarray(values, dtype=float)
    match Rule(rule):
        case Rule.LINEAR:
            return x.copy()
        case Rule.RVP:
            return x**_RVP_EXPONENT
        case Rule.POWER:
            return x**exponent
        case Rule.VISCOSITY:
            return 14.534 * np.log(np.log(x + 0.8)) + 10.975
        case Rule.FLASH_POINT:
            return 10 ** (4345.2 / (_to_fahrenheit(x, unit) + 383) - 6.1188)
        case Rule.POUR_POINT:
            rankine = _to_fahrenheit(x, unit) + _RANKINE_AT_ZERO_FAHRENHEIT
            return 3_262_000 * (rankine / 1000) ** 12.5


def from_index(
    rule: str, values: ArrayLike, exponent: float = math.nan, unit: str = ""
) -> np.ndarray:
    """The inverse of `to_index`: qualities in their natural unit."""
    index = np.asarray(values, dtype=float)
    match Rule(rule):
        case Rule.LINEAR:
            return index.copy()
        case Rule.RVP:
            return np.maximum(index, 0) ** (1 / _RVP_EXPONENT)
        case Rule.POWER:
            return np.maximum(index, 0) ** (1 / exponent)
        case Rule.VISCOSITY:
            return np.exp(np.exp((index - 10.975) / 14.534)) - 0.8
        case Rule.FLASH_POINT:
            return _from_fahrenheit(4345.2 / (np.log10(index) + 6.1188) - 383, unit)
        case Rule.POUR_POINT:
            rankine = 1000 * (index / 3_262_000) ** (1 / 12.5)
            return _from_fahrenheit(rankine - _RANKINE_AT_ZERO_FAHRENHEIT, unit)


def domain_problem(
    rule: str, value: float, exponent: float = math.nan, unit: str = ""
) -> str | None:
    """Why the rule has no index for the value, with the remedy, or None where it has one."""
    rule = Rule(rule)
    if rule == Rule.POWER and (exponent == 0 or not math.isfinite(exponent)):
        return "the power rule needs an exponent. Give a number other than 0, such as 1.25."
    if not math.isfinite(value):
        return f"{value} is not a number that can be blended. Give a finite value."
    if need := _unmet_need(rule, value, exponent, unit):
        return f"{value:,.12g} cannot be blended by the {rule.value} rule. Give {need}."
    if rule in (Rule.RVP, Rule.POWER, Rule.POUR_POINT) and value != 0:
        with np.errstate(all="ignore"):
            digits = np.log10(to_index(rule, value, exponent, unit))
        if abs(digits) > _MOST_DIGITS:
            return (
                f"{value:,.12g} gives an index too extreme to compute with by the {rule.value} "
                "rule. Check the value, its unit and any exponent."
            )
    return None


def _unmet_need(rule: Rule, value: float, exponent: float, unit: str) -> str | None:
    match rule:
        case Rule.POWER if exponent < 0 and value <= 0:
            return "a value above 0, as the exponent is negative"
        case Rule.RVP | Rule.POWER if value < 0:
            return "a value of 0 or more"
        case Rule.VISCOSITY if value + 0.8 <= 1:
            return f"a kinematic viscosity above {_LEAST_VISCOSITY} cSt"
        case Rule.FLASH_POINT | Rule.POUR_POINT:
            coldest = float(_from_fahrenheit(np.array(_COLDEST_FAHRENHEIT), unit))
            if value < coldest - 1e-9:
                return f"a temperature of at least {coldest:g} {_temperature_scale(unit)}"
    return None


def unit_problem(rule: str, unit: str) -> str | None:
    """Why the rule cannot work in this unit, with the remedy, or None where it can."""
    if rule not in (Rule.FLASH_POINT, Rule.POUR_POINT) or _temperature_scale(unit):
        return None
    return (
        f"the {Rule(rule).value} rule needs a temperature, and its unit is not known as one. "
        "Give it in °C, °F or K."
    )


def _temperature_scale(unit: str) -> str:
    """The scale that the unit names, °C if it is blank, and "" if it names none of these."""
    text = unicodedata.normalize("NFKD", unit.replace("º", "°")).casefold()
    words = re.findall("[a-z]+", "".join(c for c in text if not unicodedata.combining(c)))
    for word in words:
        for scale, names in _SCALES.items():
            if re.fullmatch(f"(degrees?|deg|grados?|o)?({names})", word):
                return scale
    return "" if unit.strip(" °º") else "°C"


def _fahrenheit_line(unit: str) -> tuple[float, float]:
    """The slope and the offset that turn a temperature into °F."""
    lines = {"°C": (1.8, 32.0), "°F": (1.0, 0.0), "K": (1.8, -_RANKINE_AT_ZERO_FAHRENHEIT)}
    return lines[_temperature_scale(unit) or "°C"]  # validation refuses the unknown


def _to_fahrenheit(values: np.ndarray, unit: str) -> np.ndarray:
    slope, offset = _fahrenheit_line(unit)
    return slope * values + offset


def _from_fahrenheit(values: np.ndarray, unit: str) -> np.ndarray:
    slope, offset = _fahrenheit_line(unit)
    return (values - offset) / slope
