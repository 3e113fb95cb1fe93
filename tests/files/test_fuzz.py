"""Damaged files give a valid instance or a clear refusal, and nothing else."""

import json
import os
import random
import re

import pytest

from blendcore.errors import InputError
from blendcore.files.json.instances import to_json
from blendcore.files.read import read_bytes
from blendcore.files.workbook.schedules import read_schedule, schedule_workbook
from blendcore.instance.validation import validate
from blendcore.schedule.decisions import Schedule
from tests.files.binary_book import xlsb
from tests.files.books import csv_files, expected, sheets, unzipped, xlsx, zipped
from tests.files.test_schedules import FLOW

ROUNDS = int(os.environ.get("BLENDCORE_FUZZ_ROUNDS", 100))
ODD = [None, True, -1, 0, 1.5, 1e308, 10**30, "", " ", "NA", "all", "yes", "1,234", "no limit"]
ODD += ["Tank", "Period", "{}", "1e999", "01/02/2027", "٣", "²", "x" * 300, "power", "demand"]
TOKENS = [b"", b"0", b"-1", b"9" * 12, b"1e999", b"nan", b"A1", b"XFD1048576", b"s", b"d", b"x"]


def check(content, filename, reader=None):
    try:
        reader(content, filename) if reader else validate_read(content, filename)
    except InputError as error:
        assert error.problems
        for problem in error.problems:
            assert problem.where and problem.what.endswith((".", "?")) and len(str(problem)) < 700
            str(problem).encode()


def validate_read(content, filename):
    plant = read_bytes(content, filename)
    try:
        validate(plant)
    except InputError as error:
        pytest.fail(f"the reader let this through: {error}")


def scramble(content, rng):
    data = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        gone = rng.choice([0, 1, 1, 1, 1, 8, len(data)])
        data[at : at + gone] = rng.choice([rng.randbytes(1), rng.randbytes(1), b"", b'"', b"\n"])
    return bytes(data)


def scramble_inside(content, rng):
    """Keeps the zip whole, and mostly the XML too, so that the damage reaches the readers."""
    parts = unzipped(content)
    name = rng.choice([n for n in parts if re.search(r"sheet|content\.|book|String|styles|csv", n)])
    spots = list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', parts[name]))
    if spots and rng.random() < 0.8:
        for spot in sorted(rng.sample(spots, min(3, len(spots))), key=lambda s: -s.start()):
            parts[name] = (
                parts[name][: spot.start()] + rng.choice(TOKENS) + parts[name][spot.end() :]
            )
    else:
        parts[name] = scramble(parts[name], rng)
    return zipped(parts)


@pytest.mark.parametrize("kind", ["xlsx", "xlsb", "zip", "json"])
def test_damaged_bytes(kind):
    clean = {
        "xlsx": xlsx(),
        "xlsb": xlsb(sheets()),
        "zip": zipped(csv_files(sheets())),
        "json": to_json(expected()).encode(),
    }
    rng = random.Random(kind)
    for _ in range(ROUNDS):
        damage = scramble if kind == "json" or rng.random() < 0.4 else scramble_inside
        check(damage(clean[kind], rng), f"plant.{kind}")


@pytest.mark.parametrize(("kind", "rounds"), [("ods", ROUNDS // 2), ("xls", ROUNDS // 10)])
def test_damaged_bytes_from_libreoffice(from_libreoffice, kind, rounds):
    rng, damage = random.Random(kind), scramble if kind == "xls" else scramble_inside
    for _ in range(rounds):
        check(damage(from_libreoffice[kind]["untidy"], rng), f"plant.{kind}")


def test_odd_cells_rows_and_sheets():
    rng = random.Random(1)
    for _ in range(ROUNDS):
        book = sheets()
        for _ in range(rng.randint(1, 3)):
            rows = book[rng.choice(list(book))]
            row, other = rng.choice(rows), rng.choice(rng.choice(list(book.values())))
            row[rng.randrange(len(row))] = rng.choice([*ODD, *other])
            if rng.random() < 0.2:
                rows.insert(rng.randrange(len(rows)), list(other))
        if rng.random() < 0.2:
            title = rng.choice(list(book))
            book[title] = book[title][: rng.randrange(2)]
        check(zipped(csv_files(book, delimiter=";")), "plant.zip")


def test_odd_json_values():
    rng, text = random.Random(2), to_json(expected())
    for _ in range(ROUNDS):
        data = node = json.loads(text)
        if rng.random() < 0.4:
            node = data["blendcore"]
        while True:
            key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not (isinstance(node[key], dict | list) and node[key] and rng.random() < 0.8):
                break
            node = node[key]
        node[key] = rng.choice([*ODD, [], {}, [[]], [1, 2], {"a": 1}, "\ud800", float("nan")])
        check(json.dumps(data).encode(), "plant.json")


def test_damaged_schedules():
    rng, plant, schedule = random.Random(3), expected(), Schedule(FLOW)
    workbook, text = (
        schedule_workbook(plant, schedule),
        json.dumps(schedule.to_dict(plant)).encode(),
    )
    table = b"Period,From,To,Amount\n1,NA,007,12.5\n3,007,101,2000\n"
    for _ in range(ROUNDS // 3):
        for content in (scramble_inside(workbook, rng), scramble(text, rng), scramble(table, rng)):
            check(content, "mine", lambda content, name: read_schedule(content, name, plant))
