"""The sparse factorisation, against dense LAPACK."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csc_array

from firefibre.sparse.ldl import SparseFactor


def pattern_of(is_entry):
    """A factor, and the rows and columns of its values."""
    upper = csc_array(np.triu(is_entry | np.eye(len(is_entry), dtype=bool)).astype(float))
    return SparseFactor(upper * 0), (upper.indices, np.repeat(np.arange(len(is_entry)), np.diff(upper.indptr)))


@given(st.integers(1, 70), st.sampled_from([0, 0.03, 0.2, 1]), st.integers(0, 1000))
def test_indefinite_matrices_of_any_size_and_pattern(size, density, seed):
    random = np.random.default_rng(seed)
    factor, entries = pattern_of(random.random((size, size)) < density)
    for _ in range(2):
        matrix = np.zeros((size, size))
        matrix[entries] = random.normal(size=len(entries[0])) * (random.random(len(entries[0])) < 0.8)
        matrix += matrix.T
        np.fill_diagonal(matrix, random.choice([-1, 1], size) * (0.1 + np.abs(matrix).sum(axis=1)))
        right = random.normal(size=(size, 2))[:, 0]
        assert factor.of(matrix[entries]).solve(right) == pytest.approx(np.linalg.solve(matrix, right), abs=1e-11)
        assert factor.negative_pivots() == np.count_nonzero(np.linalg.eigvalsh(matrix) < 0)


@pytest.mark.parametrize("entry", [1.0, np.nan])
def test_a_singular_matrix_shows_and_does_not_spoil_the_next(entry):
    factor, entries = pattern_of(np.ones((5, 5), dtype=bool))
    assert factor.of(np.full(15, entry)).negative_pivots() > 0
    assert not np.isfinite(factor.solve(np.arange(5.0))).all()
    assert factor.of(2 * np.eye(5)[entries]).solve(np.arange(5.0)).tolist() == [0, 0.5, 1, 1.5, 2]
    assert factor.negative_pivots() == 0
