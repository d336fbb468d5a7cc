"""Finds the block of numbers in a record's sheet, and the columns that are wanted of it."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.case.fires.headings import Heading, read_headings
from firefibre.case.sheets import Row, Sheet
from firefibre.case.sheets_numbers import readings
from firefibre.errors import InputError

_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_MISSING = {"", "-", "--", "\u2013", "nan", "na", "n/a", "#n/a", "#nv", "null", "none"}
_SAMPLED = 300  # rows, to find where the numbers begin


@dataclass(frozen=True)
class Block:
    sheet: Sheet
    above: tuple[Row, ...]
    rows: tuple[Row, ...]  # from the first row of numbers on
    headings: tuple[Heading, ...]  # of every column
    numeric: tuple[Heading, ...]  # of those that hold numbers

    def find(self, wanted: int | str, key: str) -> Heading:
        found = [each for each in self.headings if each.name == wanted or each.column + 1 == wanted]
        if isinstance(wanted, str):
            found = found or [each for each in self.headings if each.is_called(wanted)]
        if len(found) == 1:
            return found[0]
        cause = f"several columns are headed {wanted}; give a number" if found else f"there is no column {wanted}"
        causes = [f"{key}: {cause}. The columns of numbers are {listed(self.numeric)}", *self.doubts()]
        raise InputError("\n".join(f"{self.sheet.name}: {each}" for each in causes))

    def doubts(self) -> list[str]:
        """What may lie behind a heading that is not as expected."""
        if not any(readings(heading.name) for heading in self.headings):
            return []
        return [f"line {self.above[-1].line} was taken as the header. If it holds readings, one is not a number"]

    def time_heading(self, key: str) -> Heading:
        """Where the times cannot be read, a column of temperatures must not pass for them."""
        best = max(self.numeric or self.headings, key=lambda each: each.likeness_to_time)
        headed = max(self.headings, key=lambda each: each.likeness_to_time)
        remedy = f"Give plain numbers or h:mm:ss, or set {key}.time_column"
        if best.likeness_to_time <= 0 < headed.likeness_to_time:
            cell = self.rows[0].cell(headed.column)[:40]
            raise self.sheet.error(self.rows[0], f'the time, "{cell}" in {headed}, is not a number. {remedy}')
        if best.likeness_to_time < 0:
            raise InputError(f"{self.sheet.name}: all of its columns of numbers are temperatures. {remedy}")
        return best

    def is_clock(self, heading: Heading) -> bool:
        return bool(_CLOCK.fullmatch(self.rows[0].cell(heading.column)))

    def timed_rows(self, time: Heading) -> tuple[list[Row], FloatArray, Sequence[Row]]:
        """The rows of the record, their times as written (a clock's in seconds), and the rows of words below."""
        if self.above and len(self.above[-1].cells) > 1 and readings(self.above[-1].cell(time.column)):
            raise self.sheet.error(self.above[-1], "has a time, but not all of its readings are numbers")
        is_clock = self.is_clock(time)
        times = [
            _seconds(row.cell(time.column)) if is_clock else self.sheet.number(row, time.column) for row in self.rows
        ]
        count = max((index + 1 for index, each in enumerate(times) if each is not None), default=len(times))
        for row, each in zip(self.rows[:count], times, strict=False):
            if each is None:
                raise self.sheet.error(row, f'the time, "{row.cell(time.column)[:40]}" in {time}, is not a number')
            if len(row.cells) > len(self.headings):
                cause = "If commas mark its decimals, separate its cells with semicolons"
                raise self.sheet.error(
                    row, f"has {len(row.cells)} cells, where {len(self.headings)} are expected. {cause}"
                )
        return list(self.rows[:count]), np.array(times[:count]), self.rows[count:]

    def values(self, rows: Sequence[Row], heading: Heading) -> FloatArray:
        """NaN where a reading is missing."""
        values = [self.sheet.number(row, heading.column) for row in rows]
        for row, value in zip(rows, values, strict=True):
            if value is None and (text := row.cell(heading.column)).lower() not in _MISSING:
                raise self.sheet.error(row, f'"{text[:40]}" in {heading} is not a number')
        return np.array([math.nan if value is None else value for value in values])


def find_block(sheet: Sheet) -> Block:
    rows = [row for row in sheet.rows if any(map(str.isalnum, "".join(row.cells)))]  # not rules, such as -----
    numbers = [{column for column, cell in enumerate(row.cells) if _is_number(cell)} for row in rows[:_SAMPLED]]
    full = [columns for columns in numbers if len(columns) > 1]
    if len(full) < 2:
        raise InputError(
            f"{sheet.name}: has fewer than two rows that hold a time and a temperature, as plain numbers in columns"
        )
    counts = Counter(column for columns in full for column in columns)
    steady = {column for column, count in counts.items() if 2 * count > len(full)}
    starts = (
        index
        for index, columns in enumerate(numbers)
        if columns & steady and all(rows[index].cell(column).lower() in _MISSING for column in steady - columns)
        if len(columns) > 1 or (index and len(rows[index - 1].cells) > 1 and min(steady) in columns)
    )
    start = next(starts, numbers.index(full[0]))
    above, body = rows[:start], [row for row in rows[start:] if not re.match("#( |$)|//", row.cells[0])]
    has_header = above and len(above[-1].cells) > 1
    width = max(len(row.cells) for row in (above[-2:] if has_header else body[:1]))
    headings = read_headings(above, width)
    used = set().union(*(columns for columns in numbers[start:] if len(columns) > 1))
    return Block(sheet, tuple(above), tuple(body), tuple(headings), tuple(h for h in headings if h.column in used))


def listed(headings: Sequence[Heading]) -> str:
    return ", ".join(map(str, headings[:40])) + (", ..." if len(headings) > 40 else "")


def _is_number(cell: str) -> bool:
    return bool(readings(cell) or _CLOCK.fullmatch(cell))


def _seconds(cell: str) -> float | None:
    parts = _CLOCK.fullmatch(cell)
    return 3600 * int(parts[1]) + 60 * int(parts[2]) + float(parts[3].replace(",", ".")) if parts else None
