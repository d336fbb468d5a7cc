"""The axes at the two ends of an element or a hinge, and the angles between them."""

import math

from firefibre.arrays import FloatArray, IntArray
from firefibre.kernel import kernel


@kernel("void(i8[:, ::1], f8[:, :, ::1], f8[:, :, :, ::1], f8[:, :, :, ::1])")
def turn_triads(joints: IntArray, changes: FloatArray, unloaded: FloatArray, triads: FloatArray) -> None:
    """Triads are [pair, end, axis, XYZ], and each end turns with its joint."""
    for pair in range(len(joints)):
        for end in range(2):
            joint = joints[pair, end]
            for axis in range(3):
                for i in range(3):
                    total = unloaded[pair, end, axis, i]
                    for j in range(3):
                        total += changes[joint, i, j] * unloaded[pair, end, axis, j]
                    triads[pair, end, axis, i] = total


@kernel("f8(f8[:, :, :, ::1], i8, i8)")
def relative_angle(triads: FloatArray, pair: int, axis: int) -> float:
    """How far a pair's second triad has turned against its first, about `axis`."""
    j, k = (axis + 1) % 3, (axis + 2) % 3
    sine = 0.0
    for i in range(3):
        sine += triads[pair, 0, k, i] * triads[pair, 1, j, i] - triads[pair, 0, j, i] * triads[pair, 1, k, i]
    return math.asin(min(max(sine / 2, -1.0), 1.0))


@kernel("void(f8[:, :, :, ::1], i8, i8, f8, f8[:, ::1], i8, f8[:, ::1])")
def differentiate_angle(
    triads: FloatArray, pair: int, axis: int, moment: float, gradients: FloatArray, row: int, block: FloatArray
) -> None:
    """Puts the gradient of `relative_angle` in a row of `gradients`, and adds `moment` times its Hessian to `block`."""
    j, k = (axis + 1) % 3, (axis + 2) % 3
    angle = relative_angle(triads, pair, axis)
    half = 0.5 / math.cos(angle)
    for m in range(3):
        n, o = (m + 1) % 3, (m + 2) % 3
        slope = triads[pair, 0, k, n] * triads[pair, 1, j, o] - triads[pair, 0, k, o] * triads[pair, 1, j, n]
        slope -= triads[pair, 0, j, n] * triads[pair, 1, k, o] - triads[pair, 0, j, o] * triads[pair, 1, k, n]
        gradients[row, 3 + m], gradients[row, 9 + m] = half * slope, -half * slope
    tangent = moment * math.tan(angle)
    for m in range(3):
        for n in range(3):
            dyad = triads[pair, 0, k, m] * triads[pair, 1, j, n] - triads[pair, 0, j, m] * triads[pair, 1, k, n]
            dyad *= moment * half
            rest = tangent * (gradients[row, 3 + m] * gradients[row, 3 + n] - (m == n))
            for start in (3, 9):
                block[start + m, start + n] += dyad / 2 + rest
                block[start + n, start + m] += dyad / 2
            block[3 + n, 9 + m] -= dyad + rest
            block[9 + m, 3 + n] -= dyad + rest
