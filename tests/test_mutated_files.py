"""Whatever is done to a valid data file, the outcome is a finite result or a clear error.

For a long run: `PYTHONPATH=tests python tests/test_mutated_files.py FIRST_SEED COUNT`.
"""

import random
import re
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from mesh_samples import BOTH, save_gmsh, section_of
from samples import ROOT

from firefibre import InputError, mesh_section, read_case

NAMES = ["record.csv", "record.xlsx", "mesh.msh", "old.msh", "mesh.inp", "mesh.vtk"]
WORDS = [b"", b"0", b"-1", b"7", b"1e999", b"1e300", b"nan", b"1,5", b"x", b'"', b"\0", b"\xff", b"0:10:00", b"\n"]


def sample(folder, name):
    if name == "record.csv":
        return (ROOT / "cases" / "furnace_record.csv").read_bytes()
    if name == "record.xlsx":
        book = openpyxl.Workbook()
        for line in sample(folder, "record.csv").decode().splitlines():
            book.active.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
        book.save(folder / name)
        return (folder / name).read_bytes()
    return save_gmsh(folder / name, BOTH, size=60, MshFileVersion=2.2 if name == "old.msh" else 4.1).read_bytes()


def mutated(content, seed):
    """One word or line is replaced, dropped, doubled or moved, or the end is lost."""
    chance = random.Random(seed)
    parts = re.split(chance.choice([rb"(?<=\n)", rb"([-.\w]+)"]), content)
    at = chance.randrange(len(parts))
    changes = [[chance.choice(WORDS)], [], [parts[at]] * 2, [chance.choice(parts)]]
    parts[at : at + 1 if seed % 10 else None] = chance.choice(changes)
    return b"".join(parts)


def read_or_refuse(path):
    if path.stem == "record":
        fire = {"curve": "table", "file": str(path), "temperature_columns": [2, 3], "duration_min": 30}
        tables = {"section": {"shape": "rectangle", "width_mm": 20, "depth_mm": 20}, "fire": fire}
    else:
        tables = {"section": section_of(path, groups={"1": "concrete", "2": "rebar"} if path.suffix == ".vtk" else {})}
    try:
        case = read_case(tables)
    except InputError as error:
        assert re.match(r"case: (fire|section)\.", str(error))
        return
    if case.fire:
        assert all(-100 <= case.fire.gas_temperature(time) <= 2000 for time in range(0, 1801, 60))
    else:
        mesh = mesh_section(case.section)
        assert np.isfinite(mesh.nodes).all() and mesh.areas.min() > 0 and len(mesh.boundary.faces)


def try_seeds(folder, name, seeds):
    content = sample(folder, name)
    for seed in seeds:
        (path := folder / str(seed) / name).parent.mkdir(exist_ok=True)
        path.write_bytes(mutated(content, seed))
        try:
            read_or_refuse(path)
        except Exception as error:
            yield f"{name}, seed {seed}: {error!r}"


@pytest.mark.parametrize("name", NAMES)
def test_mutated_data_files(tmp_path, name):
    assert not list(try_seeds(tmp_path, name, [*range(40), 4950]))  # the last once crashed


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    first, count = map(int, sys.argv[1:])
    for name in NAMES:
        with tempfile.TemporaryDirectory() as folder:
            print(name, *try_seeds(Path(folder), name, range(first, first + count)), sep="\n  ", flush=True)
