"""View factors in a long cavity of any shape, with shadows and mirrors.

Length times view factor is half the measure of the straight lines that join two surfaces through the void (Crofton).
That is integrated exactly across each direction, and by the midpoint rule over the directions. It is reciprocal by
construction, so the exchange conserves energy.
"""

import math

import numpy as np

from firefibre.arrays import FloatArray, IntArray
from firefibre.meshes.edges import segment_lengths
from firefibre.thermal.enclosures import Mirrors
from firefibre.thermal.view_kernels import sweep

DIRECTIONS = 360  # in half a turn
# Between parallel mirrors, images are taken out to this many times the cavity's breadth. 2e-4 of the view lies beyond.
REACH = 50
MOST_IMAGE_EDGES = 40_000


def view_lengths(segments: FloatArray, patches: IntArray, mirrors: Mirrors = ((), ())) -> FloatArray:
    """[i, j] is the length of patch i times its view factor to patch j.

    `segments[edge, end]` have the solid on their left, and `patches[edge]` numbers them into patches from 0.
    """
    own, count = len(segments), patches.max() + 1
    lengths = np.bincount(patches, segment_lengths(segments))
    for coordinate in sorted((0, 1), key=lambda each: len(mirrors[each])):
        segments = _with_images(segments, coordinate, mirrors[coordinate])
    patches = np.tile(patches, len(segments) // own)

    widths, ends = np.zeros((count, count)), segments.reshape(-1, 2)
    for angle in (np.arange(DIRECTIONS) + 0.5) * math.pi / DIRECTIONS:
        direction = np.array([math.cos(angle), math.sin(angle)])
        offsets = ends @ [-direction[1], direction[0]]
        sweep(segments, direction, offsets, np.argsort(offsets), patches, own, widths)
    seen = (widths + widths.T) * math.pi / DIRECTIONS / 4
    # What the quadrature leaves over returns to its own patch.
    return seen + np.diag(lengths - seen.sum(axis=1))


def _with_images(segments: FloatArray, coordinate: int, mirrors: tuple[float, ...]) -> FloatArray:
    if not mirrors:
        return np.ascontiguousarray(segments)
    image = segments[:, ::-1].copy()
    image[..., coordinate] = 2 * mirrors[0] - image[..., coordinate]
    pair = np.concatenate([segments, image])
    if len(mirrors) == 1:
        return pair
    period = 2 * abs(mirrors[1] - mirrors[0])
    repeats = min(math.ceil(REACH * np.ptp(segments[..., 1 - coordinate]) / period), MOST_IMAGE_EDGES // len(pair)) + 1
    shifts = period * np.r_[0, 1 : repeats + 1, -repeats:0][:, None] * np.eye(2)[coordinate]
    return (pair + shifts[:, None, None]).reshape(-1, 2, 2)
