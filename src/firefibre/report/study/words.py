"""A study's findings for the terminal."""

from collections.abc import Iterator

from firefibre.report.study.files import CONFIDENCE, at_standard_times
from firefibre.report.study.findings import Findings

_MOST_SHOWN = 4


def study_lines(found: Findings, reused: int) -> Iterator[str]:
    yield found.title
    kept = f" ({reused:,} kept from an earlier run)" if reused else ""
    yield f"{found.rows:,} row{'s' * (found.rows > 1)}{kept}: {found.rows - found.failed:,} ok, {found.failed:,} failed"
    yield from (f"Row {row} failed: {reason}" for row, reason in found.failures[:_MOST_SHOWN])
    for curve in found.curves[:_MOST_SHOWN]:
        yield f"Probability of failure{_group(curve.label)}, with {CONFIDENCE:.0%} limits:"
        table = at_standard_times(curve)
        columns = table["times_min"], table["probability"], table["lower"], table["upper"]
        for minutes, *numbers in zip(*columns, strict=True):
            yield f"  by {minutes:.4g} min: {_estimate(*numbers)}"
    for share in () if found.curves else found.shares[:_MOST_SHOWN]:
        estimate = _estimate(share.failures / share.rows, share.lower, share.upper)
        yield f"Probability that {share.key} is false{_group(share.label)}, with {CONFIDENCE:.0%} limits: {estimate}"
    yield from (f"Warning: {each}" for each in found.warnings)


def _group(label: str) -> str:
    return label and f" for {label}"


def _estimate(probability: float, lower: float, upper: float) -> str:
    return f"{probability:.3g} ({lower:.3g} to {upper:.3g})"
