"""All the comparisons that one command makes."""

import importlib
import pkgutil
from collections.abc import Callable, Sequence
from pathlib import Path

from firefibre.errors import InputError
from firefibre.validate import databases
from firefibre.validate.comparison import KINDS, Comparison
from firefibre.validate.runs import Run, compare


def run_suite(runs: Sequence[Run], data: Path | None, progress: Callable[[str], object]) -> list[Comparison]:
    """Sorted by kind. `data` is the folder that holds the databases, in `thermal` and `mechanics`."""
    comparisons: list[Comparison] = []
    if data:  # first, so that a wrong folder is found at once
        for module in pkgutil.iter_modules(databases.__path__):
            progress(f"Database: {module.name}")
            try:
                database = importlib.import_module(f"{databases.__name__}.{module.name}")
                comparisons += database.compare(data)
            except OSError as error:
                raise InputError(f"--data: {error.filename}: cannot be read: {error.strerror}") from None
            except (KeyError, ValueError) as error:
                cause = f"it has no {error}" if isinstance(error, KeyError) else error
                raise InputError(f"--data: {data}: the data for {module.name} are not as expected: {cause}") from None
    for number, run in enumerate(runs, 1):
        progress(f"{number} of {len(runs)}: {run.title}")
        comparisons += compare(run)
    return sorted(comparisons, key=lambda each: list(KINDS).index(each.kind))
