"""How much of a result each varied key explains."""

import math
from collections.abc import Sequence

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.report.study.findings import Sensitivity, Varied


def sensitivities(result: FloatArray, varied: Sequence[Varied]) -> tuple[Sensitivity, ...]:
    """The strongest first. Rows where either value is NaN are left out."""
    found = []
    for key in varied:
        used = np.isfinite(result) & np.isfinite(key.values)
        x, y = key.values[used], result[used]
        if len(x) < 2 or np.ptp(x) == 0 or np.ptp(y) == 0:
            found.append(Sensitivity(key.key, None, None, len(x)))
            continue
        correlation = None if key.labels else float(np.corrcoef(_ranks(x), _ranks(y))[0, 1])
        found.append(Sensitivity(key.key, _variance_share(key, x, y), correlation, len(x)))
    return tuple(sorted(found, key=lambda each: (-(each.variance_share or 0), -abs(each.rank_correlation or 0))))


def _variance_share(key: Varied, x: FloatArray, y: FloatArray) -> float | None:
    """Var(E[y|x]) / Var(y), the first-order Sobol index. A grid gives it exactly.

    Scattered values are put in classes of equal count, and the share that chance would give is taken off.
    """
    levels, classes = np.unique(x, return_inverse=True)
    most = max(2, round(math.sqrt(len(x))))
    if not key.in_grid and not key.labels and len(levels) > most:
        classes = np.unique((_ranks(x) * most / len(x)).astype(int), return_inverse=True)[1]
    counts, deviations = np.bincount(classes), y - y.mean()
    share = float((np.bincount(classes, deviations) ** 2 / counts).sum() / (deviations**2).sum())
    if key.in_grid:
        return min(share, 1.0)
    if len(x) < 2 * len(counts):
        return None
    return float(np.clip(1 - (1 - share) * (len(x) - 1) / (len(x) - len(counts)), 0, 1))


def _ranks(values: FloatArray) -> FloatArray:
    """From 0, with ties sharing their mean. scipy.stats would take longer to import than a small study runs."""
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts + 1) / 2)[inverse]
