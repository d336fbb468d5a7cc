"""Assembles, with DOLFINx, everything that depends on the mesh alone."""

import numpy as np

from firefibre.arrays import FloatArray, IntArray
from firefibre.thermal.forms import COMM, SUBDOMAIN, compiled_forms

# isort: split
import dolfinx
from dolfinx import fem


class Assembler:
    """Integrals of the linear shape functions over parts of a mesh, in the caller's node numbers."""

    def __init__(self, nodes: FloatArray, cells: IntArray) -> None:
        self._forms = compiled_forms()
        self._mesh = dolfinx.mesh.create_mesh(COMM, cells, self._forms.coordinate_element, nodes)
        self._mesh.topology.create_connectivity(1, 2)
        self._space = fem.functionspace(self._mesh, self._forms.element)

        # DOLFINx renumbers cells and nodes.
        self._local_cell = np.argsort(self._mesh.topology.original_cell_index)
        geometry = self._mesh.geometry
        self._corners = np.asarray(geometry.input_global_indices)[geometry.dofmaps[0]]
        self._node_of_dof = np.empty(len(nodes), dtype=np.int64)
        self._node_of_dof[self._space.dofmap.list] = self._corners

    def conductances(self, cells: IntArray) -> tuple[IntArray, FloatArray]:
        """The unit stiffness matrix K as edges: node pairs (i, j) and -K[i, j]. Its rows sum to zero."""
        form = self._form(self._forms.stiffness, 2, fem.IntegralType.cell, np.sort(self._local_cell[cells]))
        matrix = fem.assemble_matrix(form)
        rows = np.repeat(np.arange(len(self._node_of_dof)), np.diff(matrix.indptr))
        upper = (rows < matrix.indices) & (matrix.data != 0)
        return self._node_of_dof[np.array([rows[upper], matrix.indices[upper]])], -matrix.data[upper]

    def lumped_areas(self, cells: IntArray) -> FloatArray:
        local = np.sort(self._local_cell[cells])
        return self._nodal_vector(self._form(self._forms.mass, 1, fem.IntegralType.cell, local))

    def lumped_lengths(self, cells: IntArray, edges: IntArray) -> FloatArray:
        """`edges[k]` holds the two nodes of an outer edge of `cells[k]`."""
        local = self._local_cell[cells]
        corners = self._corners[local]
        # A facet has the number of the corner opposite to it.
        facets = np.argmax((corners != edges[:, :1]) & (corners != edges[:, 1:]), axis=1)
        entities = np.column_stack([local, facets]).ravel()
        return self._nodal_vector(self._form(self._forms.surface, 1, fem.IntegralType.exterior_facet, entities))

    def _form(self, compiled: object, rank: int, kind: object, entities: IntArray) -> object:
        subdomains = {kind: [(SUBDOMAIN, entities.astype(np.int32))]}
        return fem.create_form(compiled, [self._space] * rank, self._mesh, subdomains, {}, {})

    def _nodal_vector(self, form: object) -> FloatArray:
        values = np.empty(len(self._node_of_dof))
        values[self._node_of_dof] = fem.assemble_vector(form).array
        return values
