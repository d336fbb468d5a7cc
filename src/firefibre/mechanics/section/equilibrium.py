"""The state of a section that carries an axial force at a given curvature."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from firefibre.mechanics.section.response import Resultants, SectionResponse
from firefibre.mechanics.solvers.roots import Sample, stable_root

TOLERANCE = 1e-10  # of the plastic axial force
# Steps of the search, in strain, small beside the narrowest feature of a curve: cold concrete's peak.
STRAIN_STEP = 5e-4
LATERAL_STRAIN_LIMIT = 0.05


class SecondOrder(NamedTuple):
    """Second-order moment for a unit of curvature, as a symmetric matrix in the axes u and v."""

    uu: float = 0.0
    uv: float = 0.0
    vv: float = 0.0


class State(NamedTuple):
    """An equilibrium. The stiffnesses are tangents of the first-order moments at constant axial force."""

    curvature: float
    strain: float
    lateral_curvature: float
    moment: float
    second_order_moment: float
    stiffness: float
    lateral_stiffness: float
    strain_rate: float  # d strain / d curvature along the path
    lateral_rate: float

    @property
    def first_order_moment(self) -> float:
        return self.moment - self.second_order_moment


@dataclass(frozen=True)
class Equilibrium:
    """Finds the axial strain, and the lateral curvature that leaves no first-order moment across the load.

    A section that is symmetric about the plane of bending stays in that plane, stable or not.
    """

    section: SectionResponse
    axial_force: float
    second_order: SecondOrder

    def from_rest(self, curvature: float) -> State | None:
        """The first stable state met as the axial force is applied at this curvature."""
        section = self.section
        for lateral in (0.0, section.free_lateral_curvature):
            unloaded = -section.largest_thermal_strain - self._bending_strain(curvature, lateral)
            if state := self._solve(curvature, unloaded, lateral, snap_through=True):
                return state
            if abs(section.free_lateral_curvature) * section.lateral_reach < STRAIN_STEP / 10:
                break
        return None

    def from_state(self, state: State, curvature: float) -> State | None:
        """Continues along the branch of `state`."""
        step = curvature - state.curvature
        # The rates grow without bound near the end of a branch.
        cap = 2 * abs(step) * self.section.reach
        strain = state.strain + _capped(state.strain_rate * step, cap)
        lateral = state.lateral_curvature + _capped(state.lateral_rate * step, cap / self.section.lateral_reach)
        return self._solve(curvature, strain, lateral, snap_through=False)

    def _solve(self, curvature: float, strain: float, lateral: float, snap_through: bool) -> State | None:
        section = self.section

        def sample(lateral: float) -> Sample[State | None]:
            nonlocal strain
            axial = self._axial_root(curvature, strain, lateral)
            if axial is None:
                return Sample(lateral, math.nan, math.nan, None)
            strain = axial.x
            residual = axial.state.lateral_moment - self.second_order.uv * curvature - self.second_order.vv * lateral
            in_plane = lateral == 0 and abs(residual) <= tolerance
            state = self._state(curvature, strain, lateral, axial.state, in_plane)
            return Sample(lateral, residual, state.lateral_stiffness, state)

        tolerance = 100 * TOLERANCE * section.plastic_compression * section.lateral_reach
        root = stable_root(
            sample,
            lateral,
            tolerance=tolerance,
            max_step=max(2 * STRAIN_STEP, abs(curvature) * section.reach / 10) / section.lateral_reach,
            limit=(LATERAL_STRAIN_LIMIT + 10 * abs(curvature) * section.reach) / section.lateral_reach,
            snap_through=snap_through,
        )
        return root.state if root else None

    def _axial_root(self, curvature: float, guess: float, lateral: float) -> Sample[Resultants] | None:
        section = self.section

        def sample(strain: float) -> Sample[Resultants]:
            forces = section.resultants(strain, curvature, lateral)
            return Sample(strain, forces.axial_force - self.axial_force, forces.k00, forces)

        bending = self._bending_strain(curvature, lateral)
        return stable_root(
            sample,
            guess,
            tolerance=TOLERANCE * section.plastic_compression,
            max_step=max(STRAIN_STEP, bending / 20),
            limit=section.largest_peak_strain + section.largest_thermal_strain + bending,
            snap_through=True,
        )

    def _bending_strain(self, curvature: float, lateral: float) -> float:
        return abs(curvature) * self.section.reach + abs(lateral) * self.section.lateral_reach

    def _state(self, curvature: float, strain: float, lateral: float, forces: Resultants, in_plane: bool) -> State:
        second_order = self.second_order
        flexibility = 1 / forces.k00 if forces.k00 > 0 else 0.0
        kuu = forces.kuu - forces.k0u**2 * flexibility - second_order.uu
        kuv = forces.kuv - forces.k0u * forces.k0v * flexibility - second_order.uv
        kvv = forces.kvv - forces.k0v**2 * flexibility - second_order.vv
        lateral_rate = -kuv / kvv if kvv > 0 and not in_plane else 0.0
        # At the very end of a branch, a root can fall just on its unstable side.
        is_held = forces.k00 > 0 and (in_plane or kvv > 0)
        return State(
            curvature,
            strain,
            lateral,
            forces.moment,
            second_order.uu * curvature + second_order.uv * lateral,
            stiffness=kuu + kuv * lateral_rate if is_held else min(kuu, 0.0),
            lateral_stiffness=kvv,
            strain_rate=-(forces.k0u + forces.k0v * lateral_rate) * flexibility,
            lateral_rate=lateral_rate,
        )


def _capped(value: float, cap: float) -> float:
    return max(-cap, min(value, cap))
