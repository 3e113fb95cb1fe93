"""The workbook's columns: those that say what a row is about, and one for each declared field."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from blendcore.instance.fields import TABLES, Field, keys_of
from blendcore.rules.schema import Unit

Type = Literal["name", "period", "number", "flag", "choice", "text"]


@dataclass(frozen=True)
class Column:
    """`key` is the field that the column fills, or says what it identifies.

    `names` holds the English title, the Spanish title and then synonyms, between bars.
    A "required" column needs a value wherever it applies; a "usual" one is part of most plants.
    """

    key: str
    names: str
    type: Type
    note: str
    unit: Unit = ""
    need: Literal["required", "usual", "optional"] = "optional"
    refers: str = ""  # the axis whose labels it holds
    since: int = 1

    @property
    def title(self) -> str:
        return self.names.split("|")[0]


# fmt: off
SETTING = Column("setting", "Setting|Ajuste|Parámetro|Campo", "text",
    "What the row is about.", need="required")
SETTING_VALUE = Column("value", "Value|Valor", "text",
    "Units are labels only: nothing is converted.", need="required")

TANK = Column("tank", "Tank|Tanque|Tank name|Depósito", "name",
    "The tank's name, as on the sheet Tanks.", need="required", refers="tank")
NEW_TANK = replace(TANK, names=TANK.names + "|Name|Nombre", refers="",
    note="A name of your choice.")
KIND = Column("kind", "Type|Tipo|Kind|Tank type|Tipo de tanque", "choice",
    "Supply tanks receive components, blending tanks mix them, demand tanks sell products. "
    "A header (an in-line blender or a pool) mixes what passes through it, and holds nothing.",
    need="required")
QUALITY = Column("quality", "Quality|Calidad|Property|Propiedad", "name",
    "The quality's name, as on the sheet Qualities.", need="required", refers="quality")
NEW_QUALITY = replace(QUALITY, names=QUALITY.names + "|Name|Nombre", refers="",
    note="A name of your choice, such as Octane.")
SHOWN_UNIT = Column("shown_unit", "Unit|Unidad|Units|Unidades", "text",
    "A reminder only. If given, it must be the unit on the sheet Qualities.")
ORIGIN = Column("origin", "From|Desde|Origin|Origen|De|From tank|Source", "name",
    "The supply, blending tank or header that is drawn.", need="required", refers="tank")
DESTINATION = Column("destination", "To|Hacia|Destination|Destino|A|To tank", "name",
    "The blending tank, header or demand tank that is filled.", need="required", refers="tank")
PERIOD = Column("period", "Period|Periodo|First period|Primer periodo|Date|Fecha|Day|Día|Week|"
    "Semana", "period", 'A period from the sheet Periods, or "all".', need="required",
    refers="period")
OPTIONAL_PERIOD = replace(PERIOD, need="optional",
    note="Blank: every period. A row with a period replaces the values that it gives.")
NEW_PERIOD = replace(PERIOD, refers="",
    note="A number, a date or a label for each period, earliest first.")
LAST_PERIOD = Column("last", "Last period|Último periodo|Until|Hasta|Through|To period|"
    "End period|Periodo final", "period",
    "Makes the row hold in every period from Period to this one. Blank: one period.",
    refers="period")
LABEL_TYPE = Column("label_type", "Label type|Tipo de etiqueta", "choice",
    "Rarely needed. Takes the label and its place in the order exactly as written.")
# fmt: on

_PLACES: Mapping[str, tuple[Column, ...]] = {
    "tank": (TANK,),
    "arc": (ORIGIN, DESTINATION),
    "quality": (QUALITY,),
}


def column_of(field: Field) -> Column:
    return Column(
        field.name,
        field.titles,
        _type(field),
        field.note,
        field.unit,
        field.need,
        field.refers,
        field.since,
    )


def _type(field: Field) -> Type:
    if not isinstance(field.default, str):
        return "flag" if isinstance(field.default, bool) else "number"
    if field.choices:
        return "choice"
    if field.refers:
        return "period" if field.refers == "period" else "name"
    return "name" if _named_axis(field) else "text"


def _named_axis(field: Field) -> str:
    return next((axis for axis in field.dims if field.name == f"{axis}_name"), "")


def place_columns(axis: str) -> tuple[Column, ...]:
    """The columns by which another sheet names a position along an axis."""
    if axis in _PLACES:
        return _PLACES[axis]
    if not (keys := keys_of(axis)):
        raise ValueError(f"the table {axis!r} needs a key, since another sheet names its rows")
    note = f"As on the sheet {TABLES[axis].titles.split('|')[0]}."
    return tuple(
        replace(
            column_of(field),
            key=f"which_{field.name}",
            note=note,
            refers=field.refers or _named_axis(field),
        )
        for field in keys
    )
