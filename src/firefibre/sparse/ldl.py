"""L D L' of a sparse symmetric matrix, which may be indefinite.

QDLDL orders the unknowns and finds the fill. Its own arithmetic goes a column at a time, and takes twice as long to
factorise and half as long again to solve.
"""

import numpy as np
from scipy.sparse import csc_array

from firefibre.arrays import FloatArray
from firefibre.sparse.ldl_kernels import WIDTH, factorise, panel_rows, substitute
from firefibre.sparse.ordering import minimum_degree


class SparseFactor:
    """For one pattern, which is ordered once. There is no pivoting: stiffness and heat matrices do without."""

    def __init__(self, upper: csc_array) -> None:
        """`upper` is the upper triangle, with every diagonal entry in its pattern and its rows sorted."""
        order, column_starts, column_rows = minimum_degree(upper)
        size = len(order) + -len(order) % WIDTH  # unit rows fill the last panel
        column_starts = np.pad(column_starts, (0, size - len(order)), "edge")
        self._starts, self._rows = panel_rows(column_starts.astype(np.uint32), column_rows.astype(np.uint32))
        self._order = order.astype(np.uint32)
        self._panels, self._inverses = np.empty((len(self._rows), WIDTH)), np.empty(size)

        ranks, padding = np.argsort(order), np.arange(len(order), size)
        ends = np.append([ranks[upper.indices], np.repeat(ranks, np.diff(upper.indptr))], [padding, padding], axis=1)
        panel, column = np.divmod(ends.min(axis=0), WIDTH)
        keys = np.repeat(np.arange(size // WIDTH) * size, np.diff(self._starts)) + self._rows
        places = WIDTH * np.searchsorted(keys, panel * size + ends.max(axis=0)) + column
        self._places, self._padding = np.split(places, [upper.nnz])

    def of(self, values: FloatArray) -> "SparseFactor":
        """Factorises the matrix with these values in the pattern, in place of the last one."""
        flat = self._panels.ravel()
        flat.fill(0.0)
        flat[self._places], flat[self._padding] = values, 1.0
        factorise(self._starts, self._rows, self._panels, self._inverses)
        return self

    def solve(self, right: FloatArray) -> FloatArray:
        """Not finite after a zero pivot."""
        right = np.ascontiguousarray(right, dtype=np.float64)
        if right.shape != self._order.shape:  # the kernel checks no bounds
            raise ValueError(f"the right side has the shape {right.shape}, not {self._order.shape}")
        return substitute(self._starts, self._rows, self._panels, self._inverses, self._order, right)

    def negative_pivots(self) -> int:
        """A pivot that is zero or not a number counts as negative."""
        inverses = self._inverses[: len(self._order)]
        return int(np.count_nonzero(~((inverses > 0) & (inverses < np.inf))))
