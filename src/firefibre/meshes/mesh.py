"""A section divided into linear triangles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from firefibre.arrays import FloatArray, IntArray

FACES = ("top", "bottom", "left", "right")


@dataclass(frozen=True, eq=False)
class Boundary:
    """The outer edges. `faces` indexes `FACES`, by the direction of the outward normal."""

    nodes: IntArray  # [edge, 2]
    cells: IntArray
    faces: IntArray


@dataclass(frozen=True, eq=False)
class Mesh:
    """`nodes[node]` is [y, z] in metres; `cells[cell]` holds three nodes, anticlockwise.

    `cell_materials[cell]` indexes `material_names`.
    """

    nodes: FloatArray
    cells: IntArray
    cell_materials: IntArray
    material_names: tuple[str, ...]

    @cached_property
    def areas(self) -> FloatArray:
        return signed_areas(self.nodes, self.cells)

    @cached_property
    def centroids(self) -> FloatArray:
        return self.cell_means(self.nodes)

    @cached_property
    def boundary(self) -> Boundary:
        start, end = self.cells.ravel(), self.cells[:, [1, 2, 0]].ravel()
        keys = np.minimum(start, end) * len(self.nodes) + np.maximum(start, end)
        order = np.argsort(keys)
        differs = np.diff(keys[order], prepend=-1, append=-1) != 0
        edges = order[differs[:-1] & differs[1:]]
        dy, dz = (self.nodes[end[edges]] - self.nodes[start[edges]]).T
        faces = np.argmax([-dy, dy, -dz, dz], axis=0)
        return Boundary(np.column_stack([start[edges], end[edges]]), edges // 3, faces)

    def cell_means(self, nodal: FloatArray) -> FloatArray:
        """A nodal field's value at each centroid."""
        first, second, third = self.cells.T
        return (nodal[first] + nodal[second] + nodal[third]) / 3


def signed_areas(nodes: FloatArray, cells: IntArray) -> FloatArray:
    """Positive for anticlockwise triangles."""
    y, z = nodes[:, 0][cells.T], nodes[:, 1][cells.T]
    return ((y[1] - y[0]) * (z[2] - z[0]) - (y[2] - y[0]) * (z[1] - z[0])) / 2
