"""How large the elements are, and how many nodes that gives."""

import math

import numpy as np
import shapely

from firefibre.errors import InputError

MAX_NODES = 1_000_000

# Elements grow from SURFACE_FRACTION of the mesh size at the outer faces to all of it at GRADING_SPAN.
SURFACE_FRACTION = 1 / 3
GRADING_SPAN = 0.1
# Around a profile or a bar they start at INSERT_FRACTION, halved until they fit its sides.
INSERT_FRACTION = 0.4
INSERT_SPAN = 0.03
# The heat flux is singular at a sharp corner of steel in concrete, such as a flange's tip.
CORNER_FRACTION = 1 / 16
CORNER_SPAN = 0.045
# It is steep at an outer corner, most of all where a heated face meets an unheated one.
OUTER_CORNER_FRACTION = 1 / 7
STEEPEST_GROWTH = 0.3  # metres of size for each metre of distance

LARGEST_DEFAULT = 0.012


def default_mesh_size(outline: shapely.Polygon, size_for_heating: float = math.inf) -> float:
    """Resolves the section's shape, and goes up to four times finer if the heating asks for it."""
    left, bottom, right, top = outline.bounds
    for_shape = min(LARGEST_DEFAULT, math.sqrt(outline.area) / 10, min(right - left, top - bottom) / 4)
    return min(for_shape, max(size_for_heating, for_shape / 4))


def estimated_nodes(outline: shapely.Polygon, mesh_size: float) -> float:
    """The count for equilateral triangles in layers under the surface; inserts add a little to it."""
    depths = np.linspace(0, GRADING_SPAN, 51)
    cores = shapely.area(shapely.buffer(outline, -depths, join_style="mitre"))
    fractions = np.interp((depths[:-1] + depths[1:]) / 2, [0, GRADING_SPAN], [SURFACE_FRACTION, 1])
    weighted_area = float(np.sum(-np.diff(cores) / fractions**2) + cores[-1])
    return weighted_area / (math.sqrt(3) / 2) / mesh_size / mesh_size


def check_node_limit(outline: shapely.Polygon, mesh_size: float) -> None:
    if not 0 < mesh_size < math.inf:
        raise InputError(f"the mesh size must be a positive length, not {mesh_size}")
    nodes = estimated_nodes(outline, mesh_size)
    if nodes > MAX_NODES:
        enough = mesh_size * math.sqrt(nodes / MAX_NODES)
        raise InputError(
            f"a mesh size of {mesh_size * 1e3:g} mm gives about {nodes:,.0f} nodes, and the limit is "
            f"{MAX_NODES:,}; use {math.ceil(enough * 1e4) / 10:g} mm or more"
        )
