"""A fibre section's forces and stiffness for a plane of strain."""

from typing import NamedTuple

import numpy as np

from firefibre.errors import SolverError
from firefibre.mechanics.section.fibres import Fibres

# A unit vector [My, Mz]. Positive My compresses the top, and positive Mz the right.
Direction = tuple[float, float]
AXES: dict[str, Direction] = {"y": (1.0, 0.0), "z": (0.0, 1.0)}


class Resultants(NamedTuple):
    """Forces about the origin, and their derivatives by strain (0), curvature (u) and lateral curvature (v)."""

    axial_force: float
    moment: float
    lateral_moment: float
    k00: float
    k0u: float
    k0v: float
    kuu: float
    kuv: float
    kvv: float


class SectionResponse:
    """Fibres in axes turned to a direction of bending: u is the lever arm for it, and v the one across it."""

    def __init__(self, fibres: Fibres, direction: Direction) -> None:
        from firefibre.mechanics.section.kernels import ADD_RESULTANTS

        along_y, along_z = direction
        self._groups = []
        for group in fibres.groups:
            u, v = along_y * group.z + along_z * group.y, along_y * group.y - along_z * group.z
            rows = np.array([u, v, group.area, group.thermal_strain])
            self._groups.append((ADD_RESULTANTS[group.curves.shape], rows, group.curves.parameters))

        u, v, area, thermal = np.hstack([rows for _, rows, _ in self._groups])
        self.reach, self.lateral_reach = float(np.abs(u).max()), float(np.abs(v).max())
        self.largest_thermal_strain = float(np.abs(thermal).max())
        self.largest_peak_strain = max(float(group.curves.peak_strain.max()) for group in fibres.groups)
        self.free_lateral_curvature = -float((area * v * thermal).sum() / (area * v * v).sum())
        self.plastic_tension, self.plastic_compression = fibres.plastic_forces()

    def resultants(self, strain: float, curvature: float, lateral_curvature: float) -> Resultants:
        sums = np.zeros(9)
        for add, rows, parameters in self._groups:
            add(rows, parameters, strain, curvature, lateral_curvature, sums)
        resultants = Resultants(*sums.tolist())
        if not abs(sum(resultants)) < np.inf:
            raise SolverError("the fibres' stresses are not finite")
        return resultants
