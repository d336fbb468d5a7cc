from itertools import islice

import numpy as np
import pytest
from scipy import sparse

from firefibre.mechanics.solvers.eigen import buckling_modes
from firefibre.sparse.ldl import SparseFactor


def modes_of(inverse_factors):
    """Of a pencil that is congruent to a diagonal one, so that its factors are known."""
    size = len(inverse_factors)
    mix = sparse.diags_array([np.linspace(1, 3, size), np.full(size - 1, 0.4)], offsets=[0, 1])
    stiffness, geometric = (mix.T @ sparse.diags_array(each) @ mix for each in (np.ones(size), -inverse_factors))
    upper = sparse.triu(stiffness, format="csc").sorted_indices()
    columns = np.repeat(np.arange(size), np.diff(upper.indptr))
    extra, factor = geometric.toarray()[upper.indices, columns], SparseFactor(upper)
    for value, vector in buckling_modes(stiffness, geometric, lambda shift: factor.of(upper.data + shift * extra)):
        assert np.linalg.norm((stiffness + value * geometric) @ vector) < 1e-6 * np.linalg.norm(stiffness @ vector)
        yield value


@pytest.mark.parametrize("size", [100, 600])
def test_no_mode_is_missed_among_repeated_clustered_and_negative_ones(size):
    factors = np.concatenate([[2, 2, 2], 3 + 1e-3 * np.arange(60), [-0.01, -0.5], 5.0 + np.arange(size - 65)])
    assert list(islice(modes_of(1 / factors), 70)) == pytest.approx(np.sort(factors[factors > 0])[:70])


@pytest.mark.parametrize("positive", [[], [7.0], [7.0, 9.0]])
def test_modes_run_out(positive):
    inverses = np.concatenate([1 / np.array(positive), -1 / np.arange(1, 100), np.zeros(200)])
    assert list(modes_of(inverses)) == pytest.approx(positive)
