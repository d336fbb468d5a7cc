"""Temperatures against time, from a file or from `points`, in seconds and C."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.case.draft import Draft
from firefibre.case.fires.columns import Block, find_block, listed
from firefibre.case.fires.headings import TEMPERATURE_UNITS, TIME_UNITS, Heading
from firefibre.case.schema.fire import RecordKeys
from firefibre.case.sheets import Row, read_sheet
from firefibre.errors import InputError
from firefibre.thermal.constants_of_kernels import KELVIN

SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}
TO_CELSIUS = {"C": (0.0, 1.0), "K": (KELVIN, 1.0), "F": (32.0, 1.8)}  # subtract the first, divide by the second
COLDEST, HOTTEST = -100.0, 2000.0


@dataclass(frozen=True, eq=False)
class Record:
    times: FloatArray  # rising
    temperatures: FloatArray  # [time, column]; NaN where a reading is missing
    names: tuple[str, ...]
    origin: str  # in words


def read_record(draft: Draft, key: str, table: RecordKeys, *, single: bool) -> Record | None:
    """None if a problem was added. Unless columns are named, a `single` record needs a file that has only one."""
    if (table.file is None) == (table.points is None):
        draft.problems.add(f"{key}.file", "give either file or points" + (", not both" if table.points else ""))
        return None
    if table.file is None:
        return _from_points(draft, key, table, single)
    if not (path := draft.path(f"{key}.file", table.file)):
        return None
    try:
        return _from_block(find_block(read_sheet(path, table.sheet)), path.name, key, table, single, draft.warnings)
    except InputError as error:
        for line in str(error).splitlines():
            draft.problems.add(f"{key}.file", line)
        return None


def _from_points(draft: Draft, key: str, table: RecordKeys, single: bool) -> Record | None:
    earlier = len(draft.problems)
    for name in "sheet", "time_column", "temperature_columns":
        if getattr(table, name) is not None:
            draft.problems.add(f"{key}.{name}", "belongs to a file, not to points")
    rows = np.array(table.points)
    time_unit, unit = table.time_unit or "min", table.temperature_unit or "C"
    temperatures = _in_celsius(rows[:, 1:], unit)
    if single and rows.shape[1] != 2:
        draft.problems.add(f"{key}.points", "each row must be [time, temperature]")
    elif len(wrong := temperatures[(temperatures < COLDEST) | (temperatures > HOTTEST)]):
        draft.problems.add(f"{key}.points", _out_of_range(wrong[0]))
    names = tuple(f"column {column + 1}" for column in range(1, rows.shape[1]))
    record = Record(
        rows[:, 0] * SECONDS[time_unit], temperatures, names, f"the points given, in {time_unit} and {unit}"
    )
    return record if len(draft.problems) == earlier else None


def _from_block(block: Block, name: str, key: str, table: RecordKeys, single: bool, warnings: list[str]) -> Record:
    time, columns = _chosen_columns(block, key, table, single, warnings)
    rows, times, below = block.timed_rows(time)
    time_unit, *units = _units(block, time, columns, key, table)
    temperatures = np.column_stack(
        [_in_celsius(block.values(rows, each), unit) for each, unit in zip(columns, units, strict=True)]
    )
    kept = _without_repeats(block, rows, times, temperatures)
    for row, column in np.argwhere((temperatures < COLDEST) | (temperatures > HOTTEST))[:1]:
        raise block.sheet.error(rows[row], f"in {columns[column]}, {_out_of_range(temperatures[row, column])}")
    for heading, missing in zip(columns, np.isnan(temperatures).T, strict=True):
        if np.count_nonzero(kept & ~missing) < 2:
            raise InputError(f"{block.sheet.name}: {heading} has fewer than two readings")
        if missing.any():
            first = rows[int(np.argmax(missing))].line
            warnings.append(f"{name}: {heading} lacks {missing.sum()} of its readings, the first on line {first}.")
    if below:
        warnings.append(f"{name}: the rows from line {below[0].line} on have no time, and were not read.")
    # A garbled heading is not found, or gives no unit, so the code page cannot mislead here.
    warnings += [each for each in block.sheet.warnings if "Windows-1252" not in each]
    origin = f"{name}: {time} in {time_unit}, and {listed(columns)} in {', '.join(dict.fromkeys(units))}"
    names = tuple(each.name or str(each) for each in columns)
    return Record(times[kept] * SECONDS[time_unit], temperatures[kept], names, origin)


def _chosen_columns(
    block: Block, key: str, table: RecordKeys, single: bool, warnings: list[str]
) -> tuple[Heading, list[Heading]]:
    source = block.sheet.name
    named = [block.find(each, "temperature_columns") for each in table.temperature_columns or ()]
    time = block.time_heading(key) if table.time_column is None else block.find(table.time_column, "time_column")
    if time in named:
        raise InputError(f"{source}: {time} cannot be both the time and a temperature. Set {key}.time_column")
    if named:
        return time, named

    others = [each for each in block.numeric if each != time and not block.is_clock(each) and each.likeness_to_time < 3]
    columns = [each for each in others if each.unit(TEMPERATURE_UNITS)] or others
    if not columns:
        raise InputError(f"{source}: has no column of temperatures beside {time}")
    if single and len(columns) > 1:
        raise InputError(
            f"{source}: has several columns: {listed(columns)}. Name one in {key}.temperature_columns, or several "
            "to take their mean"
        )
    if unread := [each for each in others if each not in columns]:
        warnings.append(
            f"{source}: {listed(columns)} was read, and not {listed(unread)}. Set {key}.temperature_columns."
        )
    return time, columns


def _units(block: Block, time: Heading, columns: Sequence[Heading], key: str, table: RecordKeys) -> list[str]:
    """Of the time, then of each column."""
    stated = [(time, "s" if block.is_clock(time) else time.unit(TIME_UNITS), "time_unit", TIME_UNITS)]
    stated += [(each, each.unit(TEMPERATURE_UNITS), "temperature_unit", TEMPERATURE_UNITS) for each in columns]
    units: list[str] = []
    causes: dict[str, str] = {}
    for heading, own, name, choices in stated:
        given = getattr(table, name)
        units.append(given or own or "")
        if not (own or given):
            causes.setdefault(name, f"{heading} states no unit. Set {key}.{name} to one of {', '.join(choices)}")
        elif own and given and own != given:
            causes.setdefault(name, f'{heading} is in {own}, but {key}.{name} is "{given}"')
    if causes:
        raise InputError("\n".join(f"{block.sheet.name}: {cause}" for cause in [*causes.values(), *block.doubts()]))
    return units


def _without_repeats(block: Block, rows: Sequence[Row], times: FloatArray, temperatures: FloatArray) -> np.ndarray:
    """A row that is given twice does no harm; any other time that does not rise is refused."""
    steps, cells = np.diff(times), np.nan_to_num(temperatures, nan=-1e3)
    is_repeat = (steps == 0) & (cells[1:] == cells[:-1]).all(axis=1)
    for index in np.flatnonzero((steps <= 0) & ~is_repeat)[:1]:
        raise block.sheet.error(rows[index + 1], f"times must rise, but {times[index + 1]:g} follows {times[index]:g}")
    return np.concatenate([[True], ~is_repeat])


def _in_celsius(values: FloatArray, unit: str) -> FloatArray:
    zero, degrees = TO_CELSIUS[unit]
    return (values - zero) / degrees


def _out_of_range(temperature: float) -> str:
    return f"{temperature:g} C is outside {COLDEST:g} to {HOTTEST:g} C. Is the unit right, and the sensor sound?"
