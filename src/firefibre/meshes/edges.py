"""Finds the edges that border no other cell, and tells the outside from each cavity."""

import math
from dataclasses import dataclass

import numpy as np

from firefibre.arrays import FloatArray, IntArray

OUTSIDE = -1


@dataclass(frozen=True, eq=False)
class FreeEdges:
    """Each edge runs with its cell on the left."""

    nodes: IntArray  # [edge, 2]
    cells: IntArray
    following: IntArray  # the next edge along the same void
    voids: IntArray  # OUTSIDE, or the number of a cavity


def free_edges(nodes: FloatArray, cells: IntArray) -> FreeEdges:
    ends, owners = unshared_edges(cells)
    following = _following(nodes, ends)
    return FreeEdges(ends, owners, following, _voids(nodes[ends], loop_numbers(following)))


def unshared_edges(cells: IntArray) -> tuple[IntArray, IntArray]:
    """The two nodes, and the cell, of each edge that only one of `cells` has."""
    start, end = cells.ravel(), cells[:, [1, 2, 0]].ravel()
    keys = np.minimum(start, end) * (cells.max() + 1) + np.maximum(start, end)
    order = np.argsort(keys)
    differs = np.diff(keys[order], prepend=-1, append=-1) != 0
    edges = order[differs[:-1] & differs[1:]]
    return np.column_stack([start[edges], end[edges]]), edges // 3


def edge_lengths(nodes: FloatArray, edges: IntArray) -> FloatArray:
    return segment_lengths(nodes[edges])


def segment_lengths(segments: FloatArray) -> FloatArray:
    return np.hypot(*(segments[:, 1] - segments[:, 0]).T)


def loop_numbers(following: IntArray) -> IntArray:
    """Numbers the closed loops from 0. Each pass doubles how far an edge has looked ahead."""
    lowest = np.arange(len(following))
    for _ in range(len(following).bit_length()):
        lowest, following = np.minimum(lowest, lowest[following]), following[following]
    return np.unique(lowest, return_inverse=True)[1]


def winding_angles(segments: FloatArray, loops: IntArray, point: FloatArray) -> FloatArray:
    """How far each loop turns anticlockwise about a point: a full turn if it goes round it, and otherwise none."""
    rays = segments - point
    return np.bincount(loops, np.arctan2(_cross(rays), (rays[:, 0] * rays[:, 1]).sum(axis=1)))


def _following(nodes: FloatArray, ends: IntArray) -> IntArray:
    """Where two voids meet at a node, the edge that turns furthest right stays with the same void."""
    start, end = ends.T
    dy, dz = (nodes[end] - nodes[start]).T
    per_node = 8  # more than a full turn, so that the keys sort by node and then by direction
    leaving = per_node * start + np.arctan2(dz, dy) + math.pi
    order = np.argsort(leaving)
    first, past_last = (np.searchsorted(start[order], end, side) for side in ("left", "right"))
    position = np.searchsorted(leaving[order], per_node * end + np.arctan2(-dz, -dy) + math.pi)
    return order[np.where(position < past_last, position, first)]


def _voids(segments: FloatArray, loops: IntArray) -> IntArray:
    """A clockwise loop is a cavity's wall. An anticlockwise one faces the smallest cavity round it, or the outside."""
    areas = np.bincount(loops, _cross(segments)) / 2
    is_wall = areas < 0
    voids = np.where(is_wall, np.cumsum(is_wall) - 1, OUTSIDE)
    for body in np.flatnonzero(~is_wall) if is_wall.any() else ():
        turns = winding_angles(segments, loops, segments[np.argmax(loops == body)].mean(axis=0))
        if len(around := np.flatnonzero(is_wall & (turns < -math.pi))):
            voids[body] = voids[around[np.argmax(areas[around])]]
    return voids[loops]


def _cross(segments: FloatArray) -> FloatArray:
    return segments[:, 0, 0] * segments[:, 1, 1] - segments[:, 0, 1] * segments[:, 1, 0]
