"""The curvature method of EN 1992-1-2 Annex B.3, on a fibre section."""

import math
from itertools import pairwise

import numpy as np

from firefibre.mechanics.columns.capacity import (
    BendingCheck,
    ColumnCapacity,
    ColumnCurve,
    Failure,
    utilisation,
)
from firefibre.mechanics.columns.load import ColumnLoad
from firefibre.mechanics.section.equilibrium import Equilibrium, SecondOrder, State
from firefibre.mechanics.section.fibres import Fibres
from firefibre.mechanics.section.path import starting_state, trace
from firefibre.mechanics.section.response import AXES, Direction, SectionResponse

NEGLIGIBLE = 1e-7  # of the plastic axial force times the outermost lever arm


def curvature_method(fibres: Fibres, load: ColumnLoad) -> ColumnCapacity:
    """Finds M0,Rd, the largest M - M2 along the moment-curvature curve, and checks the load against it."""
    if not load.thermal_strain:
        fibres = fibres.without_thermal_strain()
    my, mz = load.moment_y, load.moment_z
    unintended = max(load.axial_force, 0.0) * load.imperfection

    if my and mz:
        # The imperfection acts in one direction at a time, the worst: EN 1992-1-1 5.8.9(2).
        shifts = dict.fromkeys([(unintended, 0.0), (-unintended, 0.0), (0.0, unintended), (0.0, -unintended)])
        moments = [(my + dy, mz + dz) for dy, dz in shifts]
        checks = [_check(fibres, load, _unit(*moment), math.hypot(*moment), 0.0) for moment in moments]
        other = AXES["z" if abs(my) >= abs(mz) else "y"]
        return ColumnCapacity(max(checks, key=lambda each: each.severity), _check(fibres, load, other, 0, unintended))

    about_y = _check(fibres, load, _unit(my, 0.0), abs(my), unintended)
    about_z = _check(fibres, load, _unit(0.0, mz) if mz else AXES["z"], abs(mz), unintended)
    if mz or (not my and about_z.utilisation > about_y.utilisation):
        return ColumnCapacity(about_z, about_y)
    return ColumnCapacity(about_y, about_z)


def second_order(load: ColumnLoad, direction: Direction) -> SecondOrder:
    """M2 = N kappa l0^2 / c about each axis, turned to `direction`. Tension gets no relief from it."""
    about_y, about_z = (
        max(load.axial_force, 0.0) * length**2 / load.curvature_factor for length in load.effective_lengths
    )
    cos, sin = direction
    return SecondOrder(
        about_y * cos**2 + about_z * sin**2,
        (about_z - about_y) * cos * sin,
        about_y * sin**2 + about_z * cos**2,
    )


def _unit(moment_y: float, moment_z: float) -> Direction:
    size = math.hypot(moment_y, moment_z)
    return (moment_y / size, moment_z / size) if size else AXES["y"]


def _check(fibres: Fibres, load: ColumnLoad, direction: Direction, moment: float, unintended: float) -> BendingCheck:
    """`moment` acts along `direction`, and `unintended` in either sense."""
    section = SectionResponse(fibres, direction)
    path = trace(Equilibrium(section, load.axial_force, second_order(load, direction)))
    negligible = NEGLIGIBLE * section.plastic_compression * section.reach
    limits = _limit_states(path)
    if limits is None or limits[1].first_order_moment - limits[0].first_order_moment <= negligible:
        carried = path or starting_state(Equilibrium(section, load.axial_force, SecondOrder()))
        is_compressed = load.axial_force > 0
        cause: Failure = "axial_force" if not carried else "buckling" if is_compressed else "bending"
        return BendingCheck(
            direction, moment + unintended, 0.0, 0.0, None, None, None, math.inf, cause, None, _curve(path, 1)
        )

    opposite, peak = limits
    sense = 1
    if not moment and peak.first_order_moment + opposite.first_order_moment > negligible:
        sense, peak, opposite = -1, opposite, peak  # with no moment, report the weaker sense
    capacity, opposite_capacity = sense * peak.first_order_moment, -sense * opposite.first_order_moment
    usage = max(utilisation(moment + unintended, capacity), utilisation(unintended - moment, opposite_capacity))
    failure: Failure = "bending" if moment else "buckling"
    return BendingCheck(
        direction=(sense * direction[0] + 0.0, sense * direction[1] + 0.0),  # adding 0.0 clears a negative zero
        M0_Ed=moment + unintended,
        M0_Rd=capacity,
        M0_Rd_opposite=opposite_capacity,
        M_Rd=sense * peak.moment,
        M2=sense * peak.second_order_moment,
        curvature=sense * peak.curvature,
        utilisation=usage,
        failure=failure if usage > 1 else None,
        M0_lateral_buckling=_lateral_buckling_moment(path, peak, sense) if load.axial_force > 0 else None,
        curve=_curve(path, sense),
    )


def _limit_states(path: list[State]) -> tuple[State, State] | None:
    """The states of the least and the greatest first-order moment, or None if no state is stable.

    M - M2 also grows far out on the opposite side, where the column has collapsed. So each is sought only
    from a stable state onward, and a bowed column's may lie at a curvature of either sign.
    """
    stiffest = max(path, key=lambda state: state.stiffness, default=None)
    if stiffest is None or stiffest.stiffness <= 0:
        return None

    def limit(sense: int) -> State:
        # A column that is unstable when straight may have a stable branch on each side; a bowed one has one.
        this_side = [state for state in path if sense * state.curvature >= 0 and state.stiffness > 0]
        has_own_branch = any(state.stiffness > stiffest.stiffness / 2 for state in this_side)
        start = min(sense * state.curvature for state in (this_side if has_own_branch else [stiffest]))
        onward = (state for state in path if sense * state.curvature >= start)
        return max(onward, key=lambda state: sense * state.first_order_moment)

    return limit(-1), limit(1)


def _lateral_buckling_moment(path: list[State], peak: State, sense: int) -> float | None:
    """The first-order moment at which the tangent stiffness across the plane of bending is used up."""
    rising = [state for state in path[::sense] if 0 <= sense * state.curvature <= sense * peak.curvature]
    crossings = [(a, b) for a, b in pairwise(rising) if a.lateral_stiffness > 0 >= b.lateral_stiffness]
    if not crossings:
        return None
    before, after = crossings[0]
    share = before.lateral_stiffness / (before.lateral_stiffness - after.lateral_stiffness)
    return sense * (before.first_order_moment + share * (after.first_order_moment - before.first_order_moment))


def _curve(path: list[State], sense: int) -> ColumnCurve:
    rows = [(state.curvature, state.moment, state.second_order_moment) for state in path[::sense]]
    return ColumnCurve(*(sense * np.array(rows).reshape(-1, 3).T))
