"""From a study's results to its charts' data, sensitivities and probabilities."""

import shlex
from collections.abc import Iterator
from typing import Any

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.report.study.files import as_written
from firefibre.report.study.findings import Charted, FailingShare, FailureCurve, Findings, Varied
from firefibre.study.columns import FAILURE_TIMES, Survey, survival_key
from firefibre.study.failure import failing_share, failure_curve
from firefibre.study.identity import library_versions
from firefibre.study.rows import Factor, Study
from firefibre.study.sensitivity import sensitivities
from firefibre.version import __version__

_MOST_WARNINGS = 8
_MOST_VALUES = 12


def needed_keys(survey: Survey, charts: list[str]) -> list[str]:
    """The columns that `findings_of` reads."""
    return [*charts, *FAILURE_TIMES, *map(survival_key, FAILURE_TIMES), *_verdicts(survey)]


def findings_of(
    study: Study, survey: Survey, charts: list[str], columns: dict[str, FloatArray], warnings: list[str]
) -> Findings:
    varied = tuple(each for each in _varied(study) if each.key != "title" and len(np.unique(each.values)) > 1)
    charted = []
    for key in charts:
        values, survivors = _with_survivors(key, columns)
        charted.append(Charted(key, values, survivors, sensitivities(values, varied)))
    curves, shares = _probabilities(study, survey, columns, warnings)
    for kind, count in survey.warnings.most_common(_MOST_WARNINGS):
        row, words = survey.examples[kind]
        warnings.append(f"Row {row}{f' and {count - 1:,} more' if count > 1 else ''}: {words}")
    if len(survey.warnings) > _MOST_WARNINGS:
        warnings.append("The rows' other warnings are in results.csv.")
    return Findings(
        title=study.title,
        base=study.base.path.name,
        command=f"firefibre study {shlex.quote(study.path.name)} --row N",
        design=tuple((key, _in_words(each, at)) for each in study.factors for at, key in enumerate(each.keys)),
        rows=study.size,
        failed=survey.failed,
        failures=tuple(survey.failures),
        warnings=tuple(warnings),
        varied=varied,
        charted=tuple(charted),
        curves=curves,
        shares=shares,
        versions={"firefibre": __version__} | library_versions(),
    )


def _verdicts(survey: Survey) -> list[str]:
    return [key for key in survey.keys if key.endswith(".passes") and key.count(".") == 1]


def _with_survivors(key: str, columns: dict[str, FloatArray]) -> tuple[FloatArray, FloatArray]:
    values = columns[key]
    if key not in FAILURE_TIMES:
        return values, np.zeros(len(values))
    survived = np.isnan(values) & np.isfinite(until := columns[survival_key(key)])
    return np.where(survived, until, values), survived.astype(float)


def _probabilities(
    study: Study, survey: Survey, columns: dict[str, FloatArray], warnings: list[str]
) -> tuple[tuple[FailureCurve, ...], tuple[FailingShare, ...]]:
    """The sample is repeated for each combination of the other keys, and each has its own probability."""
    sample = study.factors[-1]
    if sample.kind != "sample":
        return (), ()
    timed = [_with_survivors(key, columns) for key in FAILURE_TIMES]
    minutes, survivors = max(timed, key=lambda each: np.isfinite(each[0]).sum())
    grouping = [key for factor in study.factors[:-1] if len(factor.levels) > 1 for key in factor.keys]
    curves, shares, early = [], [], 0
    for start in range(0, study.size, len(sample.levels)):
        rows, changes = slice(start, start + len(sample.levels)), study.row(start)
        label = ", ".join(f"{key} = {as_written(changes[key])}" for key in grouping if key in changes)
        curves.append(failure_curve(label, minutes[rows], survivors[rows]))
        early += int((survivors[rows] * (minutes[rows] < np.nanmax(minutes[rows], initial=0))).sum())
        shares += [failing_share(label, key, columns[key][rows]) for key in _verdicts(survey)]
    if not any(curves) and "column.passes" in survey.keys and "thermal.times_min[0]" in survey.keys:
        warnings.append("For the probability of failure against time, set column.find_fire_resistance = true.")
    if early:
        warnings.append(
            f"{early:,} of the analyses ended before the others, with no failure. The probabilities take those "
            "members to fail afterwards as often as the rest, which is too seldom if a solver gave up near collapse, "
            "and too often if their fire had died."
        )
    if survey.failed and (any(curves) or any(shares)):
        warnings.append(
            f"The probabilities leave out the rows that could not be analysed. If those are the "
            f"weak members, the true ones are higher, by up to {survey.failed / study.size:.2g} over the whole study."
        )
    return tuple(filter(None, curves)), tuple(filter(None, shares))


def _varied(study: Study) -> Iterator[Varied]:
    for factor, levels in zip(study.factors, _levels_by_row(study), strict=True):
        for place, key in enumerate(factor.keys):
            if isinstance(factor.levels, np.ndarray):
                yield Varied(key, factor.levels[levels, place], None, in_grid=False)
                continue
            given = [each[place] for each in factor.levels]
            if all(value is None or _is_number(value) for value in given):
                yield Varied(key, np.array(given, dtype=float)[levels], None, factor.kind == "grid")
                continue
            words = ["base case" if value is None else as_written(value) for value in given]
            codes = {word: code for code, word in enumerate(dict.fromkeys(words))}
            values = np.array([codes[word] for word in words], dtype=float)
            yield Varied(key, values[levels], tuple(codes), factor.kind == "grid")


def _levels_by_row(study: Study) -> Iterator[Any]:
    stride = study.size
    for count in study.shape:
        stride //= count
        yield np.arange(study.size) // stride % count


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e150


def _in_words(factor: Factor, place: int) -> str:
    if isinstance(factor.levels, np.ndarray):
        values = factor.levels[:, place]
        spread = f"mean {values.mean():.4g}, standard deviation {values.std(ddof=1):.3g}"
        return f"{len(values):,} draws ({factor.origins[place]}): {spread}, {values.min():.4g} to {values.max():.4g}"
    words = list(dict.fromkeys(as_written(each[place]) for each in factor.levels if each[place] is not None))
    if len(words) > _MOST_VALUES:
        words[_MOST_VALUES - 2 :] = ["…", f"{words[-1]} ({len(words):,} values)"]
    return ", ".join(words) + (f", from {factor.origins[place]}" if factor.origins else "")
