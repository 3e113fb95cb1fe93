"""The data of the public JSON format as an instance."""

import ast
import math
import re
import unicodedata
from collections.abc import Callable
from itertools import islice, product
from typing import Any

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.files.formats.limits import newer_version
from blendcore.files.json.layout import EXTRA, NO_LIMIT, PUBLIC_TABLES, TANK_KEYS, PublicTable
from blendcore.instance.fields import FIELDS, TABLES, VERSION, Kind, fields_of, table_of
from blendcore.instance.phrases import place_text, quoted, unknown
from blendcore.instance.plant import Instance
from blendcore.instance.scope import LONGEST_NAME, MOST_PROBLEMS, TEXTS, capped, check_dimensions
from blendcore.instance.structure import connection_problem, structure_problems, text_problem
from blendcore.instance.validation import flaws

_PART = r"""('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|-?\d{1,18})"""
_KEY = re.compile(rf"\(\s*{_PART}\s*(?:,\s*{_PART}\s*)?\)")
_LISTS = (*TANK_KEYS, "Q", "T", "A")
_MAY_BE_EMPTY = ("B", "Q")

Index = tuple[int, ...]


def instance_from(data: Any, default_name: str = "") -> Instance:
    """`default_name` names an instance that has only the public keys."""
    if not isinstance(data, dict) or not any(key in data for key in (*_LISTS, EXTRA)):
        what = f"it is not an instance. Give an object with the keys {', '.join(_LISTS)}."
        raise InputError(Problem("The JSON", what))
    extra = _extra(data.get(EXTRA, {"version": 1, "name": default_name}))
    reader = _Reader(*_skeleton(data, extra))
    for key, table in PUBLIC_TABLES.items():
        reader.read_table(key, table, data.get(key, {}))
    reader.read_extra(extra)
    return reader.finish()


def _extra(extra: Any) -> dict[str, Any]:
    version = extra.get("version") if isinstance(extra, dict) else None
    if type(version) is not int or version < 1:
        what = f'it has no format version. Make it an object with "version": {VERSION}.'
        raise InputError(Problem(f'Key "{EXTRA}"', what))
    if version > VERSION:
        raise InputError(Problem(f'Key "{EXTRA}"', newer_version(version, VERSION)))
    return extra


def _skeleton(data: dict[str, Any], extra: dict[str, Any]) -> tuple[Instance, list[Problem]]:
    """The instance with its labels only, and the problems that still let the rest be read."""
    lists: dict[str, Any] = {
        key: data.get(key, [] if key in _MAY_BE_EMPTY else None) for key in _LISTS
    }
    if absent := [key for key, value in lists.items() if not isinstance(value, list)]:
        what = "it is missing or is not a list. Give a list in square brackets."
        raise InputError(Problem(f'Key "{key}"', what) for key in absent)
    counts = {axis: len(rows) for axis, rows in _tables(extra).items()}
    tank_count = sum(len(lists[key]) for key in TANK_KEYS)
    check_dimensions(tank_count, len(lists["A"]), len(lists["T"]), len(lists["Q"]), counts)
    problems = [
        Problem(f'Key "{key}", item {n}', f"{quoted(item)} cannot be used. Give {wanted}.")
        for key, items in lists.items()
        for n, item in enumerate(items, 1)
        if (wanted := _wanted(key, item))
    ]
    if problems:
        raise InputError(capped(problems))
    tanks = [(str(name), kind) for key, kind in TANK_KEYS.items() for name in lists[key]]
    spelling = _speller([name for name, _ in tanks])
    arcs = [
        (spelling(str(origin)), spelling(str(destination))) for origin, destination in lists["A"]
    ]
    qualities = [str(name) for name in lists["Q"]]
    labels_broken = any(structure_problems(tanks, [], lists["T"], qualities))
    problems = list(islice(structure_problems(tanks, arcs, lists["T"], qualities), MOST_PROBLEMS))
    if labels_broken:
        raise InputError(problems)
    kinds, order = dict(tanks), extra.get("tank_order", [])
    if isinstance(order, list):
        kinds = {n: kinds[n] for n in order if isinstance(n, str) and n in kinds} | kinds
    headers = extra.get("headers") or []
    for name in headers if isinstance(headers, list) else [[headers]]:
        if type(name) in (str, int) and kinds.get(spelling(str(name))) in (Kind.BLEND, Kind.HEADER):
            kinds[spelling(str(name))] = Kind.HEADER
        else:
            what = f'{quoted(name)} cannot be used. Give a list of names that stand under "B".'
            problems.append(Problem(f'Key "{EXTRA}.headers"', what))
    plant = Instance.create(kinds, list(dict.fromkeys(arcs)), lists["T"], qualities, counts)
    return plant, problems


def _tables(extra: dict[str, Any]) -> dict[str, list[Any]]:
    tables, where = extra.get("tables") or {}, f'Key "{EXTRA}.tables"'
    if not isinstance(tables, dict) or not all(isinstance(v, list) for v in tables.values()):
        raise InputError(Problem(where, "it is wrong. Give a list of rows for each table."))
    if strange := [axis for axis in tables if axis not in TABLES][:MOST_PROBLEMS]:
        raise InputError(Problem(where, unknown("table", a, TABLES, "Remove it.")) for a in strange)
    return tables


def _speller(names: list[str]) -> Callable[[str], str]:
    """Gives a name as it was listed, whether its accents are letters of their own or not."""
    listed = {unicodedata.normalize(form, n): n for form in ("NFC", "NFD") for n in names}
    listed |= {name: name for name in names}
    return lambda name: listed.get(name, name)


def _wanted(key: str, item: Any) -> str | None:
    if key != "A":
        return None if type(item) in (str, int) else "text or a whole number"
    pair = isinstance(item, list) and len(item) == 2 and not any(_wanted("", end) for end in item)
    return None if pair else "a pair of tanks, [from, to]"


def _parts(key: str) -> tuple[str, ...] | None:
    """The labels in the text of a tuple, without handing arbitrary text to the evaluator."""
    match = _KEY.fullmatch(key) if len(key) < 25 * LONGEST_NAME else None
    if not match:
        return None
    try:
        return tuple(
            ast.literal_eval(part) if "\\" in part else part[1:-1] if part[0] in "'\"" else part
            for part in match.groups()
            if part
        )
    except (ValueError, SyntaxError):
        return None


def _value(name: str, given: Any) -> Any:
    default = FIELDS[name].default
    if FIELDS[name].refers and type(given) is int:
        return str(given)
    if not isinstance(default, float):
        if type(given) is type(default):
            return given
        raise ValueError("Give text." if isinstance(default, str) else "Give true or false.")
    if given is None and not math.isfinite(default):
        return default
    if type(given) not in (int, float) or given != given:
        raise ValueError("Give a number, without quotes.")
    return float(given) if abs(given) < NO_LIMIT else math.inf if given > 0 else -math.inf


class _Reader:
    """Fills the fields of an instance, and gathers what is wrong on the way."""

    def __init__(self, plant: Instance, problems: list[Problem]) -> None:
        self.plant, self.problems = plant, problems
        self.kinds = dict(zip(plant.tanks, plant.array("kind"), strict=True))
        self.values = {name: plant.array(name).copy() for name in FIELDS}
        self.texts: dict[str, str] = {}
        self.origins: dict[tuple[str, Index], str | None] = {}  # None: reported already
        self.rows: dict[tuple[str, int], str | None] = {}  # the same, for the rows of tables
        self.positions: dict[str, dict[Any, int]] = {
            dim: {str(label): i for i, label in enumerate(plant.array(dim))}
            for dim in ("tank", "period", "quality")
        } | {"arc": {arc: i for i, arc in enumerate(plant.arcs)}}
        self.spelling = _speller([*plant.tanks, *plant.qualities, *map(str, plant.periods)])

    def report(self, where: str, what: str) -> None:
        self.problems.append(Problem(where, what))
        if len(self.problems) > MOST_PROBLEMS:
            raise InputError(capped(self.problems))

    def locate(self, dims: tuple[str, ...], labels: tuple[str, ...], where: str) -> Index | None:
        labels = tuple(map(self.spelling, labels))
        if dims == ("arc",):
            if labels in self.positions["arc"]:
                return (self.positions["arc"][labels],)
            what = connection_problem(labels[0], labels[1], self.kinds)
            self.report(
                where, what or 'there is no such connection. Add it to "A", or remove this.'
            )
            return None
        for dim, label in zip(dims, labels, strict=True):
            if label not in self.positions[dim]:
                self.report(where, unknown(dim, label, self.positions[dim], "Remove the entry."))
                return None
        return tuple(self.positions[dim][label] for dim, label in zip(dims, labels, strict=True))

    def store(self, name: str, index: Index, given: Any, where: str) -> bool:
        try:
            value = _value(name, given)
            self.values[name][index] = self.spelling(value) if FIELDS[name].refers else value
            self.origins[name, index] = where
        except ValueError as remedy:
            self.origins[name, index] = None
            self.report(where, f"{quoted('null' if given is None else given)} is wrong. {remedy}")
            return False
        return True

    def read_table(self, key: str, table: PublicTable, entries: Any) -> None:
        if not isinstance(entries, dict):
            self.report(f'Key "{key}"', "it is not an object. Give entries in curly brackets.")
            entries = {}
        seen: set[Index] = set()
        for label, given in entries.items():
            where = f'Key "{key}", entry {quoted(label)}'
            index = self._entry(table, label, where)
            if index is None:
                continue
            if index in seen:
                self.report(where, "another entry means the same. Keep the right one.")
            seen.add(index)
            pair = len(table.fields) == 2
            if pair and not (isinstance(given, list) and len(given) == 2):
                self.report(where, f"{quoted(given)} is wrong. Give a pair, [min, max].")
                self.origins |= {(name, index): None for name in table.fields}
                continue
            for name, value in zip(table.fields, given if pair else [given], strict=True):
                self.store(name, index, value, where)
        self._report_missing(key, table, seen)

    def _entry(self, table: PublicTable, label: str, where: str) -> Index | None:
        parts = _parts(label)
        if table.dims in (("tank",), ("quality",)):
            escaped = parts and len(parts) == 1 and parts[0] in self.positions[table.dims[0]]
            return self.locate(table.dims, parts if parts and escaped else (label,), where)
        if parts and len(parts) == 2:
            return self.locate(table.dims, parts, where)
        self.report(where, "the key is not a pair. Write it as a tuple, such as \"('S1', 1)\".")
        return None

    def _report_missing(self, key: str, table: PublicTable, seen: set[Index]) -> None:
        if key in ("C0", "C_bounds"):  # validation asks for those of them that matter
            return
        axes = {dim: list(self.positions[dim].values()) for dim in table.dims}
        axes["tank"] = [i for i, kind in enumerate(self.kinds.values()) if kind in table.kinds]
        missing = [i for i in product(*(axes[dim] for dim in table.dims)) if i not in seen]
        self.origins |= {(name, index): None for index in missing for name in table.fields}
        if missing and not seen:
            self.report(f'Key "{key}"', "it is missing or has no usable entry. Add its entries.")
            return
        for index in missing:
            place = place_text(self.plant, table.dims, index)
            if "period" in table.dims:
                place += f" in period {self.plant.periods[index[-1]]}"
            self.report(f'Key "{key}"', f"there is no entry for {place}. Add one.")

    def read_extra(self, extra: dict[str, Any]) -> None:
        known = ("version", "tank_order", "headers", "tables", "values", *TEXTS)
        for key, given in extra.items():
            if key not in known:
                self.report(f'Key "{EXTRA}"', unknown("key", key, known, "Remove it."))
            elif given is None:
                continue
            elif key in TEXTS and (what := text_problem(given)):
                self.report(f'Key "{EXTRA}.{key}"', what)
            elif key in TEXTS:
                self.texts[key] = given
        for axis, rows in _tables(extra).items():
            for i, row in enumerate(rows):
                self._read_table_row(axis, i, row, f'Key "{EXTRA}.tables.{axis}", row {i + 1}')
        fields = extra.get("values", {})
        if not isinstance(fields, dict) or not all(isinstance(v, list) for v in fields.values()):
            self.report(f'Key "{EXTRA}.values"', "it is wrong. Give a list of rows for each field.")
            return
        for name, rows in fields.items():
            if name in FIELDS and (table := table_of(FIELDS[name])):
                what = (
                    f'{quoted(name)} belongs to a table. Give it in the rows of "tables.{table}".'
                )
                self.report(f'Key "{EXTRA}.values"', what)
                continue
            if name not in FIELDS:
                self.report(f'Key "{EXTRA}.values"', unknown("field", name, FIELDS, "Remove it."))
                continue
            taken = np.zeros(self.values[name].shape, dtype=bool)
            for n, row in enumerate(rows, 1):
                self._read_row(name, row, taken, f'Key "{EXTRA}.values.{name}", row {n}')

    def _read_table_row(self, axis: str, position: int, row: Any, where: str) -> None:
        fields = {field.name: field for field in fields_of(axis)}
        self.rows[axis, position] = where
        if not isinstance(row, dict):
            self.report(where, "it is not an object. Give fields in curly brackets.")
            self.rows[axis, position] = None
            return
        for name, given in row.items():
            if name not in fields:
                self.report(where, unknown("field", name, fields, "Remove it."))
                continue
            dims, shape = fields[name].dims, self.values[name].shape
            spans = [
                [position] if d == axis else range(n) for d, n in zip(dims, shape, strict=True)
            ]
            cells, others = list(product(*spans)), " and ".join(d for d in dims if d != axis)
            if not (others and isinstance(given, list)):
                given = [given] * len(cells)
            elif len(given) != len(cells):
                what = f"it has {len(given):,} values. Give one, or one for each {others}."
                self.report(f"{where}, {quoted(name)}", what)
                continue
            for index, value in zip(cells, given, strict=True):
                if not self.store(name, index, value, f"{where}, {quoted(name)}"):
                    break

    def _read_row(self, name: str, row: Any, taken: np.ndarray, where: str) -> None:
        dims = tuple(dim for dim in FIELDS[name].dims if dim != "period")
        keys = ("from", "to") if dims == ("arc",) else dims
        optional = {"periods"} if dims != FIELDS[name].dims else set()
        shaped = isinstance(row, dict) and set(row) - optional == {*keys, "value"}
        if not shaped or not isinstance(row.get("periods", []), list):
            also = ', and a list "periods" if it is not for all' if optional else ""
            self.report(
                where, f"it is wrong. Give {', '.join(keys)}{' and ' if keys else ''}value{also}."
            )
            return
        place = self.locate(dims, tuple(str(row[key]) for key in keys), where)
        spans: list[Index | None] = [()]
        if "periods" in row:
            spans = [self.locate(("period",), (str(t),), where) for t in row["periods"]]
        for index in (place + span for span in spans if place is not None and span is not None):
            if taken[index].any():
                self.report(where, "an earlier row sets the same value. Keep the right one.")
            taken[index] = True
            self.store(name, index, row["value"], where)

    def finish(self) -> Instance:
        plant = self.plant.replace(**self.values, **self.texts)
        for flaw in flaws(plant, whole=not self.problems):
            origins = [self._origin(name, index) for name, index in flaw.cells()]
            origins += [self.rows.get(position, "") for position in flaw.at.items()]
            if None not in origins:
                where = next(filter(None, origins), "The JSON")
                self.report(where, f"for {flaw.place}, {flaw.what}")
        if self.problems:
            raise InputError(capped(self.problems))
        return plant

    def _origin(self, name: str, index: Index) -> str | None:
        fallback = 'Key "C0"' if name == "opening_quality" else ""
        return self.origins.get((name, index), self.origins.get((name, index[:-1]), fallback))
