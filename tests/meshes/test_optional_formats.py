"""XDMF, MED and Exodus. meshio needs h5py or netCDF4 for them, and a test that lacks its package is skipped."""

import sys

import meshio
import numpy as np
import pytest
from mesh_samples import AREAS, BOTH, QUADS, SQUARES, areas_mm2, meshed, save_gmsh, section_of

from firefibre import InputError, read_case


@pytest.mark.parametrize("options", [{}, {"RecombineAll": 1}, {"ElementOrder": 2}], ids=str)
def test_med_as_gmsh_saves_it(tmp_path, options):
    pytest.importorskip("h5py")
    path = save_gmsh(tmp_path / "a.med", BOTH, lines={"fire": [1]}, **options)
    assert areas_mm2(meshed(path, faces={"bottom": ["fire"]})) == AREAS


def test_med_with_a_surface_left_out_is_warned_of(tmp_path):
    pytest.importorskip("h5py")
    path = save_gmsh(tmp_path / "a.med", {"concrete": [1]})
    assert "taken as cavities" in read_case({"section": section_of(path)}).warnings[0]


def test_xdmf_that_holds_its_own_numbers(tmp_path):
    pytest.importorskip("h5py")
    mesh = meshio.Mesh(100 * SQUARES, [("quad", QUADS)], cell_data={"tags": [np.array([1, 2])]})
    mesh.write(tmp_path / "a.xdmf", data_format="XML")
    found = meshed(tmp_path / "a.xdmf", groups={"1": "steel", "2": "concrete"})
    assert np.array(found.material_names)[found.cell_materials[found.centroids[:, 0] < 0]].tolist() == ["steel"] * 2


def test_xdmf_with_a_second_file_is_read_afresh_and_warned_of(tmp_path):
    h5py = pytest.importorskip("h5py")
    meshio.Mesh(100 * SQUARES, [("quad", QUADS)]).write(tmp_path / "a.xdmf")
    tables = {"section": section_of(tmp_path / "a.xdmf", material="steel")}
    before = read_case(tables)
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        file["data0"][:] = 50 * SQUARES
    assert read_case(tables).section.outline.area == pytest.approx(before.section.outline.area / 4)
    assert "meshio convert a.xdmf a.vtu" in before.warnings[0]


def test_the_blocks_of_exodus_are_groups_by_name_or_number(tmp_path):
    pytest.importorskip("netCDF4")
    from scipy.io import netcdf_file

    with netcdf_file(tmp_path / "a.exo", "w") as file:
        for name, size in {
            "num_nodes": 6,
            "blocks": 2,
            "letters": 8,
            "one": 1,
            "two": 2,
            "three": 3,
            "four": 4,
        }.items():
            file.createDimension(name, size)
        file.createVariable("coordx", "d", ["num_nodes"])[:] = 100 * SQUARES[:, 0]
        file.createVariable("coordy", "d", ["num_nodes"])[:] = 50 * SQUARES[:, 1] * (1 + SQUARES[:, 0])
        file.createVariable("eb_prop1", "i", ["blocks"])[:] = [10, 20]
        file.createVariable("eb_names", "c", ["blocks", "letters"])[:] = [list("steel\0\0\0"), list("\0" * 8)]
        for name, kind, shape, nodes in [
            ("connect1", "QUAD4", ["one", "four"], [[1, 2, 5, 4]]),
            ("connect2", "TRI3", ["two", "three"], [[2, 3, 6], [2, 6, 5]]),
        ]:
            block = file.createVariable(name, "i", shape)
            block[:], block.elem_type = nodes, kind
    found = meshed(tmp_path / "a.exo", groups={"20": "concrete"})
    assert areas_mm2(found) == pytest.approx({"steel": 7500, "concrete": 12_500})


@pytest.mark.parametrize(("ending", "package"), [("med", "h5py"), ("exo", "netCDF4")])
def test_a_missing_package_is_named(tmp_path, monkeypatch, ending, package):
    monkeypatch.setitem(sys.modules, package, None)
    (tmp_path / f"a.{ending}").write_bytes(b"\x89HDF\0")
    with pytest.raises(InputError, match=f"needs the package {package}"):
        meshed(tmp_path / f"a.{ending}")
