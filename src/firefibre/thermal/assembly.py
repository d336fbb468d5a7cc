"""Assembles, with DOLFINx, everything that depends on the mesh alone."""

from typing import Any

import numpy as np

from firefibre.arrays import FloatArray, IntArray
from firefibre.thermal.forms import COMM, SUBDOMAIN, compiled_forms

# isort: split
import dolfinx
import ufl
from dolfinx import cpp, fem


class Assembler:
    """Integrals of the linear shape functions over parts of a mesh, in the caller's node numbers.

    Under MPI each rank assembles its own cells, and `nodes` may hold some that none of them uses.
    """

    def __init__(self, nodes: FloatArray, cells: IntArray) -> None:
        self._forms = compiled_forms()
        is_used = np.bincount(cells.ravel(), minlength=len(nodes)) > 0
        self._mesh = _local_mesh(nodes[is_used], (np.cumsum(is_used) - 1)[cells], self._forms.coordinate_element)
        self._space = fem.functionspace(self._mesh, self._forms.element)

        self._cells, self._size = cells, len(nodes)
        self._node_of_dof = np.empty(np.count_nonzero(is_used), dtype=np.int64)
        self._node_of_dof[self._space.dofmap.list] = cells

    def conductances(self, cells: IntArray) -> tuple[IntArray, FloatArray]:
        """The unit stiffness matrix K as edges: node pairs (i, j) and -K[i, j]. Its rows sum to zero."""
        form = self._form(self._forms.stiffness, 2, fem.IntegralType.cell, cells)
        matrix = fem.assemble_matrix(form)
        rows = np.repeat(np.arange(len(self._node_of_dof)), np.diff(matrix.indptr))
        upper = (rows < matrix.indices) & (matrix.data != 0)
        return self._node_of_dof[np.array([rows[upper], matrix.indices[upper]])], -matrix.data[upper]

    def lumped_areas(self, cells: IntArray) -> FloatArray:
        return self._nodal_vector(self._form(self._forms.mass, 1, fem.IntegralType.cell, cells))

    def lumped_lengths(self, cells: IntArray, edges: IntArray) -> FloatArray:
        """`edges[k]` holds the two nodes of an outer edge of `cells[k]`."""
        self._mesh.topology.create_connectivity(1, 2)
        corners = self._cells[cells]
        # A facet has the number of the corner opposite to it.
        facets = np.argmax((corners != edges[:, :1]) & (corners != edges[:, 1:]), axis=1)
        entities = np.column_stack([cells, facets]).ravel()
        return self._nodal_vector(self._form(self._forms.surface, 1, fem.IntegralType.exterior_facet, entities))

    def _form(self, compiled: object, rank: int, kind: object, entities: IntArray) -> object:
        subdomains = {kind: [(SUBDOMAIN, entities.astype(np.int32))]}
        return fem.create_form(compiled, [self._space] * rank, self._mesh, subdomains, {}, {})

    def _nodal_vector(self, form: object) -> FloatArray:
        values = np.zeros(self._size)
        values[self._node_of_dof] = fem.assemble_vector(form).array
        return values


def surface_lengths(nodes: FloatArray, cells: IntArray, owners: IntArray, edges: IntArray) -> FloatArray:
    """Lumped, on a mesh of the edges' `owners` alone: DOLFINx would first number every edge of a larger one."""
    outer, among_them = np.unique(owners, return_inverse=True)
    return Assembler(nodes, cells[outer]).lumped_lengths(among_them, edges)


def _local_mesh(nodes: FloatArray, cells: IntArray, coordinate_element: object) -> Any:
    """Keeps the cells' order. `create_mesh` would reorder them, which takes a fifth of a whole heating."""
    triangle, corners = cpp.mesh.CellType.triangle, cells.ravel()
    topology = cpp.mesh.create_topology(COMM, [triangle], [corners.tolist()], [list(range(len(cells)))], [[]], [], 1)
    element = fem.coordinate_element(triangle, 1)._cpp_object
    geometry = cpp.mesh.create_geometry(topology, [element], np.arange(len(nodes)), corners, nodes.ravel(), 2)
    return dolfinx.mesh.Mesh(cpp.mesh.Mesh_float64(COMM, topology, geometry), ufl.Mesh(coordinate_element))
