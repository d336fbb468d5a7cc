"""Puts the stiffness of an element, a hinge or a joint in its places in a `Pattern`."""

from firefibre.arrays import FloatArray, IntArray
from firefibre.kernel import kernel


@kernel("void(f8[:, ::1], i8[:, ::1], i8, f8[::1])")
def scatter(block: FloatArray, slots: IntArray, item: int, values: FloatArray) -> None:
    """Adds a block's upper triangle to the sparse matrix.

    The first two rows of `slots` list rows and columns of a block. Then each item has their places in `values`, or -1.
    """
    for entry in range(slots.shape[1]):
        if slots[2 + item, entry] >= 0:
            values[slots[2 + item, entry]] += block[slots[0, entry], slots[1, entry]]
