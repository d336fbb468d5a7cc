"""A meshed structure with all that stays the same from one analysis to the next."""

from dataclasses import dataclass

import numpy as np

from firefibre.arrays import FloatArray, IntArray
from firefibre.mechanics.beams.loads import Loads, build_loads
from firefibre.mechanics.beams.mesh import Mesh, divide
from firefibre.mechanics.beams.pattern import Pattern, build_pattern
from firefibre.mechanics.beams.sections import Sections, place_sections
from firefibre.mechanics.beams.supports import Supports, build_supports
from firefibre.mechanics.structure.structure import Structure


@dataclass(frozen=True, eq=False)
class Frame:
    structure: Structure
    mesh: Mesh
    sections: Sections
    supports: Supports
    loads: Loads
    free: IntArray  # the unknowns that are solved for
    pattern: Pattern
    constants: FloatArray  # as `element_kernels` reads them
    weights: FloatArray  # [free unknown], as `Equations` has them

    def spread(self, free: FloatArray) -> FloatArray:
        """To all the unknowns."""
        every = np.zeros(self.mesh.size)
        every[self.free] = free
        return every


def build_frame(structure: Structure) -> Frame:
    mesh = divide(structure)
    sections = place_sections(structure, mesh)
    supports = build_supports(structure, mesh, sections)
    free = np.flatnonzero(supports.free)
    typical = mesh.typical_length
    weights = np.full(mesh.size, typical)
    weights[mesh.joint_dofs[:, :3]] = 1.0
    weights[mesh.dofs[:, 12:14]] = typical**2
    weights[mesh.dofs[:, 14:]] = mesh.lengths[:, None] / 8
    constants = np.column_stack([mesh.lengths, _joint_centres(mesh, sections).reshape(-1, 4)])
    loads, pattern = build_loads(structure, mesh, sections), build_pattern(mesh, supports, free)
    return Frame(structure, mesh, sections, supports, loads, free, pattern, constants, weights[free])


def _joint_centres(mesh: Mesh, sections: Sections) -> FloatArray:
    """The shear centre at each element end. Ends that carry on one another agree on it, even across a step."""
    centres = sections.shear_centre.reshape(-1, 3, 2)[:, ::2].reshape(-1, 2).copy()
    inner = 2 * np.flatnonzero(np.diff(mesh.member) == 0)
    centres[inner + 2] = centres[inner + 1]
    one, other = mesh.in_line.T
    turn = mesh.axes[mesh.member[other // 2], 1:] @ mesh.axes[mesh.member[one // 2], 1:].swapaxes(1, 2)
    centres[other] = np.einsum("pij,pj->pi", turn, centres[one])
    return centres
