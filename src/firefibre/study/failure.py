"""The probability of failure from a sample of members."""

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.report.study.files import CONFIDENCE, STANDARD_MINUTES
from firefibre.report.study.findings import FailingShare, FailureCurve


def failure_curve(label: str, minutes: FloatArray, survivors: FloatArray) -> FailureCurve | None:
    """Kaplan and Meier's estimate. A survivor counts only until its own time, and a NaN not at all.

    The interval is Clopper and Pearson's. Once survivors have dropped out, it takes Peto's effective size of
    sample: the members still standing and watched, over the share that is estimated to stand.
    """
    known = np.isfinite(minutes)
    if not known.any():
        return None
    times = np.union1d(minutes[known], [0, *(each for each in STANDARD_MINUTES if each < minutes[known].max())])
    places = np.searchsorted(times, minutes[known])
    ending = np.bincount(places, minlength=len(times))
    failing = np.bincount(places, 1 - survivors[known], len(times))
    watched = np.cumsum(ending[::-1])[::-1]
    standing = np.cumprod(1 - failing / watched)
    size = watched / np.append(1.0, standing[:-1])
    lower, upper = binomial_interval(size * (1 - standing), size)
    failures = round(failing.sum())
    return FailureCurve(
        label, times, 1 - standing, lower, upper, failures, int(known.sum()) - failures, int((~known).sum())
    )


def failing_share(label: str, key: str, passes: FloatArray) -> FailingShare | None:
    """`passes` holds 1, 0 or NaN."""
    failures, rows = int((passes == 0).sum()), int(np.isfinite(passes).sum())
    if not rows:
        return None
    lower, upper = binomial_interval(np.array([float(failures)]), np.array([float(rows)]))
    return FailingShare(label, key, failures, rows, float(lower[0]), float(upper[0]))


def binomial_interval(events: FloatArray, size: FloatArray) -> tuple[FloatArray, FloatArray]:
    from scipy.special import betaincinv

    tail, others = (1 - CONFIDENCE) / 2, size - events
    lower = np.where(events > 0, betaincinv(np.maximum(events, 1e-9), others + 1, tail), 0.0)
    upper = np.where(others > 0, betaincinv(events + 1, np.maximum(others, 1e-9), 1 - tail), 1.0)
    return lower, upper
