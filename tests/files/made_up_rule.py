"""Run as a script: declare a rule before the declarations are read, and print where it got."""

import json

from blendcore import rules
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import BLEND, PLAN, TANK_PERIOD, Field, Table

TABLES = (Table("crew", "crew", "Crews|Cuadrillas", "Who lines up the tanks."),)
FIELDS = (
    Field(
        "crew_name", ("crew",), "", "crew", "Crew|Cuadrilla", "A name.", key=True, need="required"
    ),
    Field(
        "crew_tank", ("crew",), "", "post", "Post|Puesto", "Its tank.",
        refers="tank", kinds=(BLEND,),
    ),
    Field(
        "crew_from", ("crew",), "", "start", "Start|Inicio", "Its first period.",
        refers="period", at_most="crew_until",
    ),
    Field("crew_until", ("crew",), "", "end", "End|Fin", "Its last period.", refers="period"),
    Field("hands", ("crew", "period"), 0.0, "hands", "Hands|Personas", "Its size.", unit="count"),
    Field(
        "steam", TANK_PERIOD, 0.0, "steam cost", "Steam|Vapor", "Heating.",
        unit="money", kinds=(BLEND,),
    ),
    Field("overtime", PLAN, False, "overtime", "Overtime|Horas extra", "Yes: it is allowed."),
)  # fmt: skip


def reach():
    rules.RULES += (OperatingRule("crews", FIELDS, TABLES),)
    from blendcore.files.json.instances import from_json, to_json
    from blendcore.files.read import read_bytes
    from blendcore.files.workbook.frames import from_tables, table_help, to_tables
    from blendcore.files.write import to_workbook
    from blendcore.instance.difference import differences
    from blendcore.views.tables.assumptions import assumptions, features
    from tests.files.books import assert_same, expected, problems, sheets, xlsx

    typed = sheets() | {
        "Cuadrillas": [["Cuadrilla", "Puesto", "Personas"], ["Night", "007", 3]],
        "Cuadrillas por periodo": [["Cuadrilla", "Periodo", "Personas"], ["Night", 2, 4]],
    }
    cells = {"About": {"B2": 2, "A6": "Overtime", "B6": "yes"}, "Tanks": {"H1": "Steam", "H4": 70}}
    plant = read_bytes(xlsx(typed, **cells), "plant.xlsx")
    assert_same(read_bytes(to_workbook(plant), "plant.xlsx"), plant)
    assert_same(from_json(to_json(plant)), plant)
    tables = to_tables(plant)
    tables["Crews"].loc[0, "Hands"] = 2
    wrong = {"B2": "NA", "C2": 1.5, "D1": "Inicio", "D2": 3, "E1": "Fin", "E2": 2}
    shown = assumptions(plant)
    return {
        "differences": list(map(str, differences(expected(), plant))),
        "edit": list(map(str, differences(plant, from_tables(tables)))),
        "help": table_help(plant)["Crews"].columns["Hands"].note,
        "crews": shown["Crews"].to_numpy().tolist(),
        "conditions": shown["Outages and other conditions"].to_numpy().tolist()[1:],
        "features": [
            sentence for sentence in features(plant) if "steam" in sentence or "crew" in sentence
        ],
        "problems": problems(xlsx(typed, Cuadrillas=wrong, **cells)),
    }


if __name__ == "__main__":
    print(json.dumps(reach()))
