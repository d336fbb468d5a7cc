"""gmsh's format 4.1, from the parts of meshio's reader.

meshio's own assembly fails if only some entities have groups, and hides surfaces that gmsh left out.
"""

from typing import Any

import meshio
from meshio.gmsh import _gmsh41, common

from firefibre.errors import InputError
from firefibre.meshes.importing.cells import whole_blocks


def read_gmsh(file: Any, is_ascii: bool, data_size: int) -> Any:
    """`file` has been read to the end of its header."""
    names: dict[str, Any] = {}
    tags: Any = ({}, {}, {}, {})
    for line in iter(file.readline, b""):
        match line.strip():
            case b"$PhysicalNames":
                common._read_physical_names(file, names)
            case b"$Entities":
                tags, _ = _gmsh41._read_entities(file, is_ascii, data_size)
            case b"$Nodes":
                points, numbers, _ = _gmsh41._read_nodes(file, is_ascii, data_size)
            case b"$Elements":
                cells, data, _ = _gmsh41._read_elements(file, numbers, None, None, is_ascii, data_size, {})
                break
    else:
        raise InputError("it has no elements. Mesh the model in gmsh before saving it")
    entities = [
        (block.dim, int(each[0]) if len(each) else 0)
        for block, each in zip(cells, data["gmsh:geometrical"], strict=True)
    ]
    if left_out := [tag for tag in tags[2] if (2, tag) not in entities]:
        raise InputError(
            f"surface {left_out[0]} has no material and no elements: gmsh saves only what is in a physical group. "
            "Put it in one, or delete it if it is a cavity"
        )
    named = {(int(dimension), int(tag)): name for name, (tag, dimension) in names.items()}
    groups = [
        {named.get((dimension, abs(int(each))), str(abs(each))) for each in tags[dimension].get(tag, ())}
        for dimension, tag in entities
    ]
    sets = {name: whole_blocks(cells, [name in each for each in groups]) for name in sorted(set().union(*groups))}
    return meshio.Mesh(points, cells, cell_data=data, cell_sets=sets)
