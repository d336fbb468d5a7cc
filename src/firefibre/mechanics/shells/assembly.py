"""The internal forces and the tangent of a whole mesh."""

from dataclasses import dataclass

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.mechanics.shells import geometry as tables
from firefibre.mechanics.shells.element_kernels import GEOMETRIC, add_elements
from firefibre.mechanics.shells.links import link_batches
from firefibre.mechanics.shells.mesh import ShellMesh
from firefibre.mechanics.shells.node_kernels import add_rotation_stiffness, differentiate_turns
from firefibre.mechanics.shells.pattern import Pattern
from firefibre.mechanics.solvers.rotation_kernels import turn_joints

_TABLES = (tables.TERMS, tables.TERM_FACTORS, tables.SPREAD_PLACES, tables.SPREAD_WEIGHTS)


@dataclass(frozen=True, eq=False)
class Response:
    forces: FloatArray  # [unknown]
    element_forces: FloatArray  # [element, node, 6]
    history: FloatArray
    strains: FloatArray  # [element]: the largest principal mechanical one in its mid-plane


class Assembly:
    """`values` holds the matrix of the latest `respond`."""

    def __init__(self, mesh: ShellMesh, pattern: Pattern) -> None:
        self.mesh, self.pattern = mesh, pattern
        self.values = np.zeros(pattern.size)
        shape = tables.element_geometry(mesh.points, mesh.elements)
        self.areas = shape.areas * mesh.fill
        plates = np.stack([self.areas, mesh.thickness, mesh.at_points(mesh.twisting)], axis=-1)
        self._geometry = shape.operators, shape.normals, shape.drilling, shape.to_axes, plates
        self._block_starts = pattern.places(6 * mesh.elements[:, :, None], 6 * mesh.elements[:, None, :])
        self._dofs = np.arange(mesh.load.size).reshape(-1, 6)
        turning = self._dofs[:, 3:]
        self._rotation_places = pattern.places(turning[:, :, None], turning[:, None, :])
        self._unknowns = (6 * mesh.elements[..., None] + np.arange(6)).ravel()
        self._links = link_batches(mesh.links, mesh.points, pattern)
        self._springs = mesh.springs.tocsr()
        springs = self._springs.tocoo()
        self._spring_places, self._spring_values = pattern.places(*springs.coords), springs.data

    def respond(self, task: int, displacement: FloatArray, curves: FloatArray, history: FloatArray) -> Response:
        """`task` is one of `element_kernels`'. The `history` is left as it is."""
        mesh, values = self.mesh, self.values
        motion = displacement.reshape(-1, 6)
        finite = np.zeros_like(motion) if task == GEOMETRIC else motion
        turns, levers = np.empty((len(motion), 4, 3, 3)), np.zeros((len(motion), 3, 3))
        element_forces, new_history = np.empty((len(mesh.elements), 54)), np.empty_like(history)
        strains = np.empty(len(mesh.elements))
        changes, spins = np.empty((2, len(motion), 3, 3))
        turn_joints(finite.ravel(), self._dofs, changes, spins)
        differentiate_turns(changes, spins, turns)
        values.fill(0.0)
        add_elements(
            task,
            (mesh.points, mesh.elements, motion, turns),
            self._geometry,
            _TABLES,
            (curves, history, new_history),
            (self._block_starts, self.pattern.row_lengths, values),
            element_forces,
            levers,
            strains,
        )
        forces = np.bincount(self._unknowns, element_forces.ravel(), motion.size) + self._springs @ displacement
        for batch in self._links:
            batch.add(motion, turns, task == GEOMETRIC, forces, levers, values)
        add_rotation_stiffness(finite, changes, spins, levers, self._rotation_places, values)
        if task != GEOMETRIC:
            values[self._spring_places] += self._spring_values
        return Response(forces, element_forces.reshape(-1, 9, 6), new_history, strains)
