"""What a record's headings say: which column is the time, and the units."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from firefibre.case.sheets import Row

TIME_UNITS = {
    "s": r"s|secs?|seconde?s?|sek(unden?|under)?",
    "min": r"mins?|minute[nsr]?|minutos|minuti",
    "h": r"h|hrs?|hours?|std|stunden|heures",
}
_DEGREES = r"(deg(rees?)?|grad|°+|o|[^\x00-\x7f]{1,2})? ?"  # the last is a degree sign in another code page
TEMPERATURE_UNITS = {
    "C": rf"{_DEGREES}(c|celsius)",
    "K": rf"{_DEGREES}(k|kelvins?)",
    "F": rf"{_DEGREES}(f|fahrenheit)",
}
_TIME_WORDS = re.compile(r"time|elapsed|duration|zeit|dauer|temps\b|tiempo|tempo|tijd|\btid\b|czas|aika")


@dataclass(frozen=True)
class Heading:
    column: int
    name: str  # empty if the file has no header
    unit_cell: str = ""  # from a row of units
    is_lettered: bool = False  # one of a set such as TC_A, TC_B, TC_C, whose last letter is no unit

    def __str__(self) -> str:
        return f'"{self.name}"' if self.name else f"column {self.column + 1}"

    def unit(self, units: dict[str, str]) -> str | None:
        """From the row of units, from brackets, or from the last word."""
        name = _plain(self.name)
        bracketed = re.findall(r"[(\[{] ?(?:in )?([^)\]}]*?) ?[)\]}]", name)
        words = re.split(r"[\s_/,-]+|(?=°)", name.rstrip("."))
        is_label = self.is_lettered or words[-2:-1] in (["type"], ["typ"])
        last = [] if is_label or bracketed else words[-1:]
        return next(
            (found for each in [self.unit_cell, *bracketed[::-1], *last] if (found := _unit(each, units))), None
        )

    @property
    def likeness_to_time(self) -> float:
        if self.unit(TEMPERATURE_UNITS):
            return -1
        if self.name == "t":  # a capital T is a temperature
            return 0.5
        return bool(_TIME_WORDS.search(_plain(self.name))) + 2 * bool(self.unit(TIME_UNITS))

    def is_called(self, name: str) -> bool:
        """With or without its unit in brackets, in any case."""
        own = _plain(self.name)
        return _plain(name) in (own, re.sub(r" ?[(\[{].*", "", own))


def read_headings(above: Sequence[Row], count: int) -> list[Heading]:
    """From the rows above the numbers: the last holds the names, unless it holds the units. Others are titles."""
    rows = [row for row in above[-2:] if len(row.cells) > 1]
    if not above or above[-1] not in rows:
        return [Heading(column, "") for column in range(count)]
    units = next((row for row in rows[::-1] if _holds_units(row)), Row(0, ()))
    names = next((row for row in rows[::-1] if row is not units), units)
    ends = [re.fullmatch(r"(.*[\s_-])?([a-z])", _plain(names.cell(column))) for column in range(count)]
    lettered = {end[1] for end in ends if end and end[2] in "abde"}
    return [
        Heading(column, names.cell(column), units.cell(column), bool(end and end[1] in lettered))
        for column, end in enumerate(ends)
    ]


def _holds_units(row: Row) -> bool:
    """Each cell is a unit, in brackets or a dash; or else one is a unit of time and one of temperature."""
    cells = [cell for cell in row.cells if cell.strip("-")]
    if all(cell[0] + cell[-1] in ("()", "[]") or _unit(cell, TIME_UNITS | TEMPERATURE_UNITS) for cell in cells):
        return True
    is_alphabet = {"a", "b"} <= {cell.lower() for cell in cells}
    return not is_alphabet and all(any(_unit(cell, kind) for cell in cells) for kind in (TIME_UNITS, TEMPERATURE_UNITS))


def _unit(text: str, units: dict[str, str]) -> str | None:
    text = _plain(text).strip("()[]{}. ")
    return next((unit for unit, pattern in units.items() if re.fullmatch(pattern, text)), None)


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text)).lower().lstrip("#% ").split())
