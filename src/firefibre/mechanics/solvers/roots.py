"""Finds stable equilibria of one unknown: roots at which the residual rises.

With softening there may be two roots or none, and no bracket is known in advance. That rules out SciPy's
solvers, which need a bracket or take whichever root they meet.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from firefibre.errors import SolverError

MAX_EVALUATIONS = 5000
HUMP_BISECTIONS = 14


class Sample[State](NamedTuple):
    """`residual` and `slope` are NaN where the function is undefined."""

    x: float
    residual: float
    slope: float
    state: State


def stable_root[State](
    sample: Callable[[float], Sample[State]],
    guess: float,
    *,
    tolerance: float,
    max_step: float,
    limit: float,
    snap_through: bool,
) -> Sample[State] | None:
    """The first root met on walking from `guess` the way the residual pushes; None if |x| <= limit has none.

    With `snap_through`, the walk carries on past a hump that falls short of zero.
    """
    here = sample(guess)
    if abs(here.residual) <= tolerance:
        return here
    # A guess that has overshot a hump would walk away from the root behind it.
    while here.slope < 0 and here.residual < 0 and here.x > -limit and snap_through:
        here = sample(here.x - max_step)
    if math.isnan(here.residual) or not (snap_through or here.slope > 0):
        return None

    direction = -math.copysign(1, here.residual)
    for _ in range(MAX_EVALUATIONS):
        if direction * here.x > limit:
            return None
        step = min(abs(here.residual) / here.slope, max_step) if here.slope > 0 else max_step
        ahead = sample(here.x + direction * step)
        if abs(ahead.residual) <= tolerance:
            return ahead
        if direction * ahead.residual > 0:
            return _root_between(sample, here, ahead, tolerance)
        if here.slope > 0 and not ahead.slope > 0:
            if beyond := _crossing_on_hump(sample, here, ahead):
                return _root_between(sample, here, beyond, tolerance)
            if not snap_through:
                return None
        if math.isnan(ahead.residual):
            return None
        here = ahead
    raise SolverError("the search for the section's equilibrium did not end")


def _crossing_on_hump[State](
    sample: Callable[[float], Sample[State]], rising: Sample[State], falling: Sample[State]
) -> Sample[State] | None:
    for _ in range(HUMP_BISECTIONS):
        middle = sample((rising.x + falling.x) / 2)
        if middle.residual * rising.residual <= 0:
            return middle
        rising, falling = (middle, falling) if middle.slope > 0 else (rising, middle)
    return None


def _root_between[State](
    sample: Callable[[float], Sample[State]], one: Sample[State], other: Sample[State], tolerance: float
) -> Sample[State] | None:
    """Newton's method, kept inside the bracket by bisection. None if the residual jumps across zero."""
    below, above = (one, other) if one.residual < 0 else (other, one)
    best = min(one, other, key=lambda each: abs(each.residual))
    newton_is_working = True
    for _ in range(MAX_EVALUATIONS):
        x = best.x - best.residual / best.slope if newton_is_working and best.slope > 0 else math.nan
        if not below.x < x < above.x:
            x = (below.x + above.x) / 2
        if x in (below.x, above.x):
            return None
        latest = sample(x)
        if abs(latest.residual) <= tolerance:
            return latest
        if math.isnan(latest.residual):
            return None
        newton_is_working = abs(latest.residual) < abs(best.residual) / 2
        below, above = (latest, above) if latest.residual < 0 else (below, latest)
        best = latest
    raise SolverError("the section's equilibrium did not converge")
