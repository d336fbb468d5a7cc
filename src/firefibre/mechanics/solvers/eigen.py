"""Linear buckling: the positive factors f at which K + f G is singular, lowest first.

Lanczos' method finds a batch of them above a shift. The next shift goes into a gap between them, where the count of
negative pivots (Sturm's) proves that none was missed.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigsh

from firefibre.arrays import FloatArray
from firefibre.errors import SolverError
from firefibre.mechanics.solvers.equations import Factor

_DENSE_SIZE = 120
_RANGE = 1e6  # of the factor that is least in size, whatever its sign: beyond it, there is only rounding
_LARGEST_BATCH = 48
_GAP = 1e-5


def buckling_modes(
    stiffness: Any, geometric: Any, shifted: Callable[[float], Factor], batch: int = 4
) -> Iterator[tuple[float, FloatArray]]:
    """Yields each factor with its vector, for as long as it is asked and there are any.

    `stiffness` (K, positive definite) and `geometric` (G) are whole symmetric sparse matrices, and `shifted(f)`
    factorises K + f G. Don't factorise anything else in the same storage between two modes.
    """
    size = stiffness.shape[0]
    if not geometric.count_nonzero():
        return
    if size <= _DENSE_SIZE:
        yield from _dense_modes(stiffness, geometric, 0.0)
        return
    start = np.random.default_rng(0).standard_normal(size) / np.sqrt(stiffness.diagonal())
    least = _least_factor(stiffness, geometric, shifted(0.0), start)
    shift = 1.05 * least
    while not (factor := shifted(shift)).negative_pivots():
        shift *= 4
        if shift > _RANGE * least:
            return
    while factor.negative_pivots():
        shift *= 0.6
        if shift < least / _RANGE:
            raise SolverError("buckling: the unloaded structure is not stable")
        factor = shifted(shift)

    found, wanted = 0, batch + 1
    while wanted < min(size // 2, 16 * _LARGEST_BATCH):
        values, vectors = _batch_above(stiffness, geometric, factor, shift, wanted, start)
        values = values[values < _RANGE * least]
        kept, cut = _cut(values, wanted, _RANGE * least)
        if kept >= 0 and (factor := shifted(cut)).negative_pivots() == found + kept:
            yield from zip(values[:kept].tolist(), vectors.T, strict=False)
            if cut == _RANGE * least:
                return
            found, shift, wanted = found + kept, cut, min(2 * wanted, _LARGEST_BATCH)
        else:
            factor, wanted = shifted(shift), 2 * wanted
    if size > 20 * _DENSE_SIZE:
        raise SolverError(f"buckling: the modes above a factor of {shift:.4g} could not be told apart")
    yield from _dense_modes(stiffness, geometric, shift)


def softest_motion(factor: Factor, diagonal: FloatArray, steps: int) -> tuple[FloatArray, float]:
    """By inverse iteration on a factorised stiffness, and its energy over that which the `diagonal` alone gives it."""
    motion, size = np.sin(np.arange(1.0, len(diagonal) + 1) ** 2) / np.sqrt(diagonal), 1.0
    for _ in range(steps):
        motion = factor.solve(diagonal * motion)
        size = float(np.sqrt(motion @ (diagonal * motion)))
        motion /= size
    return motion, 1 / size


def _dense_modes(stiffness: Any, geometric: Any, above: float) -> Iterator[tuple[float, FloatArray]]:
    try:
        inverses, vectors = eigh(-geometric.toarray(), stiffness.toarray())
    except np.linalg.LinAlgError as error:
        raise SolverError("buckling: the unloaded structure is not stable") from error
    for index in np.flatnonzero(inverses > np.abs(inverses).max() / _RANGE)[::-1]:
        if 1 / inverses[index] > above:
            yield float(1 / inverses[index]), vectors[:, index]


def _least_factor(stiffness: Any, geometric: Any, elastic: Factor, vector: FloatArray) -> float:
    """A little above the factor that is least in size, by the power method."""
    for _ in range(8):
        vector = elastic.solve(geometric @ (vector / np.sqrt(vector @ (stiffness @ vector))))
    return float(1 / np.sqrt(vector @ (stiffness @ vector)))


def _batch_above(
    stiffness: Any, geometric: Any, factor: Factor, shift: float, count: int, start: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Up to `count` factors just above `shift`, ascending, and their vectors as columns."""
    inverse = LinearOperator(stiffness.shape, factor.solve, dtype=float)
    try:
        values, vectors = eigsh(
            stiffness, count, -geometric, shift, "LA", start, maxiter=60, tol=1e-9, OPinv=inverse, mode="buckling"
        )
    except ArpackNoConvergence as partial:
        values, vectors = partial.eigenvalues, partial.eigenvectors
    except ArpackError as error:
        raise SolverError(f"buckling: {error}") from error
    order = np.argsort(values)
    order = order[values[order] > shift]
    return values[order], vectors[:, order]


def _cut(values: FloatArray, wanted: int, highest: float) -> tuple[int, float]:
    """How many of `values` to keep, and a shift between them and the rest. -1 if they leave no gap."""
    if len(values) < wanted:
        return len(values), highest
    gaps = np.flatnonzero(values[1:] > (1 + _GAP) * values[:-1])
    if not len(gaps):
        return -1, 0.0
    return int(gaps[-1]) + 1, float(values[gaps[-1] : gaps[-1] + 2].mean())
