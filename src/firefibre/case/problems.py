"""Collects what is wrong with a case, and words it by file, key and cause."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from pydantic import ValidationError

from firefibre.case.schema import CaseFile, CustomTable, MaterialsTable, Table
from firefibre.case.values import nearest, shown
from firefibre.errors import InputError
from firefibre.version import FORMAT

MOST_SHOWN = 30

# Keys of the case format whose analyses this version lacks.
_LATER = {
    "stub", "member", "frame", "portal", "study",
    "section.diameter_mm", "section.wall_mm", "section.file", "fire.file", "fire.points",
}  # fmt: skip
_EXPECTED = {
    "bool_type": "true or false",
    "int_type": "a whole number",
    "list_type": "a list in square brackets",
    "model_type": "a table",
    "string_type": "text in quotes",
}

Location = Sequence[str | int]


class Problems:
    def __init__(self, source: str) -> None:
        self._source = source
        self._lines: list[str] = []

    def add(self, key: str, cause: str) -> None:
        self._lines.append(f"{self._source}: {key}: {cause}")

    def raise_any(self) -> None:
        lines = list(dict.fromkeys(self._lines))
        if len(lines) > MOST_SHOWN:
            lines[MOST_SHOWN:] = [f"{self._source}: and {len(lines) - MOST_SHOWN} more problems"]
        if lines:
            raise InputError("\n".join(lines)) from None

    def add_schema_errors(self, error: ValidationError, tables: Mapping[str, Any]) -> None:
        for each in error.errors():
            location = each["loc"]
            if name := _unknown_material(location, tables):
                suggestion = nearest(name, MaterialsTable.model_fields)
                hint = f"Did you mean {suggestion}?" if suggestion else 'A material of your own needs kind = "custom"'
                self.add(f"materials.{name}", f"unknown material. {hint}")
            else:
                self.add(_dotted(location), _cause(each))


def _unknown_material(location: Location, tables: Mapping[str, Any]) -> str | None:
    if len(location) < 2 or location[0] != "materials" or location[1] in MaterialsTable.model_fields:
        return None
    table = tables["materials"].get(location[1])
    return str(location[1]) if isinstance(table, dict) and "kind" not in table else None


def _dotted(location: Location) -> str:
    return "".join(f".{part}" if isinstance(part, str) else f"[{part}]" for part in location).lstrip(".")


def _cause(error: Mapping[str, Any]) -> str:
    kind, location = error["type"], error["loc"]
    if location == ("format",):
        return f"this version reads format {FORMAT}, not {shown(error['input'])}"
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind == "missing":
        return "is missing"
    if kind == "extra_forbidden":
        return "is not available in this version" if _dotted(location) in _LATER else _unknown_key(location)
    if kind in _EXPECTED:
        return f"must be {_EXPECTED[kind]}, not {shown(error['input'])}"
    if kind == "too_short":
        return "cannot be empty"
    return str(error["msg"])


def _unknown_key(location: Location) -> str:
    *parents, key = map(str, location)
    table: type[Table] = CaseFile
    for name in parents:
        table = _subtables(table).get(name, CustomTable)
    if suggestion := nearest(key, table.model_fields):
        return f"unknown key. Did you mean {suggestion}?"
    if homes := [name for name, other in _subtables(CaseFile).items() if key in other.model_fields]:
        return f"unknown key here. It belongs in [{homes[0]}]"
    return f"unknown key. The keys here are {', '.join(table.model_fields)}"


def _subtables(table: type[Table]) -> dict[str, type[Table]]:
    return {
        name: kind
        for name, field in table.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, Table)
    }
