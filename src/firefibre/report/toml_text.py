"""Values as a user would type them in a case file."""

import json
from collections.abc import Callable
from typing import Any


def as_toml(value: Any, number: Callable[[float], str] = str) -> str:
    """On one line. `number` writes those that are not whole."""
    if isinstance(value, list):
        return f"[{', '.join(as_toml(each, number) for each in value)}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {as_toml(each, number)}' for key, each in value.items())} }}"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    return number(value) if isinstance(value, float) else str(value)
