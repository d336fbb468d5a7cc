"""Tells gmsh the element sizes that `sizing` lays down."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from firefibre.meshes import sizing
from firefibre.meshes.section import GRID, Point, Region, Section

Lines = dict[tuple[Point, Point], int]  # gmsh's tag for each pair of ends


def set_element_sizes(field: Any, section: Section, lines: Lines, points: dict[Point, int], mirrors: list[int]) -> None:
    size = section.mesh_size

    def growing_from(kind: str, tags: list[int], smallest: float, span: float, longest: float = 0) -> int:
        distance = field.add("Distance")
        field.setNumbers(distance, kind, tags)
        field.setNumber(distance, "Sampling", 3 + math.ceil(2 * longest / smallest))
        ramp = field.add("Threshold")
        span = max(span, (size - smallest) / sizing.STEEPEST_GROWTH)
        settings = {"InField": distance, "SizeMin": smallest, "SizeMax": size, "DistMin": 0, "DistMax": span}
        for name, value in settings.items():
            field.setNumber(ramp, name, value)
        return ramp

    ramps = [
        growing_from("CurvesList", list(lengths), size * fraction, span, max(lengths.values()))
        for (fraction, span), lengths in _lines_by_grading(section, lines, mirrors).items()
    ]
    for regions, fraction in (section.inserts, sizing.CORNER_FRACTION), ([section.host], sizing.OUTER_CORNER_FRACTION):
        sharp = _sharp_corners(regions)
        if corners := [tag for point, tag in points.items() if sharp.dwithin(shapely.Point(point), 2 * GRID)]:
            ramps.append(growing_from("PointsList", corners, size * fraction, sizing.CORNER_SPAN))
    finest = field.add("Min")
    field.setNumbers(finest, "FieldsList", ramps)
    field.setAsBackgroundMesh(finest)


def _lines_by_grading(
    section: Section, lines: Lines, mirrors: list[int]
) -> dict[tuple[float, float], dict[int, float]]:
    """Lengths by tag, grouped by the fraction of the mesh size on the line and the span of its growth."""
    groups: dict[tuple[float, float], dict[int, float]] = defaultdict(dict)
    surface = section.outline.boundary
    for (start, end), tag in lines.items():
        if any(start[coordinate] == end[coordinate] == 0 for coordinate in mirrors):
            continue
        length = math.dist(start, end)
        if surface.dwithin(shapely.Point(np.add(start, end) / 2), 2 * GRID):
            groups[sizing.SURFACE_FRACTION, sizing.GRADING_SPAN][tag] = length
        else:
            halvings = math.ceil(math.log2(section.mesh_size * sizing.INSERT_FRACTION / length))
            groups[sizing.INSERT_FRACTION / 2 ** min(max(halvings, 0), 4), sizing.INSERT_SPAN][tag] = length
    return groups


def _sharp_corners(regions: Sequence[Region]) -> shapely.MultiPoint:
    """Where an outline turns by more than 60 degrees."""
    corners = []
    for region in regions:
        ring = shapely.get_coordinates(region.polygon.exterior)
        sides = np.diff(ring, axis=0)
        sides /= np.hypot(*sides.T)[:, None]
        corners.extend(ring[:-1][(sides * np.roll(sides, 1, axis=0)).sum(axis=1) < 0.5])
    return shapely.MultiPoint(corners)
