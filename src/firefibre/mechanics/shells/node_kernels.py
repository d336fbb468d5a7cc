"""The first two derivatives of each node's rotation matrix by its rotation vector."""

import numpy as np

from firefibre.arrays import FloatArray, IntArray
from firefibre.kernel import kernel
from firefibre.mechanics.solvers.rotation_kernels import add_spin_curvature, convert_spins, cross, turn_lever


@kernel("void(f8[:, :, ::1], f8[:, :, ::1], f8[:, :, :, ::1])")
def differentiate_turns(changes: FloatArray, spins: FloatArray, turns: FloatArray) -> None:
    """`turns[node]` becomes the three derivatives of R, and then R - I."""
    for node in range(len(changes)):
        for j in range(3):
            axis = changes[node, 0, j] + (j == 0), changes[node, 1, j] + (j == 1), changes[node, 2, j] + (j == 2)
            for k in range(3):
                turns[node, 3, k, j] = changes[node, k, j]
                swing = cross((spins[node, 0, k], spins[node, 1, k], spins[node, 2, k]), axis)
                for i in range(3):
                    turns[node, k, i, j] = swing[i]


@kernel("void(f8[:, ::1], f8[:, :, ::1], f8[:, :, ::1], f8[:, :, ::1], i8[:, :, ::1], f8[::1])")
def add_rotation_stiffness(
    motion: FloatArray, changes: FloatArray, spins: FloatArray, levers: FloatArray, places: IntArray, values: FloatArray
) -> None:
    """Adds the second derivative of the trace of `R @ levers[node]` to `values[places[node]]`."""
    block = np.zeros((6, 6))
    for node in range(len(motion)):
        moment = turn_lever(levers, changes, node, 1.0, block)
        convert_spins(block, 3, spins, node)
        add_spin_curvature((motion[node, 3], motion[node, 4], motion[node, 5]), moment, block)
        for i in range(3):
            for j in range(3):
                values[places[node, i, j]] += block[3 + i, 3 + j]
