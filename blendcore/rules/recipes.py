"""The share of a component in a product or a fill, and what the component earns there."""

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import Field, Table

TABLES = (
    Table(
        "recipe",
        "recipe",
        "Recipes|Recetas",
        "The least and the most share of a component in a product or a fill, and prices by "
        "component.",
    ),
)
FIELDS = (
    Field(
        "recipe_component", ("recipe",), "", "component", "Component|Componente",
        "A supply, or a blending tank for its opening stock.",
        refers="tank", key=True, need="required",
    ),
    Field(
        "recipe_tank", ("recipe",), "", "tank", "Tank|Tanque|Product|Producto|Grade|Grado",
        "The demand tank, blending tank or header that it enters.",
        refers="tank", key=True, need="required",
    ),
    Field(
        "min_share", ("recipe", "period"), 0.0, "min share", "Min share|Proporción mínima",
        "Least share of the component in what enters, from 0 to 1 or as a percentage. Blank: "
        "0.",
        unit="share", limit="min", at_most="max_share", need="usual",
    ),
    Field(
        "max_share", ("recipe", "period"), 1.0, "max share", "Max share|Proporción máxima",
        "Most share of the component in what enters. Blank: no limit.",
        unit="share", limit="max", need="usual",
    ),
    Field(
        "component_price", ("recipe", "period"), 0.0, "component price",
        "Component price|Precio del componente",
        "Demand tanks: earned per unit of the component delivered, on top of the price. "
        "Blank: 0.",
        unit="money per amount", signed=True,
    ),
)  # fmt: skip


RULE = OperatingRule("recipes", FIELDS, TABLES)
