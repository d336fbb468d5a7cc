"""Reads a CSV or xlsx table as people save it, keeping each row's line number for messages."""

import csv
import io
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from firefibre.case.sheets_numbers import Notation, notation_of, readings
from firefibre.decoding import decode
from firefibre.errors import InputError

MAX_BYTES = 50_000_000
MAX_ROWS = 200_000
MAX_CELLS = 5_000_000

_SEPARATORS = ("\t", ";", ",", " ")  # of those that fit equally well, the first is taken
_SAMPLED = 300  # lines, to find the separator
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[][^)\]]*[)\]])?)')  # a unit in brackets stays with its name


@dataclass(frozen=True)
class Row:
    line: int  # in the file, or the spreadsheet's row number
    cells: tuple[str, ...]  # trimmed, and without the empty ones at the end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """Every row that is not empty, title and header rows included."""

    name: str
    rows: tuple[Row, ...]
    notation: Notation
    warnings: tuple[str, ...] = ()

    def number(self, row: Row, column: int) -> float | None:
        """None unless the cell holds a finite number. Raises `InputError` if it is ambiguous, as 1,200 can be."""
        try:
            return self.notation.number(row.cell(column))
        except ValueError as error:
            raise self.error(row, str(error)) from None

    def error(self, row: Row, cause: str) -> InputError:
        return InputError(f"{self.name}: line {row.line}: {cause}")


def read_sheet(path: Path, worksheet: str | None = None) -> Sheet:
    """Raises `InputError`, which names the file. `worksheet` chooses among a workbook's sheets."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: is larger than {MAX_BYTES / 1e6:g} MB, the limit for a table")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or encrypted Excel file. Save it as xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        from firefibre.case.sheets_xlsx import read_workbook

        cells, warnings = read_workbook(content, str(path), worksheet, MAX_ROWS, MAX_CELLS)
        sheet = Sheet(str(path), _rows(cells), Notation(None), tuple(warnings))
    elif worksheet is not None:
        raise InputError(f'{path}: is not a workbook, so it has no sheet "{worksheet}"')
    else:
        sheet = _read_text(content, str(path))
    if not sheet.rows:
        raise InputError(f"{path}: is empty")
    return sheet


@lru_cache(maxsize=2)  # each face, and each row of a study, reads its record again
def _read_text(content: bytes, name: str) -> Sheet:
    try:
        text, is_code_page = decode(content)
    except UnicodeError:
        raise InputError(f"{name}: is neither text nor an xlsx workbook") from None
    if declared := re.match(r'"?sep=(.)"?[^\n\w]*\n', text, re.IGNORECASE):
        text, separator = "\n" + text[declared.end() :], declared[1]
    else:
        separator = _separator(text)
    if text.count("\n") > MAX_ROWS or (separator != " " and text.count(separator) > MAX_CELLS):
        raise InputError(f"{name}: has more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells, the limit for a table")
    rows = _rows(_split(text, separator, name))
    notation = notation_of({cell for row in rows for cell in row.cells}, "." if separator == "," else None)
    # Numbers are ASCII in every code page, so a wrong one can only garble words.
    warning = f"{name} is not UTF-8 and was read as Windows-1252. If its words look wrong, save it as UTF-8."
    return Sheet(name, rows, notation, (warning,) if is_code_page else ())


def _separator(text: str) -> str:
    """The one that leaves most rows with a number among several cells, or else most rows with several cells."""
    lines = [line[:10_000] for line in text.split("\n", _SAMPLED)[:_SAMPLED] if line.strip()]

    def fit(separator: str) -> tuple[int, int]:
        rows = [row.cells for line in lines for row in _rows(_split(line, separator, "", strict=False))]
        is_numeric = all if separator == " " else any  # or any sentence would do
        numeric = sum(len(cells) > 1 and is_numeric(readings(cell) for cell in cells) for cells in rows)
        return numeric, 0 if numeric or separator == " " else sum(len(cells) > 1 for cells in rows)

    fits = {separator: fit(separator) for separator in _SEPARATORS}
    best = max(fits.values())
    if not any(best):
        return ","
    # A comma in a title, or in a decimal, must not outvote the true separator.
    return next(each for each, (numeric, _) in fits.items() if fits[each] == best or numeric > 0.6 * best[0] > 0)


def _split(text: str, separator: str, name: str, strict: bool = True) -> list[tuple[int, list[str]]]:
    if separator == " ":
        lines = enumerate(text.split("\n"), 1)
        return [(number, ["".join(each) for each in _SPACED_CELL.findall(line)]) for number, line in lines]
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[tuple[int, list[str]]] = []
    line = 1
    try:
        for cells in reader:
            rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}: line {line}: {error}. Is a quotation mark left open?") from None
    if strict and rows and rows[-1][0] < line - 1 and text.count('"') % 2:
        raise InputError(f"{name}: line {rows[-1][0]}: a quotation mark is left open")
    return rows


def _rows(numbered: list[tuple[int, list[str]]]) -> tuple[Row, ...]:
    rows = []
    for line, cells in numbered:
        trimmed = [cell.strip() for cell in cells]
        while trimmed and not trimmed[-1]:
            trimmed.pop()
        if trimmed:
            rows.append(Row(line, tuple(trimmed)))
    return tuple(rows)
