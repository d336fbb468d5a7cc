"""Reads a mesh file through meshio, mending what its readers would lose."""

import contextlib
import io
import re
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
from meshio.abaqus._abaqus import abaqus_to_meshio_type
from meshio.gmsh.main import _read_header

from firefibre.decoding import decode
from firefibre.errors import InputError
from firefibre.meshes.importing.cells import whole_blocks
from firefibre.meshes.importing.cut_files import lacks_cells, lacks_its_ending, sign_of_a_cut
from firefibre.meshes.importing.gmsh_files import read_gmsh

LARGEST_FILE = 300_000_000  # bytes
_DECLARES_ITS_ENCODING = re.compile(rb"<\?xml[^>]*encoding")

# Abaqus's heat-transfer and plane elements, most of which meshio does not list.
_ABAQUS_ELEMENTS = {
    f"{family}{nodes}{variant}": kind
    for family in ("DC2D", "CPE", "CPS", "DS")
    for nodes, kind in ((3, "triangle"), (4, "quad"), (6, "triangle6"), (8, "quad8"))
    for variant in ("", "R", "T", "RT")
}


def read_mesh_file(path: Path) -> tuple[Any, str | None]:
    """A meshio mesh, and any sign that the file has been cut short."""
    if (size := path.stat().st_size) > LARGEST_FILE:
        raise InputError(f"it has {size / 1e6:,.0f} MB, and the limit is {LARGEST_FILE / 1e6:.0f} MB")
    if not size:
        raise InputError("it is empty")
    endings = meshio.extension_to_filetypes
    kinds = next((endings[ending] for ending in endings if path.name.lower().endswith(ending)), None)
    if not kinds:
        raise InputError(f"its name does not end as a mesh's does: {', '.join(sorted(endings))}")
    said = io.StringIO()
    try:
        # meshio prints its errors and then exits.
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with _as_plain_text(path) as plain:
                if lacks_its_ending(plain, kinds[0]) or lacks_cells(plain, kinds[0], mesh := _read(plain, kinds[0])):
                    raise EOFError("it ends too soon")
                return mesh, sign_of_a_cut(plain, kinds[0], mesh)
    except InputError:
        raise
    except ImportError as error:
        raise InputError(
            f"meshio needs the package {error.name} for this format. Install it, or save as .msh"
        ) from None
    except (Exception, SystemExit) as error:  # a damaged file may raise anything
        cause = " ".join((said.getvalue() if isinstance(error, SystemExit) else str(error)).split())[:120]
        raise InputError(
            f"meshio cannot read it{f' ({cause})' if cause else ''}. Is it whole, and as exported?"
        ) from None


@contextlib.contextmanager
def _as_plain_text(path: Path) -> Iterator[Path]:
    """A copy in UTF-8 with Unix line ends, if the file is text that was saved in another way."""
    content = path.read_bytes()
    try:
        plain = decode(content)[0].encode()
    except UnicodeError:
        plain = content
    if plain == content or b"\0" in plain or _DECLARES_ITS_ENCODING.match(content) or leans_on_another_file(path):
        del content, plain
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder) / path.name).write_bytes(plain)
        del content, plain
        yield copy


class _EndingFile(io.FileIO):
    """Several of meshio's readers would wait for ever at the end of a file that has been cut short."""

    _reads_at_end = 0

    def readinto(self, buffer: Any) -> int | None:
        self._reads_at_end += not (count := super().readinto(buffer))
        if self._reads_at_end > 100:
            raise EOFError("it ends too soon")
        return count


def _read(path: Path, kind: str) -> Any:
    if reader := {"abaqus": _read_abaqus, "exodus": _read_exodus}.get(kind):
        return reader(path)
    if kind not in ("ansys", "mdpa", "ply", "tecplot"):
        return meshio.read(path, kind)
    with io.BufferedReader(_EndingFile(path)) as file:
        if kind == "ansys" and not file.peek(100).lstrip().startswith(b"("):  # gmsh shares its ending
            if file.readline(100).strip() == b"$MeshFormat" and (header := _read_header(file))[0] == "4.1":
                return read_gmsh(file, header[2], header[1])
            return meshio.read(path, "gmsh")
        return meshio.read(io.TextIOWrapper(file, "latin-1") if kind == "tecplot" else file, kind)


def _read_abaqus(path: Path) -> Any:
    keywords = re.findall(r"^\s*\*(node|element|include)\s*(,.*)?$", path.read_text("latin-1"), re.I | re.M)
    kinds = [kind.lower() for kind, _ in keywords]
    if kinds.count("node") > 1 or "include" in kinds:
        raise InputError("meshio reads one *Node block and no *Include. Export one part, with a set for each material")
    abaqus_to_meshio_type.update(_ABAQUS_ELEMENTS)
    mesh = meshio.read(path, "abaqus")
    # meshio misplaces a set that is named on several *Element lines, or on only some.
    found = [re.search(r"elset\s*=\s*([^,]+)", rest, re.I) for kind, rest in keywords if kind.lower() == "element"]
    names = [each[1].strip() if each else None for each in found]
    mesh.cell_sets |= {name: whole_blocks(mesh.cells, [each == name for each in names]) for name in names if name}
    return mesh


def _read_exodus(path: Path) -> Any:
    """Its element blocks are its materials, and meshio drops their names and numbers."""
    import netCDF4

    mesh = meshio.read(path, "exodus")
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        file.set_auto_chartostring(False)
        found = file.variables
        labels = []
        for index in (int(key.removeprefix("connect")) - 1 for key in found if key.startswith("connect")):
            name = decode(found["eb_names"][index].tobytes().partition(b"\0")[0])[0] if "eb_names" in found else ""
            labels.append(name.strip() or str(found["eb_prop1"][index]))
    # As it comes, meshio splits an array of the cells wrongly if there are several.
    sets = {label: whole_blocks(mesh.cells, [each == label for each in labels]) for label in labels}
    return meshio.Mesh(mesh.points, mesh.cells, cell_sets=sets)


def leans_on_another_file(path: Path) -> bool:
    """XDMF may keep its numbers in a second file."""
    is_xdmf = path.suffix.lower() in (".xdmf", ".xmf")
    return is_xdmf and bool(re.search(rb"""Format\s*=\s*["'](HDF|Binary)""", path.read_bytes()))
