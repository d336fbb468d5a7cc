"""Meshes a section with gmsh."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from firefibre.errors import SolverError
from firefibre.meshes import sizing
from firefibre.meshes.corners import corner_gradings
from firefibre.meshes.edges import edge_lengths, unshared_edges
from firefibre.meshes.gaps import open_gaps
from firefibre.meshes.gmsh_session import gmsh_model
from firefibre.meshes.grading import Lines, set_element_sizes
from firefibre.meshes.mesh import Mesh, signed_areas
from firefibre.meshes.outlines import outer_sides, with_corners_at
from firefibre.meshes.section import GRID, Point, Region, Section, within
from firefibre.meshes.subdivision import subdivided
from firefibre.meshes.symmetry import is_mirror_symmetric, with_mirror_image

_TRIANGLE = 2
TRIAL_FACTOR = 4  # on the size of every element, in a mesh that is made only to be counted


def mesh_section(section: Section) -> Mesh:
    """Linear triangles, graded toward the outer faces. A symmetric section gets a symmetric mesh."""
    sizing.check_node_limit(section)
    mesh = subdivided(section.own_mesh.mesh, sizing.subdivisions(section)) if section.own_mesh else _generated(section)
    return open_gaps(replace(mesh, named_faces=section.named_faces), section.gaps)


def _generated(section: Section) -> Mesh:
    mirrors = [coordinate for coordinate in (0, 1) if is_mirror_symmetric(section, coordinate)]
    junctions = outer_sides(section).junctions()
    junctions[:, mirrors] = np.abs(junctions[:, mirrors])
    face_ends = shapely.multipoints(junctions)
    pieces = _pieces(section, mirrors, face_ends)
    with gmsh_model() as model:
        surfaces, lines, points = _add_surfaces(model.geo, [piece.polygon for piece in pieces])
        model.geo.synchronize()
        gradings = corner_gradings(section, pieces, list(points), mirrors, face_ends)
        corners = {grading: np.array(list(points.values()))[which].tolist() for grading, which in gradings.items()}
        set_element_sizes(model.mesh.field, section, lines, corners, mirrors)
        copies, length = 2 ** len(mirrors), sum(math.dist(*ends) for ends in lines)
        if sizing.may_outgrow_estimate(section.mesh_size, copies * len(points), copies * length):
            nodes = copies * (_generate(model, TRIAL_FACTOR) - len(points)) * TRIAL_FACTOR**2
            sizing.check_node_count(section.mesh_size, nodes, sizing.MAX_COUNTED_NODES)
            model.mesh.clear()
        _generate(model, 1)
        mesh = _read_mesh(model.mesh, surfaces, [piece.material for piece in pieces])
    for coordinate in mirrors:
        mesh = with_mirror_image(mesh, coordinate)
    _check_whole(mesh, section.outline)
    return mesh


def _generate(model: Any, size_factor: float) -> int:
    """Returns the number of nodes."""
    import gmsh

    gmsh.option.setNumber("Mesh.MeshSizeFactor", size_factor)
    try:
        model.mesh.generate(2)
    except Exception as error:  # gmsh raises nothing narrower
        raise SolverError(f"gmsh could not mesh the section: {error}") from error
    return int(gmsh.option.getNumber("Mesh.NbNodes"))


def _check_whole(mesh: Mesh, outline: shapely.Geometry) -> None:
    if not math.isclose(mesh.areas.sum(), outline.area, rel_tol=1e-5):
        raise SolverError("gmsh left part of the section without elements")
    free_length = edge_lengths(mesh.nodes, unshared_edges(mesh.cells)[0]).sum()
    if not math.isclose(free_length, outline.length, rel_tol=1e-5):
        raise SolverError("the meshes of two parts of the section do not join")


def _pieces(section: Section, mirrors: list[int], face_ends: shapely.MultiPoint) -> list[Region]:
    """The part on the positive side of each mirror line, as polygons that share their corners."""
    left, bottom, right, top = section.outline.bounds
    window = shapely.box(0 if 0 in mirrors else left - 1, 0 if 1 in mirrors else bottom - 1, right + 1, top + 1)
    areas = {name: within(area, window) for name, area in section.areas_by_material.items()}
    borders = shapely.union_all(
        [with_corners_at(area, face_ends).boundary for area in areas.values() if area.area], grid_size=GRID
    )
    polygons = shapely.get_parts(shapely.polygonize(shapely.get_parts(borders)))
    return [
        Region(name, polygon)
        for name, area in areas.items()
        for polygon in polygons
        if area.contains(polygon.representative_point())
    ]


def _add_surfaces(geo: Any, polygons: list[shapely.Polygon]) -> tuple[list[int], Lines, dict[Point, int]]:
    """Neighbours share points and lines, so that their meshes join. Returns gmsh's tags."""
    lines: Lines = {}
    points: dict[Point, int] = {}

    def line(start: Point, end: Point) -> int:
        if (end, start) in lines:
            return -lines[end, start]
        for point in (start, end):
            if point not in points:
                points[point] = geo.addPoint(*point, 0)
        lines[start, end] = geo.addLine(points[start], points[end])
        return lines[start, end]

    def loop(ring: shapely.LinearRing) -> int:
        return geo.addCurveLoop([line(start, end) for start, end in pairwise(ring.coords)])

    surfaces = [geo.addPlaneSurface([loop(ring) for ring in shapely.get_rings(each)]) for each in polygons]
    return surfaces, lines, points


def _read_mesh(gmsh_mesh: Any, surfaces: list[int], materials: list[str]) -> Mesh:
    blocks = [gmsh_mesh.getElementsByType(_TRIANGLE, surface)[1].astype(np.int64) for surface in surfaces]
    used_tags, corners = np.unique(np.concatenate(blocks), return_inverse=True)
    tags, coordinates, _ = gmsh_mesh.getNodes()
    order = np.argsort(tags)
    nodes = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used_tags)], :2].copy()
    cells = corners.reshape(-1, 3)
    cells = np.where(signed_areas(nodes, cells)[:, None] > 0, cells, cells[:, ::-1])
    names = tuple(dict.fromkeys(materials))
    cell_materials = np.repeat([names.index(name) for name in materials], [len(block) // 3 for block in blocks])
    return Mesh(nodes, cells, cell_materials, names)
