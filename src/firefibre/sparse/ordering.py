"""The order in which unknowns are eliminated, and the entries that this fills. QDLDL finds both."""

import numpy as np
import qdldl
from scipy.sparse import csc_array

from firefibre.arrays import IntArray


def minimum_degree(upper: csc_array) -> tuple[IntArray, IntArray, IntArray]:
    """The order, and the factor below its diagonal as compressed columns: their starts, and their rows.

    `upper` is an upper triangle, with every diagonal entry in its pattern and its rows sorted. Its values play no part.
    """
    unit = np.zeros(upper.nnz)
    unit[upper.indptr[1:] - 1] = 1.0  # ordering fails on a zero pivot
    lower, _, order = qdldl.Solver(csc_array((unit, upper.indices, upper.indptr), upper.shape), upper=True).factors()
    return order.astype(np.int64), lower.indptr.astype(np.int64), lower.indices.astype(np.int64)
