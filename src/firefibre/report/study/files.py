"""A study's tables, and its summary."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from firefibre.report.csv_files import as_text, write_csv
from firefibre.report.folder import COMPLETION_MARK, write_summary
from firefibre.report.study.findings import FailureCurve, Findings
from firefibre.report.toml_text import as_toml
from firefibre.version import FORMAT

RESULTS_FILE = "results.csv"
DATA_PATTERNS = (RESULTS_FILE, COMPLETION_MARK, "sensitivities.csv", "failure_probability.csv")
CONFIDENCE = 0.95
STANDARD_MINUTES = (15, 30, 45, 60, 90, 120, 180, 240)

# What a spreadsheet would turn into a number, a date, a time or a truth value.
_CONVERTED = re.compile(r"\s*(\d*[.,]?\d+(e[-+]?\d+|%)?|\d{1,4}([-/:]\d{1,4}){1,2}|true|false)\s*", re.IGNORECASE)


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Numbers keep every digit, so that a row can be compared exactly with its single run."""
    write_csv(path, header, rows, _cell)


def as_written(value: Any) -> str:
    """A value as a study's table would give it."""
    return value if isinstance(value, str) else as_toml(value)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        text = re.sub(r"[\x00-\x1f\x7f]", " ", value)
        return "'" + text if _CONVERTED.fullmatch(text) else as_text(text)
    return "" if value is None else repr(value) if isinstance(value, float) else as_toml(value)


def write_findings(findings: Findings, folder: Path, inputs: str, seconds: float) -> None:
    summary: dict[str, Any] = {
        "format": FORMAT,
        "title": findings.title,
        "versions": findings.versions,
        "warnings": list(findings.warnings),
        "timing_s": {"total": seconds},
        "study": {"rows": findings.rows, "failed": findings.failed, "fingerprint": inputs},
        "sensitivities": {each.key: [asdict(to) for to in each.sensitivities] for each in findings.charted},
    }
    if findings.curves:
        summary["failure_probability"] = [at_standard_times(curve) for curve in findings.curves]
        rows = (
            [curve.label, *step]
            for curve in findings.curves
            for step in zip(curve.minutes, curve.probability, curve.lower, curve.upper, strict=True)
        )
        write_csv(folder / "failure_probability.csv", ["group", "time_min", "probability", "lower", "upper"], rows)
    if findings.shares:
        summary["failing_share"] = [
            {"group": each.label, "key": each.key, "failures": each.failures, "rows": each.rows}
            | {"probability": each.failures / each.rows, "lower": each.lower, "upper": each.upper}
            for each in findings.shares
        ]
    write_csv(
        folder / "sensitivities.csv",
        ["result", "key", "variance_share", "rank_correlation", "rows"],
        ([each.key, *asdict(to).values()] for each in findings.charted for to in each.sensitivities),
    )
    write_summary(summary, folder)


def at_standard_times(curve: FailureCurve) -> dict[str, Any]:
    """The usual classes of resistance that the curve covers, and its end."""
    end = float(curve.minutes[-1])
    minutes = [*(float(each) for each in STANDARD_MINUTES if each < end), end]
    steps = np.searchsorted(curve.minutes, minutes, side="right") - 1
    return {
        "group": curve.label,
        "failures": curve.failures,
        "survivors": curve.survivors,
        "left_out": curve.left_out,
        "times_min": minutes,
        "probability": curve.probability[steps].tolist(),
        "lower": curve.lower[steps].tolist(),
        "upper": curve.upper[steps].tolist(),
    }
