"""The blending indices, a third time."""

import math


def index(rule, value, exponent=math.nan, unit=""):
    """Rises with the value. A factor or an offset changes no blend, so those are left out."""
    kelvin = {"K": value, "°F": (value + 459.67) / 1.8}.get(unit, value + 273.15)
    formulas = {
        "linear": lambda: value,
        "rvp": lambda: value**1.25,
        "power": lambda: math.copysign(value**exponent, exponent),
        "viscosity": lambda: math.log(math.log(value + 0.8)),
        "flash point": lambda: -(10 ** (2414 / (kelvin - 76.67 / 1.8))),
        "pour point": lambda: (kelvin / 273.15) ** 12.5,
    }
    return formulas[rule]()
