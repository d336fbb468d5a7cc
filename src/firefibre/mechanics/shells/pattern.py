"""Where the entries of a mesh's stiffness matrix are kept: compressed rows, made of whole 6 by 6 blocks."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from firefibre.arrays import FloatArray, IntArray
from firefibre.mechanics.shells.mesh import ShellMesh
from firefibre.sparse.blocks import BlockFactor


class Pattern:
    def __init__(self, mesh: ShellMesh) -> None:
        self._count = count = len(mesh.points)
        groups = [mesh.elements, *(np.append(link.nodes, link.master)[None] for link in mesh.links)]
        rows, columns = (each.astype(np.int64) // 6 for each in mesh.springs.coords)
        pairs = [(group[:, :, None] * count + group[:, None, :]).ravel() for group in groups]
        self._keys = np.unique(np.concatenate([*pairs, rows * count + columns, np.arange(count) * (count + 1)]))
        self._first_blocks = np.searchsorted(self._keys, np.arange(count + 1) * count)
        self.row_lengths = 6 * np.diff(self._first_blocks)
        self.starts = np.concatenate([[0], np.cumsum(np.repeat(self.row_lengths, 6))]).astype(np.int32)
        self.size = 36 * len(self._keys)
        self._blocks = np.divmod(self._keys, count)  # the two nodes of each

    def places(self, rows: IntArray, columns: IntArray) -> IntArray:
        """In the matrix's values, of the entries for these unknowns, which are broadcast together."""
        rows, columns = rows.astype(np.int64), columns.astype(np.int64)
        block = np.searchsorted(self._keys, rows // 6 * self._count + columns // 6) - self._first_blocks[rows // 6]
        return self.starts[rows] + 6 * block + columns % 6

    def solver(self) -> BlockFactor:
        rows, columns = self._blocks
        return BlockFactor(rows, columns, self.places(6 * rows, 6 * columns), self.row_lengths)

    def matrix(self, values: FloatArray) -> Any:
        """A copy without the zeros, of which flat plates have many."""
        matrix = csr_array((values, self._columns, self.starts), shape=(6 * self._count,) * 2, copy=True)
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def _columns(self) -> IntArray:
        of_nodes = (6 * self._blocks[1][:, None] + np.arange(6)).astype(np.int32).ravel()
        shifts = self.starts[:-1] - np.repeat(6 * self._first_blocks[:-1], 6).astype(np.int32)
        return of_nodes[np.arange(self.size, dtype=np.int32) - np.repeat(shifts, np.diff(self.starts))]
