"""The linear solvers of the implicit step: what they must do, and the direct one for a mesh of ordinary size."""

from typing import Protocol

import numpy as np
import qdldl
import scipy.sparse

from firefibre.arrays import FloatArray
from firefibre.thermal.linear_kernels import WIDTH, factorise, panel_rows, substitute


class LinearSolver(Protocol):
    """Under MPI, the matrix and the right side are this rank's shares, and every rank must make each call."""

    def prepare(self, upper: scipy.sparse.csc_matrix) -> None:
        """Takes the upper triangle of a symmetric matrix, whose pattern never changes."""

    def solve(self, right_side: FloatArray) -> FloatArray: ...

    def largest(self, values: FloatArray) -> float:
        """The largest magnitude at any node. It is not finite if any value is not."""

    def total(self, shares: FloatArray) -> FloatArray:
        """The sum over the ranks."""

    def products(self, vectors: FloatArray) -> FloatArray:
        """The scalar product of each row with each other."""


class DirectSolver:
    """A sparse L D L' factorisation. QDLDL orders it; its own arithmetic, a column at a time, is slower."""

    def __init__(self) -> None:
        self._factor: _Factor | None = None

    def prepare(self, upper: scipy.sparse.csc_matrix) -> None:
        self._factor = self._factor or _Factor(upper)
        self._factor.renew(upper.data)

    def solve(self, right_side: FloatArray) -> FloatArray:
        assert self._factor
        return self._factor.solve(right_side)

    def largest(self, values: FloatArray) -> float:
        return float(np.abs(values).max())

    def total(self, shares: FloatArray) -> FloatArray:
        return shares

    def products(self, vectors: FloatArray) -> FloatArray:
        return vectors @ vectors.T


class _Factor:
    """The panels of `linear_kernels` for one pattern, with unit rows to fill the last."""

    def __init__(self, upper: scipy.sparse.csc_matrix) -> None:
        lower, _, order = qdldl.Solver(upper, upper=True).factors()
        size = len(order) + -len(order) % WIDTH
        column_starts = np.pad(lower.indptr, (0, size - len(order)), "edge")
        self._starts, self._rows = panel_rows(column_starts.astype(np.uint32), lower.indices.astype(np.uint32))
        self._order = order.astype(np.uint32)
        self._panels, self._inverses = np.empty((len(self._rows), WIDTH)), np.empty(size)

        ranks, padding = np.argsort(order), np.arange(len(order), size)
        ends = np.append([ranks[upper.indices], np.repeat(ranks, np.diff(upper.indptr))], [padding, padding], axis=1)
        panel, column = np.divmod(ends.min(axis=0), WIDTH)
        keys = np.repeat(np.arange(size // WIDTH) * size, np.diff(self._starts)) + self._rows
        places = WIDTH * np.searchsorted(keys, panel * size + ends.max(axis=0)) + column
        self._places, self._padding = np.split(places, [upper.nnz])

    def renew(self, values: FloatArray) -> None:
        flat = self._panels.ravel()
        flat.fill(0.0)
        flat[self._places], flat[self._padding] = values, 1.0
        factorise(self._starts, self._rows, self._panels, self._inverses)

    def solve(self, right_side: FloatArray) -> FloatArray:
        return substitute(self._starts, self._rows, self._panels, self._inverses, self._order, right_side)
