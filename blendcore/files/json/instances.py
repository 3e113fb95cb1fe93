"""Instances as JSON: the public format, with a versioned key for everything beyond it."""

import json

from blendcore.files.json.reader import instance_from
from blendcore.files.json.text import parse_json
from blendcore.files.json.writer import document
from blendcore.instance.plant import Instance


def to_json(instance: Instance) -> str:
    """Text that loses nothing, and is the same for equal instances."""
    return _layout(document(instance)) + "\n"


def from_json(text: str, default_name: str = "") -> Instance:
    """The validated instance, or `InputError` with all that is wrong."""
    return instance_from(parse_json(text), default_name)


def _layout(value: object, indent: str = "") -> str:
    """An entry or a row to a line, which keeps files short and their differences readable."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{_line(key)}: {_layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _line(row) for row in value) + f"\n{indent}]"
    return _line(value)


_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
