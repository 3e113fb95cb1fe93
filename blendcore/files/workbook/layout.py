"""The sheets of the workbook, as the declared fields make them, and the words of its cells."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from blendcore.files.workbook import columns as c
from blendcore.files.workbook.columns import Column, column_of, place_columns
from blendcore.instance.fields import FIELDS, TABLES, Field, Kind

ALL = "all"
NO_LIMIT = "no limit"


@dataclass(frozen=True)
class Sheet:
    """`names` holds the English title, the Spanish title and then synonyms, between bars.

    A sheet either lists the positions along one axis, or its rows name places along `axes`.
    """

    names: str
    purpose: str
    columns: tuple[Column, ...]
    optional: bool = False
    lists: str = ""
    axes: tuple[str, ...] = ()
    since: int = 1

    def __hash__(self) -> int:
        return hash(self.names)

    @property
    def title(self) -> str:
        return self.names.split("|")[0]

    @cached_property
    def values(self) -> list[Column]:
        return [column for column in self.columns if column.key in FIELDS]

    @property
    def may_be_wide(self) -> bool:
        """Whether the labels of one of its columns may run across the header instead."""
        of_plant = {"tank", "arc", "quality"}.issuperset(self.axes)
        return self.lists == "arc" or (bool(self.axes) and of_plant)

    def of_version(self, version: int) -> "Sheet":
        return replace(self, columns=tuple(o for o in self.columns if o.since <= version))


_LISTS = {
    "period": Sheet(
        "Periods|Periodos|Horizon|Horizonte",
        "The periods of the plan, earliest first.",
        (c.NEW_PERIOD, c.LABEL_TYPE),
    ),
    "quality": Sheet(
        "Qualities|Calidades|Properties|Propiedades",
        "The qualities that are tracked, and how each blends.",
        (c.NEW_QUALITY,),
    ),
    "tank": Sheet(
        "Tanks|Tanques|Depósitos",
        "Each tank or header, with its limits and its cost or price. A demand tank with a blank "
        "max stock keeps nothing.",
        (c.NEW_TANK, c.KIND),
    ),
    "arc": Sheet(
        "Connections|Conexiones",
        "The lines along which material may move. A blank max flow means no limit.",
        (c.ORIGIN, c.DESTINATION),
    ),
} | {axis: Sheet(table.titles, table.purpose, ()) for axis, table in TABLES.items()}

# The other names and the purposes of the sheets that fields name. Any other sheet takes its
# names from the field's `sheet`, and its purpose from the field's note.
_DESCRIBED = {
    "Tank qualities": (
        "Calidades de tanques|Assays|Análisis",
        "Every quality of each supply, and of the opening stock of each blending tank.",
    ),
    "Specs": (
        "Especificaciones|Specifications",
        "The limits on what enters a demand tank, or leaves a blending tank or a header.",
    ),
    "Arrivals": (
        "Llegadas|Supply|Supplies|Suministros",
        "What arrives in the supply tanks. Nothing arrives in a period without a row.",
    ),
    "Demands": (
        "Demandas",
        "What is withdrawn from the demand tanks. Nothing is withdrawn in a period without a row.",
    ),
    "Tanks by period": (
        "Tanques por periodo",
        "Outages of tanks, and prices, costs and limits that differ in some periods.",
    ),
    "Connections by period": (
        "Conexiones por periodo",
        "Outages of connections, fixed or forbidden transfers, and limits and costs that differ.",
    ),
    "Arrival qualities": (
        "Calidades de llegadas|Daily assays|Análisis diarios",
        "Qualities of what arrives in a supply tank, where they differ from its stock's.",
    ),
    "Cargo qualities": (
        "Calidades de cargamentos|Cargo assays|Análisis de cargamentos",
        "Qualities of cargoes, where they differ from those of their tanks' arrivals.",
    ),
}


def _axes(field: Field) -> tuple[str, ...]:
    """What a value is about, but for its periods."""
    return tuple(dim for dim in field.dims if dim != "period") or field.dims


def _is_listed(field: Field) -> bool:
    return not field.sheet and len(_axes(field)) == 1


def _by_need(columns: Iterable[Column]) -> list[Column]:
    return sorted(columns, key=lambda column: column.need == "optional")


def _list(axis: str) -> Sheet:
    fields = [f for f in FIELDS.values() if _is_listed(f) and _axes(f) == (axis,)]
    bare = _LISTS[axis]
    columns = (*bare.columns, *_by_need(map(column_of, fields)))
    since = min(column.since for column in columns)
    return replace(bare, columns=columns, optional=axis in TABLES, lists=axis, since=since)


def _by_period(axis: str) -> str:
    english, *others = _LISTS[axis].names.split("|")
    return "|".join([f"{english} by period", *(f"{name} por periodo" for name in others[:1])])


def _keyed_names(field: Field) -> str:
    """The names of the sheet whose rows name the field's places, if it has one."""
    by_period = _by_period(field.dims[0]) if field.dims[1:] == ("period",) else ""
    if _is_listed(field) or field.sheet == by_period.split("|")[0] != "":
        return by_period
    return field.sheet or (field.label.capitalize() if field.dims else "")


def _change(field: Field) -> Column:
    column = column_of(field)
    note = f'Replaces the "{column.title}" given for all periods. Blank: unchanged.'
    return replace(column, note=note, need="optional")


def _keyed(title: str, fields: list[Field]) -> Sheet:
    first = fields[0]
    names, axes = _keyed_names(first), _axes(first)[::-1]
    changes = [_change(field) for field in fields if _is_listed(field)]
    purpose = (
        f"What holds in some periods only, for the rows of {title.removesuffix(' by period')}."
    )
    if title in _DESCRIBED:
        names, purpose = f"{title}|{_DESCRIBED[title][0]}", _DESCRIBED[title][1]
    elif not changes:
        purpose = first.note
    own = [column_of(field) for field in fields if not _is_listed(field)]
    values = _by_need([*changes, *own])
    places = [column for axis in axes for column in place_columns(axis)]
    dated = "period" in first.dims
    if "quality" in axes:
        span = [c.OPTIONAL_PERIOD, c.LAST_PERIOD] if dated else []
        columns = (*places, *values, c.SHOWN_UNIT, *span)
    else:
        columns = (*places, *([c.PERIOD, c.LAST_PERIOD] if dated else []), *values)
    since = min(field.since for field in fields)
    return Sheet(names, purpose, columns, since > 1 or bool(changes), axes=axes, since=since)


def _sheets() -> Iterator[Sheet]:
    keyed: dict[str, list[Field]] = {title: [] for title in _DESCRIBED}
    for field in FIELDS.values():
        if names := _keyed_names(field):
            keyed.setdefault(names.split("|")[0], []).append(field)
    others = [_keyed(title, fields) for title, fields in keyed.items()]
    yield from (_list(axis) for axis in _LISTS if axis not in TABLES)
    yield from (sheet for sheet in others if TABLES.keys().isdisjoint(sheet.axes))
    for axis in TABLES:
        yield _list(axis)
        yield from (sheet for sheet in others if axis in sheet.axes)


ABOUT = Sheet(
    "About|Acerca de",
    "The plan's name and units, and the settings of the whole plan.",
    (c.SETTING, c.SETTING_VALUE),
    optional=True,
)
SHEETS = (ABOUT, *_sheets())
BY_TITLE = {sheet.title: sheet for sheet in SHEETS}
LIST_OF = {sheet.lists: sheet for sheet in SHEETS if sheet.lists}
TANKS, CONNECTIONS, PERIODS, QUALITIES = (LIST_OF[a] for a in ("tank", "arc", "period", "quality"))
LISTS = (TANKS, CONNECTIONS, PERIODS, QUALITIES)  # these declare what the others refer to
ASSAYS, SPECS = BY_TITLE["Tank qualities"], BY_TITLE["Specs"]
ARRIVALS, DEMANDS = BY_TITLE["Arrivals"], BY_TITLE["Demands"]
# Read if it is there, but not written, as "Tanks by period" holds the same.
PRICES = Sheet(
    "Prices|Precios",
    "The costs of supply tanks and the prices of demand tanks, where they differ in some periods.",
    (c.TANK, c.PERIOD, c.LAST_PERIOD, _change(FIELDS["cost"]), _change(FIELDS["price"])),
    optional=True,
    axes=("tank",),
    since=2,
)
READABLE = (*SHEETS, PRICES)
FIGURE = "Figure|Dato|Limit|Límite|Item|Concepto"  # the column that says what a wide row gives

PLAN_COLUMNS = {name: column_of(field) for name, field in FIELDS.items() if not field.dims}
# Each of these maps a meaning to its names, in the form of `Sheet.names`.
SETTINGS = {
    "version": "Format version|Versión del formato|Version",
    "name": "Name|Nombre",
    "description": "Description|Descripción",
    "amount_unit": "Amount unit|Unidad de cantidad",
    "currency": "Currency|Moneda",
    "period_name": "Period name|Nombre del periodo",
    "decimal_mark": "Decimal mark|Separador decimal",
} | {name: column.names for name, column in PLAN_COLUMNS.items()}
SETTING_NOTES = {
    "version": "Raise it only when asked to. Older releases refuse a later version.",
    "name": "Shown in the dashboard and in reports.",
    "description": "Anything that a reader of the plan should know.",
    "amount_unit": "The one unit of all stocks and flows, such as bbl or m³.",
    "currency": "The one currency of all prices and costs, such as $.",
    "period_name": "What a period is, such as day or week.",
    "decimal_mark": 'Only for numbers stored as text, such as 1,234: "point" or "comma".',
} | {name: column.note for name, column in PLAN_COLUMNS.items()}
CHOICES: dict[str, dict[str, str]] = {
    "kind": {
        Kind.SUPPLY: "supply|suministro|component|componente|oferta|S",
        Kind.BLEND: "blending|mezcla|blend|mezclado|B",
        Kind.DEMAND: "demand|demanda|product|producto|D",
        Kind.HEADER: "header|cabezal|colector|pool|in-line blender|mezclador en línea|H",
    },
    "label_type": {"number": "number|número", "text": "text|texto"},
    "flag": {"yes": "yes|sí|true|verdadero|x|y|1", "no": "no|falso|false|n|0"},
    "decimal_mark": {".": "point|punto|dot|.", ",": "comma|coma|,"},
    "period": {ALL: "all|todos|every|todas|all periods|todos los periodos"},
    "limit": {NO_LIMIT: "no limit|sin límite|unlimited|ilimitado|inf|infinity|∞|-∞"},
    **{name: dict(field.choices) for name, field in FIELDS.items() if field.choices},
}


def titles(names: dict[str, str]) -> dict[str, str]:
    return {meaning: known.split("|")[0] for meaning, known in names.items()}
