"""Writes a result's tables."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

Cell = float | str | None


def as_text(text: str) -> str:
    """Keeps a spreadsheet from running the user's text as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        return as_text(value)
    return f"{value + 0.0:.10g}" if value is not None and math.isfinite(value) else ""


def write_csv(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]], cell: Callable[[Any], str] = _cell
) -> None:
    """Unless `cell` has it otherwise, numbers get ten digits, and None and those that are not finite stay empty."""
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        _write_rows(file, (map(cell, row) for row in chain([header], rows)))


def csv_line(cells: Iterable[str]) -> str:
    _write_rows(text := io.StringIO(), [cells])
    return text.getvalue()


def _write_rows(file: TextIO, rows: Iterable[Iterable[str]]) -> None:
    csv.writer(file, lineterminator="\n").writerows(rows)
