"""Every column of the workbook: its names in English and Spanish, its unit and its note."""

from dataclasses import dataclass, replace
from typing import Literal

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
    unit: Literal["", "amount", "money", "money per amount", "quality"] = ""
    need: Literal["required", "usual", "optional"] = "optional"

    @property
    def title(self) -> str:
        return self.names.split("|")[0]


_RATE: Literal["money per amount"] = "money per amount"

# fmt: off
SETTING = Column("setting", "Setting|Ajuste|Parámetro|Campo", "text",
    "What the row is about.", need="required")
SETTING_VALUE = Column("value", "Value|Valor", "text",
    "Units are labels only: nothing is converted.", need="required")

TANK = Column("tank", "Tank|Tanque|Tank name|Depósito", "name",
    "The tank's name, as on the sheet Tanks.", need="required")
NEW_TANK = replace(TANK, names=TANK.names + "|Name|Nombre", note="A name of your choice.")
QUALITY = Column("quality", "Quality|Calidad|Property|Propiedad", "name",
    "The quality's name, as on the sheet Qualities.", need="required")
NEW_QUALITY = replace(QUALITY, names=QUALITY.names + "|Name|Nombre",
    note="A name of your choice, such as Octane.")
ORIGIN = Column("origin", "From|Desde|Origin|Origen|De|From tank|Source", "name",
    "The supply or blending tank that is drawn.", need="required")
DESTINATION = Column("destination", "To|Hacia|Destination|Destino|A|To tank", "name",
    "The blending or demand tank that is filled.", need="required")
PERIOD = Column("period", "Period|Periodo|First period|Primer periodo|Date|Fecha|Day|Día|Week|"
    "Semana", "period", 'A period from the sheet Periods, or "all".', need="required")
NEW_PERIOD = replace(PERIOD, note="A number, a date or a label for each period, earliest first.")
LAST_PERIOD = Column("last", "Last period|Último periodo|Until|Hasta|Through|To period|"
    "End period|Periodo final", "period",
    "Makes the row hold in every period from Period to this one. Blank: one period.")
LABEL_TYPE = Column("label_type", "Label type|Tipo de etiqueta", "choice",
    "Rarely needed. Takes the label and its place in the order exactly as written.")

KIND = Column("kind", "Type|Tipo|Kind|Tank type|Tipo de tanque", "choice",
    "Supply tanks receive components, blending tanks mix them, demand tanks sell products.",
    need="required")
OPENING = Column("opening", "Opening stock|Inventario inicial|Initial stock|Opening", "number",
    "Stock before the first period. Blank: empty.", "amount", "usual")
MIN_LEVEL = Column("min_level", "Min stock|Inventario mínimo|Heel", "number",
    "Least stock at the end of a period. Blank: 0.", "amount", "usual")
MAX_LEVEL = Column("max_level", "Max stock|Inventario máximo|Capacity|Capacidad", "number",
    'Most stock at the end of a period, or "no limit". 0 means that nothing can be kept.',
    "amount", "required")
COST = Column("cost", "Cost|Costo|Supply cost|Unit cost|Costo unitario", "number",
    "Supply tanks: cost per unit that leaves the tank.", _RATE, "required")
PRICE = Column("price", "Price|Precio|Sale price|Precio de venta", "number",
    "Demand tanks: earned per unit that enters the tank. Negative for disposal.", _RATE, "required")
MAX_INFLOW = Column("max_inflow", "Max inflow|Entrada máxima", "number",
    "Most that all connections together bring in per period. Blank: no limit.", "amount")
MAX_OUTFLOW = Column("max_outflow", "Max outflow|Salida máxima", "number",
    "Most that all connections together take out per period. Blank: no limit.", "amount")
MAX_PURCHASE = Column("max_purchase", "Max purchase|Compra máxima", "number",
    "Supply tanks: most that may be bought per period besides the arrivals. Blank: 0.", "amount")
PREMIUM = Column("purchase_premium", "Purchase premium|Prima de compra", "number",
    "Supply tanks: paid per unit bought, on top of the cost. Blank: 0.", _RATE)
PENALTY = Column("shortfall_penalty", "Shortfall penalty|Penalización por faltante", "number",
    "Demand tanks: cost per unit of demand not met. Blank: demand must be met.", _RATE)
HOLDING = Column("holding_cost", "Holding cost|Costo de almacenamiento", "number",
    "Cost per unit in stock at the end of each period. Blank: 0.", _RATE)
CLOSING_TARGET = Column("closing_target", "Closing target|Inventario final|Closing stock", "number",
    "Least stock at the end of the last period. Blank: none.", "amount")
CLOSING_VALUE = Column("closing_value", "Closing value|Valor final", "number",
    "Worth per unit left at the end of the last period. Blank: 0.", _RATE)
TANK_OUTAGE = Column("tank_outage", "Outage|Parada|Fuera de servicio|Out of service", "flag",
    "Yes: no connection into or out of the tank runs.", need="usual")
FIXED_PURCHASE = Column("fixed_purchase", "Fixed purchase|Compra fija", "number",
    "Supply tanks: exactly this much is bought. Blank: the solver chooses.", "amount")
FIXED_WITHDRAWAL = Column("fixed_withdrawal", "Fixed withdrawal|Retiro fijo", "number",
    "Demand tanks: exactly this much is withdrawn. Blank: the solver chooses.", "amount")

MIN_FLOW = Column("min_flow", "Min flow|Flujo mínimo", "number",
    "Least amount moved in a period in which the connection runs. Blank: 0.", "amount", "usual")
MAX_FLOW = Column("max_flow", "Max flow|Flujo máximo|Capacity|Capacidad", "number",
    "Most amount moved in a period.", "amount", "required")
FIXED_COST = Column("fixed_cost", "Fixed cost|Costo fijo", "number",
    "Cost of each period in which the connection runs. Blank: 0.", "money", "usual")
UNIT_COST = Column("unit_cost", "Unit cost|Costo unitario|Variable cost", "number",
    "Cost per unit moved. Blank: 0.", _RATE, "usual")
ARC_OUTAGE = replace(TANK_OUTAGE, key="arc_outage", note="Yes: the connection does not run.")
FIXED_FLOW = Column("fixed_flow", "Fixed flow|Flujo fijo", "number",
    "Exactly this much is moved; 0 forbids the transfer. Blank: the solver chooses.", "amount",
    "usual")

UNIT = Column("unit", "Unit|Unidad|Units|Unidades", "text",
    "The unit in which you give the quality, such as psi, ppm or %.", need="usual")
SHOWN_UNIT = replace(UNIT, key="shown_unit", need="optional",
    note="A reminder only. If given, it must be the unit on the sheet Qualities.")
RULE = Column("rule", "Blending rule|Regla de mezcla|Rule|Regla|Index|Índice|Blending index",
    "choice", "The index through which the quality blends. Blank: linear.")
EXPONENT = Column("exponent", "Exponent|Exponente", "number",
    'For the rule "power": the index is the quality raised to this power.')
BY_MASS = Column("by_mass", "By mass|Por masa|By weight|Por peso", "flag",
    "Yes: the quality blends by mass, which needs a density. Blank: by volume.")
IS_DENSITY = Column("is_density", "Is density|Es densidad", "flag",
    "Yes on the one quality that is the density, as mass per volume.")
RANGE_MIN = Column("range_min", "Range min|Rango mínimo|Min|Lowest", "number",
    "Lower end of the range that RMP and RDM divide. Blank: the least of any source.", "quality")
RANGE_MAX = Column("range_max", "Range max|Rango máximo|Max|Highest", "number",
    "Upper end of the range that RMP and RDM divide. Blank: the most of any source.", "quality")

ASSAY = Column("opening_quality", "Value|Valor", "number",
    "The quality of a supply, or of a blending tank's opening stock.", "quality", "usual")
SPEC_MIN = Column("spec_min", "Min|Mínimo|Min spec|Lower limit|Límite inferior", "number",
    "Least value of each stream into the demand tank. Blank: no limit.", "quality", "usual")
SPEC_MAX = Column("spec_max", "Max|Máximo|Max spec|Upper limit|Límite superior", "number",
    "Most value of each stream into the demand tank. Blank: no limit.", "quality", "usual")
SPEC_PERIOD = replace(PERIOD, need="optional",
    note="Blank: every period. A row with a period replaces the limits that it gives.")

ARRIVAL = Column("arrival", "Arrival|Llegada|Amount|Cantidad|Arrivals", "number",
    "Arrives in the supply tank in each period of the row, wanted or not.", "amount", "required")
MIN_DEMAND = Column("min_demand", "Demand|Demanda|Min demand|Amount|Cantidad|Min", "number",
    "Must be withdrawn from the demand tank in each period of the row.", "amount", "required")
MAX_DEMAND = Column("max_demand", "Max demand|Demanda máxima|Max|Up to", "number",
    'Most that may be withdrawn, or "no limit". Blank: exactly the demand.', "amount", "usual")
# fmt: on
