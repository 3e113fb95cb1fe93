"""The qualities, how each blends, and their values in what the plant starts with."""

from math import nan

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import BLEND, QUALITY, SUPPLY, Field

BLENDING_RULES = {
    "linear": "linear|lineal",
    "rvp": "RVP|PVR|vapour pressure|vapor pressure|presión de vapor",
    "viscosity": "viscosity|viscosidad|Refutas",
    "flash point": "flash point|punto de inflamación",
    "pour point": "pour point|punto de fluidez|punto de escurrimiento",
    "power": "power|potencia|power law",
}

FIELDS = (
    Field(
        "unit", QUALITY, "", "unit", "Unit|Unidad|Units|Unidades",
        "The unit in which you give the quality, such as psi, ppm or %.",
        need="usual", since=1,
    ),
    Field(
        "rule", QUALITY, "linear", "blending rule",
        "Blending rule|Regla de mezcla|Rule|Regla|Index|Índice|Blending index",
        "The index through which the quality blends. Blank: linear.",
        choices=BLENDING_RULES, since=1,
    ),
    Field(
        "exponent", QUALITY, nan, "exponent", "Exponent|Exponente",
        'For the rule "power": the index is the quality raised to this power.',
        signed=True, since=1,
    ),
    Field(
        "by_mass", QUALITY, False, "blending by mass", "By mass|Por masa|By weight|Por peso",
        "Yes: the quality blends by mass, which needs a density. Blank: by volume.",
        since=1,
    ),
    Field(
        "is_density", QUALITY, False, "use as the density", "Is density|Es densidad",
        "Yes on the one quality that is the density, as mass per volume.",
        since=1,
    ),
    Field(
        "range_min", QUALITY, nan, "range min", "Range min|Rango mínimo|Min|Lowest",
        "Lower end of the range that RMP and RDM divide. Blank: the least of any source.",
        unit="quality", signed=True, at_most="range_max", since=1,
    ),
    Field(
        "range_max", QUALITY, nan, "range max", "Range max|Rango máximo|Max|Highest",
        "Upper end of the range that RMP and RDM divide. Blank: the most of any source.",
        unit="quality", signed=True, since=1,
    ),
    Field(
        "opening_quality", ("quality", "tank"), nan, "value", "Value|Valor",
        "The quality of a supply, or of a blending tank's opening stock.",
        unit="quality", sheet="Tank qualities", kinds=(SUPPLY, BLEND), signed=True, need="usual",
        since=1,
    ),
)  # fmt: skip


RULE = OperatingRule("qualities", FIELDS)
