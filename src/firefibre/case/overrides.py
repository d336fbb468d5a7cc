"""Changes to a case by dotted key, as `--set` gives them."""

import copy
import re
import tomllib
from collections.abc import Mapping
from typing import Any

import numpy as np

from firefibre.errors import InputError

# Setting a key drops those in its table that say the same thing another way.
_REPLACES = {
    "grade": ("strength_MPa", "yield_MPa"),
    "strength_MPa": ("grade",),
    "yield_MPa": ("grade",),
    "positions_mm": ("count", "axis_distance_mm"),
    "count": ("positions_mm",),
}


def parse_override(argument: str) -> tuple[str, Any]:
    """`key=value`. The value is TOML or bare text; an empty one gives None."""
    key, equals, value = (part.strip() for part in argument.partition("="))
    if not key or not equals:
        raise InputError(f"--set {argument}: write key=value, such as column.axial_force_kN=1500")
    if not value:
        return key, None
    try:
        parsed = tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        is_decimal = key != "title" and re.fullmatch(r"[-+]?(\d+\.|\.\d+)", value)  # TOML needs digits on both sides
        return key, float(value) if is_decimal else value
    return key, value if key == "title" and not isinstance(parsed, str) else parsed


def with_overrides(tables: Mapping[str, Any], overrides: Mapping[str, Any], source: str) -> dict[str, Any]:
    """A changed copy of `tables`. A value of None removes its key."""
    changed: dict[str, Any] = _plain(tables)
    for dotted, value in overrides.items():
        *parents, key = dotted.split(".")
        table = changed
        for name in parents:
            table = table.setdefault(name, {}) if value is not None else table.get(name, {})
            if not isinstance(table, dict):
                raise InputError(f"{source}: {dotted}: cannot be set, because {name} is not a table")
        if value is None:
            if key not in table:
                raise InputError(f"{source}: {dotted}: cannot be removed, because the case does not have it")
            del table[key]
            continue
        for other in _REPLACES.get(key, ()):
            if ".".join([*parents, other]) not in overrides:
                table.pop(other, None)
        table[key] = _plain(value)
    return changed


def _plain(value: Any) -> Any:
    """A deep copy in the types that TOML gives, so that a script may pass tuples and NumPy values."""
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else copy.copy(value)
