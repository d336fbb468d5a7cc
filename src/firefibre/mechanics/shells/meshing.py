"""From a structure to its mesh of shells."""

from dataclasses import dataclass

import numpy as np

from firefibre.arrays import FloatArray, IntArray
from firefibre.mechanics.shells.attachments import Attachments, Ground
from firefibre.mechanics.shells.geometry import GAUSS_SHAPES, patch_elements
from firefibre.mechanics.shells.layout import Layout, lay_out
from firefibre.mechanics.shells.line_loads import spread_line_loads
from firefibre.mechanics.shells.mesh import ShellMesh
from firefibre.mechanics.shells.plates import StripPlates, strip_plates
from firefibre.mechanics.shells.sections import Rows, rows_of
from firefibre.mechanics.structure.structure import Structure


@dataclass(frozen=True, eq=False)
class Meshed:
    """The strips' elements come first, in order, and then the sheets'. The plates' nodes come before the masters."""

    structure: Structure
    layout: Layout
    mesh: ShellMesh
    plate_nodes: int
    rows: list[Rows]
    plates: list[StripPlates]
    row_loads: list[FloatArray]  # [row of elements, XYZ] for each strip
    grounds: list[Ground]
    source: IntArray  # [element, Gauss point]: the nearest point of a strip, whose steel and temperature it has


def mesh_structure(structure: Structure) -> Meshed:
    layout = lay_out(structure)
    points = layout.nodes.points
    rows = [rows_of(strip, points) for strip in layout.strips]
    plates = [strip_plates(strip, structure.members[strip.member], points) for strip in layout.strips]
    attachments = Attachments(structure, layout, rows)
    lines = spread_line_loads(structure, layout.strips, len(points))
    masters = [(attachments.master(load.place), load) for load in (*structure.point_loads, *lines.in_knees)]
    load = np.zeros((len(layout.nodes.points), 6))
    load[: len(points), :3] = lines.nodal
    for master, each in masters:
        load[master] += (*each.force, *each.moment)

    own = np.vstack([each.elements.reshape(-1, 9) for each in plates])
    others = [patch_elements(sheet.grid) for sheet in layout.sheets]
    elements = np.vstack([own, *others])
    source = _sources(GAUSS_SHAPES @ points[elements], own.size)

    def gathered(name: str, on_sheets: list[float] | float) -> FloatArray:
        rest = np.repeat(np.broadcast_to(on_sheets, len(others)), np.array([each.size for each in others], dtype=int))
        return np.concatenate([*(getattr(each, name).ravel() for each in plates), rest]).reshape(-1, 9)

    owners = np.repeat([strip.member for strip in layout.strips], [each.elements.size for each in plates])[source[:, 4]]
    solids = list(dict.fromkeys(member.materials[0] for member in structure.members))
    mesh = ShellMesh(
        points=layout.nodes.points,
        elements=elements,
        thickness=gathered("thickness", [sheet.thickness for sheet in layout.sheets]),
        solids=tuple(solids),
        springs=attachments.springs(),
        load=load,
        links=tuple(attachments.links),
        solid=np.array([solids.index(member.materials[0]) for member in structure.members])[owners],
        temperature=np.array([member.temperature for member in structure.members])[owners, None],
        fill=gathered("fill", 1.0),
        twisting=gathered("twisting", 0.0),
        initial_stress=gathered("initial_stress", 0.0),
    )
    return Meshed(structure, layout, mesh, len(points), rows, plates, lines.rows, attachments.grounds, source)


def _sources(gauss: FloatArray, in_strips: int) -> IntArray:
    flat, nearest = gauss.reshape(-1, 3), np.arange(gauss.size // 3)
    if in_strips < len(flat):
        from scipy.spatial import KDTree

        nearest[in_strips:] = KDTree(flat[:in_strips]).query(flat[in_strips:])[1]
    return nearest.reshape(-1, 9)
