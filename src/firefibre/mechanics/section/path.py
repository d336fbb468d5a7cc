"""Traces moment against curvature at a constant axial force."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.errors import InputError
from firefibre.mechanics.section.equilibrium import Equilibrium, SecondOrder, State
from firefibre.mechanics.section.fibres import Fibres
from firefibre.mechanics.section.response import AXES, SectionResponse

# Steps and limits are in the bending strain of the outermost fibre.
SMALLEST_STEP = 5e-5
RELATIVE_STEP = 0.1
LAST_STRAIN = 0.2  # steel has broken
LAST_STARTING_STRAIN = 0.03
END_HALVINGS = 10
PEAK_BISECTIONS = 16
SPENT_FRACTION = 0.25  # a path ends when the moment has lost this much of its rise


@dataclass(frozen=True, eq=False)
class MomentCurvature:
    """1/m and N m. A moment is NaN where the section cannot carry the axial force."""

    curvatures: FloatArray
    moments: FloatArray


def moment_curvature(
    fibres: Fibres,
    axial_force: float,
    curvatures: Sequence[float] | FloatArray,
    axis: Literal["y", "z"] = "y",
) -> MomentCurvature:
    """The section's moment about `axis` at each curvature, with no moment about the other axis."""
    wanted = np.array(curvatures, dtype=float)
    if axis not in AXES or wanted.ndim != 1 or not np.isfinite([axial_force, *wanted]).all():
        raise InputError('moment_curvature needs a finite force, a list of finite curvatures and axis "y" or "z"')
    equilibrium = Equilibrium(SectionResponse(fibres, AXES[axis]), axial_force, SecondOrder())
    moments = np.full_like(wanted, np.nan)
    if start := starting_state(equilibrium):
        for sense in (1, -1):
            state = start
            for index in np.argsort(sense * wanted):
                target = float(wanted[index])
                if sense * target >= sense * start.curvature:
                    state = _advance(equilibrium, state, target)
                    if state.curvature != target:
                        break
                    moments[index] = state.moment
    return MomentCurvature(wanted, moments)


def starting_state(equilibrium: Equilibrium) -> State | None:
    """The straightest state that carries the axial force. An uneven section may have to curve to do so."""
    section = equilibrium.section
    if not section.plastic_tension <= equilibrium.axial_force <= section.plastic_compression:
        return None
    for curvature in _trial_curvatures(section.reach):
        if state := equilibrium.from_rest(curvature):
            return state
    return None


def trace(equilibrium: Equilibrium) -> list[State]:
    """The whole path in both senses, by rising curvature, with each peak of first-order moment located.

    It is empty if no state carries the axial force.
    """
    start = starting_state(equilibrium)
    if start is None:
        return []
    path = [*reversed(list(_follow(equilibrium, start, -1))), start, *_follow(equilibrium, start, 1)]
    peaks = [
        _peak_between(equilibrium, *sorted(pair, key=lambda state: -state.stiffness))
        for pair in pairwise(path)
        if (pair[0].stiffness > 0) != (pair[1].stiffness > 0)
    ]
    return sorted({*path, *peaks})


def _trial_curvatures(reach: float) -> Iterator[float]:
    yield 0.0
    strain = SMALLEST_STEP
    while strain < LAST_STARTING_STRAIN:
        yield from (strain / reach, -strain / reach)
        strain *= 1.4


def _follow(equilibrium: Equilibrium, start: State, sense: int) -> Iterator[State]:
    section = equilibrium.section
    least_rise = 0.01 * section.plastic_compression * section.reach
    state, rise = start, 0.0
    while abs(state.curvature) * section.reach < LAST_STRAIN:
        target = state.curvature + sense * max(SMALLEST_STEP / section.reach, RELATIVE_STEP * abs(state.curvature))
        state = _advance(equilibrium, state, target)
        yield state
        gained = sense * (state.moment - start.moment)
        rise = max(rise, gained)
        if state.curvature != target or rise - gained > SPENT_FRACTION * max(rise, least_rise):
            return


def _advance(equilibrium: Equilibrium, state: State, target: float) -> State:
    """The state at `target`, or the last one before its branch ends."""
    step = abs(target - state.curvature)
    halvings = 0
    while state.curvature != target and halvings <= END_HALVINGS:
        remaining = target - state.curvature
        curvature = target if abs(remaining) <= step else state.curvature + math.copysign(step, remaining)
        if reached := equilibrium.from_state(state, curvature):
            state = reached
        else:
            step, halvings = step / 2, halvings + 1
    return state


def _peak_between(equilibrium: Equilibrium, stable: State, unstable: State) -> State:
    beyond = unstable.curvature
    for _ in range(PEAK_BISECTIONS):
        middle = (stable.curvature + beyond) / 2
        state = equilibrium.from_state(stable, middle)
        if state and state.stiffness > 0:
            stable = state
        else:
            beyond = middle
    return stable
