"""The part of a mesh that must be solved: a half or a quarter, where section and fire allow."""

from dataclasses import dataclass

import numpy as np

from firefibre.arrays import FloatArray, IntArray
from firefibre.meshes.mesh import Boundary, Mesh
from firefibre.meshes.symmetry import mirror_nodes
from firefibre.thermal.fire import Fire

_OPPOSITE_FACES = (("left", "right"), ("bottom", "top"))


@dataclass(frozen=True, eq=False)
class Domain:
    """Mirror lines are not in `boundary`, so no heat crosses them."""

    nodes: FloatArray
    cells: IntArray
    cell_materials: IntArray
    boundary: Boundary
    unknown_of_node: IntArray  # for each node of the whole mesh, the node here that has its temperature
    copies: int  # of this part in the whole


def solution_domain(mesh: Mesh, fire: Fire, use_symmetry: bool) -> Domain:
    source = np.arange(len(mesh.nodes))
    kept = np.ones(len(mesh.cells), dtype=bool)
    copies = 1
    for coordinate, (low, high) in enumerate(_OPPOSITE_FACES):
        if not use_symmetry or fire.exposure(low) != fire.exposure(high):
            continue
        image = mirror_nodes(mesh, coordinate)
        if image is not None:
            source = np.where(mesh.nodes[source, coordinate] < 0, image[source], source)
            kept &= mesh.centroids[:, coordinate] > 0
            copies *= 2

    is_unknown = source == np.arange(len(mesh.nodes))
    unknown_of_node = (np.cumsum(is_unknown) - 1)[source]
    whole = mesh.boundary
    outer = kept[whole.cells]
    boundary = Boundary(
        unknown_of_node[whole.nodes[outer]], (np.cumsum(kept) - 1)[whole.cells[outer]], whole.faces[outer]
    )
    cells = unknown_of_node[mesh.cells[kept]]
    return Domain(mesh.nodes[is_unknown], cells, mesh.cell_materials[kept], boundary, unknown_of_node, copies)
