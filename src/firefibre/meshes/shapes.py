"""Outlines of the parts of a section, centred on the origin.

Arcs become polygons of the same area, so that bars and fillets carry their true force on any mesh.
"""

import math

import numpy as np
import shapely

from firefibre.arrays import FloatArray
from firefibre.meshes.catalogue import Profile
from firefibre.meshes.section import Point

BAR_SIDES = 16
FILLET_SIDES = 4


def rectangle(width: float, depth: float) -> shapely.Polygon:
    return shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)


def bar(centre: Point, diameter: float) -> shapely.Polygon:
    """Its flats face the axes, so a bar that touches a flange or another bar does not cut into it."""
    step = 2 * math.pi / BAR_SIDES
    radius = diameter / 2 * math.sqrt(step / math.sin(step))
    return shapely.Polygon(np.add(centre, radius * _unit_vectors((np.arange(BAR_SIDES) + 0.5) * step)))


def i_profile(profile: Profile) -> shapely.Polygon:
    """The web lies along z."""
    top, tip, underside = profile.depth / 2, profile.width / 2, profile.depth / 2 - profile.flange
    centre = (profile.web / 2 + profile.root_radius, underside - profile.root_radius)
    quarter = np.vstack([centre + profile.root_radius * _unit_fillet(), [(tip, underside), (tip, top)]])
    upper_half = np.vstack([quarter, quarter[::-1] * (-1, 1)])
    return shapely.Polygon(np.vstack([upper_half, -upper_half]))


def perimeter_bar_centres(count: int, width: float, depth: float, axis_distance: float) -> list[Point]:
    """One bar in each corner, and the rest spread equally over the faces. `count` is a multiple of 4."""
    gaps = count // 4
    y, z = width / 2 - axis_distance, depth / 2 - axis_distance
    return [
        (y * (2 * i - gaps) / gaps, z * (2 * j - gaps) / gaps)
        for j in range(gaps + 1)
        for i in range(gaps + 1)
        if i in (0, gaps) or j in (0, gaps)
    ]


def _unit_fillet() -> FloatArray:
    """From (-1, 0) to (0, 1). The inner points move out until the fan's area is pi / 4."""
    step = math.pi / 2 / FILLET_SIDES
    inner_sides = FILLET_SIDES - 2
    radius = (math.sqrt(1 + inner_sides * math.pi / 2 / math.sin(step)) - 1) / inner_sides
    inner = radius * _unit_vectors(math.pi - step * np.arange(1.0, FILLET_SIDES))
    return np.vstack([(-1, 0), inner, (0, 1)])


def _unit_vectors(angles: FloatArray) -> FloatArray:
    return np.column_stack([np.cos(angles), np.sin(angles)])
