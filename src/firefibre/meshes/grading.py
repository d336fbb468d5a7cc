"""Tells gmsh the element sizes that `sizing` and `corners` lay down."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import shapely

from firefibre.meshes import sizing
from firefibre.meshes.edges import segment_lengths
from firefibre.meshes.section import GRID, Point, Section

Lines = dict[tuple[Point, Point], int]  # gmsh's tag for each pair of ends


def set_element_sizes(
    field: Any, section: Section, lines: Lines, corners: dict[tuple[float, float], list[int]], mirrors: list[int]
) -> None:
    """`corners` holds the tags of points, by the fraction of the mesh size at them and the span of its growth."""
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
        for (fraction, span, _), lengths in _lines_by_grading(section, lines, mirrors).items()
    ]
    ramps += [growing_from("PointsList", tags, size * fraction, span) for (fraction, span), tags in corners.items()]
    finest = field.add("Min")
    field.setNumbers(finest, "FieldsList", ramps)
    field.setAsBackgroundMesh(finest)


def _lines_by_grading(
    section: Section, lines: Lines, mirrors: list[int]
) -> dict[tuple[float, float, int], dict[int, float]]:
    """Lengths by tag, grouped by the fraction of the mesh size on the line, the span of its growth, and its length.

    gmsh samples every line of a group as densely as the longest needs.
    """
    ends = np.array(list(lines))
    lengths = segment_lengths(ends)
    middles, surface = shapely.points(ends.mean(axis=1)), section.outline.boundary
    shapely.prepare(surface)
    on_surface = shapely.dwithin(surface, middles, 3 * GRID)
    thinness = sizing.thinness_at(section, middles, section.areas_by_material)
    plain = np.where(on_surface, sizing.SURFACE_FRACTION, sizing.INSERT_FRACTION)
    # The chords of a surface or a wall may be a little shorter than the elements beside them. A bar's may not.
    fitting = lengths / section.mesh_size * np.where(on_surface | (thinness < plain), 2, 1)
    halvings = np.clip(np.ceil(np.log2(plain / fitting)), 0, 4)
    fractions = np.minimum(plain / 2**halvings, sizing.THIN_LENGTH * thinness)
    on_mirror = (ends[:, :, mirrors] == 0).all(axis=1).any(axis=1)

    groups: dict[tuple[float, float, int], dict[int, float]] = defaultdict(dict)
    for index, tag in enumerate(lines.values()):
        band = math.floor(math.log(lengths[index], 8))
        if on_surface[index]:
            groups[sizing.SURFACE_FRACTION, sizing.GRADING_SPAN, band][tag] = lengths[index]
        if not on_mirror[index] and (fractions[index] < plain[index] or not on_surface[index]):
            groups[fractions[index], sizing.INSERT_SPAN, band][tag] = lengths[index]
    return groups
