"""The sheets of the workbook, and the words that its cells may hold."""

from dataclasses import dataclass

from blendcore.files.workbook import columns as c
from blendcore.files.workbook.columns import Column
from blendcore.instance.fields import FIELDS, Kind, Rule

VERSION = 1
ALL = "all"
NO_LIMIT = "no limit"


@dataclass(frozen=True)
class Sheet:
    """`names` holds the English title, the Spanish title and then synonyms, between bars."""

    names: str
    purpose: str
    columns: tuple[Column, ...]
    optional: bool = False

    @property
    def title(self) -> str:
        return self.names.split("|")[0]

    @property
    def values(self) -> list[Column]:
        return [column for column in self.columns if column.key in FIELDS]


def _changes(*columns: Column) -> tuple[Column, ...]:
    note = 'Replaces the "{}" given for all periods. Blank: unchanged.'
    return tuple(Column(o.key, o.names, o.type, note.format(o.title), o.unit) for o in columns)


_SPAN = (c.PERIOD, c.LAST_PERIOD)
_TANK = (c.MIN_LEVEL, c.MAX_LEVEL, c.COST, c.PRICE)
_TANK_OPTIONS = (c.MAX_INFLOW, c.MAX_OUTFLOW, c.MAX_PURCHASE, c.PREMIUM, c.PENALTY, c.HOLDING)
_ENDS = (c.ORIGIN, c.DESTINATION)
_CONNECTION = (c.MIN_FLOW, c.MAX_FLOW, c.FIXED_COST, c.UNIT_COST)
_BLENDING = (c.RULE, c.EXPONENT, c.BY_MASS, c.IS_DENSITY)

ABOUT = Sheet(
    "About|Acerca de",
    "The plan's name and units.",
    (c.SETTING, c.SETTING_VALUE),
    optional=True,
)
PERIODS = Sheet(
    "Periods|Periodos|Horizon|Horizonte",
    "The periods of the plan, earliest first.",
    (c.NEW_PERIOD, c.LABEL_TYPE),
)
QUALITIES = Sheet(
    "Qualities|Calidades|Properties|Propiedades",
    "The qualities that are tracked, and how each blends.",
    (c.NEW_QUALITY, c.UNIT, *_BLENDING, c.RANGE_MIN, c.RANGE_MAX),
)
TANKS = Sheet(
    "Tanks|Tanques|Depósitos",
    "Each tank, with its limits and its cost or price.",
    (c.NEW_TANK, c.KIND, c.OPENING, *_TANK, *_TANK_OPTIONS, c.CLOSING_TARGET, c.CLOSING_VALUE),
)
CONNECTIONS = Sheet(
    "Connections|Conexiones",
    "The lines along which material may move.",
    (*_ENDS, *_CONNECTION),
)
ASSAYS = Sheet(
    "Tank qualities|Calidades de tanques|Assays|Análisis",
    "Every quality of each supply, and of the opening stock of each blending tank.",
    (c.TANK, c.QUALITY, c.ASSAY, c.SHOWN_UNIT),
)
SPECS = Sheet(
    "Specs|Especificaciones|Specifications",
    "The limits that each stream into a demand tank must meet.",
    (c.TANK, c.QUALITY, c.SPEC_MIN, c.SPEC_MAX, c.SHOWN_UNIT, c.SPEC_PERIOD, c.LAST_PERIOD),
)
ARRIVALS = Sheet(
    "Arrivals|Llegadas|Supply|Supplies|Suministros",
    "What arrives in the supply tanks. Nothing arrives in a period without a row.",
    (c.TANK, *_SPAN, c.ARRIVAL),
)
DEMANDS = Sheet(
    "Demands|Demandas",
    "What is withdrawn from the demand tanks. Nothing is withdrawn in a period without a row.",
    (c.TANK, *_SPAN, c.MIN_DEMAND, c.MAX_DEMAND),
)
TANK_CHANGES = Sheet(
    "Tanks by period|Tanques por periodo",
    "Outages of tanks, and prices, costs and limits that differ in some periods.",
    (
        c.TANK,
        *_SPAN,
        c.TANK_OUTAGE,
        *_changes(*_TANK, *_TANK_OPTIONS),
        c.FIXED_PURCHASE,
        c.FIXED_WITHDRAWAL,
    ),
    optional=True,
)
CONNECTION_CHANGES = Sheet(
    "Connections by period|Conexiones por periodo",
    "Outages of connections, fixed or forbidden transfers, and limits and costs that differ.",
    (*_ENDS, *_SPAN, c.ARC_OUTAGE, c.FIXED_FLOW, *_changes(*_CONNECTION)),
    optional=True,
)
LISTS = (TANKS, CONNECTIONS, PERIODS, QUALITIES)  # these declare what the others refer to
SHEETS = (
    *(ABOUT, PERIODS, QUALITIES, TANKS, CONNECTIONS, ASSAYS, SPECS, ARRIVALS, DEMANDS),
    *(TANK_CHANGES, CONNECTION_CHANGES),
)

# Each of these maps a meaning to its names, in the form of `Sheet.names`.
SETTINGS = {
    "version": "Format version|Versión del formato|Version",
    "name": "Name|Nombre",
    "description": "Description|Descripción",
    "amount_unit": "Amount unit|Unidad de cantidad",
    "currency": "Currency|Moneda",
    "period_name": "Period name|Nombre del periodo",
    "decimal_mark": "Decimal mark|Separador decimal",
}
SETTING_NOTES = {
    "version": "Leave this as it is.",
    "name": "Shown in the dashboard and in reports.",
    "description": "Anything that a reader of the plan should know.",
    "amount_unit": "The one unit of all stocks and flows, such as bbl or m³.",
    "currency": "The one currency of all prices and costs, such as $.",
    "period_name": "What a period is, such as day or week.",
    "decimal_mark": 'Only for numbers stored as text, such as 1,234: "point" or "comma".',
}
CHOICES: dict[str, dict[str, str]] = {
    "kind": {
        Kind.SUPPLY: "supply|suministro|component|componente|oferta|S",
        Kind.BLEND: "blending|mezcla|blend|mezclado|B",
        Kind.DEMAND: "demand|demanda|product|producto|D",
    },
    "rule": {
        Rule.LINEAR: "linear|lineal",
        Rule.RVP: "RVP|PVR|vapour pressure|vapor pressure|presión de vapor",
        Rule.VISCOSITY: "viscosity|viscosidad|Refutas",
        Rule.FLASH_POINT: "flash point|punto de inflamación",
        Rule.POUR_POINT: "pour point|punto de fluidez|punto de escurrimiento",
        Rule.POWER: "power|potencia|power law",
    },
    "label_type": {"number": "number|número", "text": "text|texto"},
    "flag": {"yes": "yes|sí|true|verdadero|x|y|1", "no": "no|falso|false|n|0"},
    "decimal_mark": {".": "point|punto|dot|.", ",": "comma|coma|,"},
    "period": {ALL: "all|todos|every|todas|all periods|todos los periodos"},
    "limit": {NO_LIMIT: "no limit|sin límite|unlimited|ilimitado|inf|infinity|∞|-∞"},
}


def titles(names: dict[str, str]) -> dict[str, str]:
    return {meaning: known.split("|")[0] for meaning, known in names.items()}
