"""Turns a file, as an editor saved it, into TOML tables."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from firefibre.decoding import decode
from firefibre.errors import InputError

MAX_BYTES = 2_000_000
MOST_SYNTAX_ERRORS = 10

_HINTS = {
    "^```": "Delete the line; it marks code in Markdown.",
    "\u00a0": "The line holds a non-breaking space; type a plain one.",
    r"=\s*[-+]?\d+,\d": "Write decimals with a point, not a comma, and thousands with no mark.",
    r"=\s*[-+]?\d{1,3}[ '\u2019\u202f]\d{3}": "Write thousands with no mark.",
    r"[=,[]\s*[-+]?(\.\d|\d+\.(?!\d))": "A decimal point needs a digit on each side.",
    "[\u2212\u2013]\\d": "Type the minus sign as a plain hyphen.",
    r'"[^"]*\\': "Write a path with forward slashes, or in single quotes.",
    "[\u201c\u201d\u2018\u2019\u201e]": "Use straight quotes.",
    r"=\s*[-+]?[\d.]+\s*[a-df-zA-DF-Z%]": "Give the number alone; its unit is in the key's name.",
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"=\s*[A-Za-z]": "Put text in quotes.",
}


def read_tables(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The file's tables, and warnings about how it was read."""
    text, warnings = _read_text(path)
    try:
        return tomllib.loads(text), warnings + _comma_warnings(text)
    except tomllib.TOMLDecodeError:
        raise InputError("\n".join(f"{path}: {each}" for each in [*_syntax_errors(text), *warnings])) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a value is too long or nested too deeply") from None


def _read_text(path: Path) -> tuple[str, list[str]]:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: is larger than {MAX_BYTES / 1e6:g} MB, the limit for a case file")

    try:
        text, is_code_page = decode(content)
    except UnicodeError:
        raise InputError(f"{path}: is not a text file") from None
    # Numbers and keys are ASCII, so a wrong code page can only garble a title or a name.
    warning = "The case file is not UTF-8 and was read as Windows-1252. If its title looks wrong, save it as UTF-8."
    return text, [warning] if is_code_page else []


def _syntax_errors(text: str) -> Iterator[str]:
    """Goes on past a wrong line for as long as it holds one whole key and value, since that affects no other."""
    lines = text.split("\n")
    for _ in range(MOST_SYNTAX_ERRORS):
        try:
            tomllib.loads("\n".join([*lines, ""]))
        except (RecursionError, ValueError) as error:
            found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error), re.DOTALL)
            if not found:
                yield f"is not valid TOML: {error}"
                return
            index = min(int(found[2]), len(lines)) - 1
            line, lines[index] = lines[index].strip(), ""
            cause = "This key or table is given twice" if re.search("overwrite|twice", found[1]) else found[1]
            hint = next((hint for pattern, hint in _HINTS.items() if re.search(pattern, line)), "")
            yield f"line {index + 1}: `{line[:120]}` is not valid TOML: {cause}. {hint}".strip()
            if hint and line.count("[") == line.count("]") and not line.startswith("["):
                continue
        return


def _comma_warnings(text: str) -> list[str]:
    """In a list, a decimal comma is valid TOML for two numbers. It shows if the list's other commas have a space."""
    return [
        f"Line {number} of the case file has {found[0]}, which was read as two numbers. Write decimals with a point."
        for number, line in enumerate(text.split("\n"), 1)
        for listed in re.findall(r"\[[-+\d, ]*\]", line.partition("#")[0])
        if ", " in listed and not line.startswith("title") and (found := re.search(r"(?<!\d)\d+,\d+", listed))
    ][:MOST_SYNTAX_ERRORS]
