"""The member of cases/haunched_rafter_shell.toml in CalculiX, with S8R shells. It shares no code with firefibre.

Units are N and mm. CalculiX has no arc-length method, so the tip is pushed down and its reaction read.
"""

import os
import re
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from itertools import pairwise, product
from pathlib import Path

import numpy as np

LENGTH, HAUNCH, WIDTH, FLANGE, WEB = 6000, 3000, 190, 14, 9
TOP, MIDDLE, DEEPEST = 218, -218, -668  # the flanges' mid-planes
BRACES, LOAD, IMPERFECTION = (1500, 3000, 4500), 100e3, 15
PUSH, INCREMENTS = 96, 12


@dataclass(frozen=True)
class Mesh:
    """Elements along the member (a multiple of 4), and across an outstand, the web and the haunch's web."""

    along: int
    outstand: int
    web: int
    haunch: int


def _plates(mesh: Mesh) -> tuple[np.ndarray, dict[str, list[list[int]]]]:
    """The nodes, and the elements of the flanges and of the webs. Triangles end the haunch's web."""
    numbers: dict[tuple[float, ...], int] = {}
    elements: dict[str, list[list[int]]] = {"FLANGES": [], "WEBS": []}

    def soffit(x: float) -> float:
        return DEEPEST + (MIDDLE - DEEPEST) * x / HAUNCH

    plates = [
        ("FLANGES", LENGTH, 2 * mesh.outstand, lambda x, t: (x, (t - 0.5) * WIDTH, TOP)),
        ("FLANGES", LENGTH, 2 * mesh.outstand, lambda x, t: (x, (t - 0.5) * WIDTH, MIDDLE)),
        ("FLANGES", HAUNCH, 2 * mesh.outstand, lambda x, t: (x, (t - 0.5) * WIDTH, soffit(x))),
        ("WEBS", LENGTH, mesh.web, lambda x, t: (x, 0, MIDDLE + t * (TOP - MIDDLE))),
        ("WEBS", HAUNCH, mesh.haunch, lambda x, t: (x, 0, soffit(x) + t * (MIDDLE - soffit(x)))),
    ]
    for name, length, across, place in plates:
        rows, columns = np.linspace(0, length, mesh.along * length // LENGTH + 1), np.linspace(0, 1, across + 1)
        for (x0, x1), (t0, t1) in product(pairwise(rows), pairwise(columns)):
            corners = list(dict.fromkeys(place(*each) for each in ((x0, t0), (x1, t0), (x1, t1), (x0, t1))))
            points = [*corners, *(np.add(corners, np.roll(corners, -1, axis=0)) / 2)]
            elements[name].append([numbers.setdefault(tuple(np.round(p, 4)), len(numbers) + 1) for p in points])
    return np.array(list(numbers)), elements


def _model(nodes: np.ndarray, elements: dict[str, list[list[int]]], offsets: np.ndarray, plastic: bool) -> list[str]:
    lines = ["*NODE, NSET=ALL", *(f"{n}, {x:.6f}, {y:.6f}, {z:.6f}" for n, (x, y, z) in enumerate(nodes + offsets, 1))]
    number = 0
    for (name, group), (kind, size) in product(elements.items(), (("S8R", 8), ("S6", 6))):
        if chosen := [element for element in group if len(element) == size]:
            lines.append(f"*ELEMENT, TYPE={kind}, ELSET={name}")
            lines += [", ".join(map(str, [number + n, *element])) for n, element in enumerate(chosen, 1)]
            number += len(chosen)
    x, y, z = nodes.T
    sets = {"ROOT": x == 0, "TIP": (x == LENGTH) & (y == 0), "BRACES": np.isin(x, BRACES) & (y == 0) & (z == TOP)}
    for name, chosen in sets.items():
        lines += [f"*NSET, NSET={name}", *(f"{node}," for node in np.flatnonzero(chosen) + 1)]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3", *(["*PLASTIC", "355, 0", "355, 1"] * plastic)]
    for name, thickness in (("FLANGES", FLANGE), ("WEBS", WEB)):
        lines += [f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL", str(thickness)]
    return [*lines, "*BOUNDARY", "ROOT, 1, 3", "TIP, 2, 2", "BRACES, 2, 2"]


def run_deck(lines: list[str]) -> tuple[str, float]:
    """The printed results, and the processor's time on one thread."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text("\n".join(lines) + "\n")
        one_thread = os.environ | {"OMP_NUM_THREADS": "1"}
        done = subprocess.run(["ccx", "job"], cwd=folder, env=one_thread, capture_output=True, text=True, check=False)
        printed = Path(folder, "job.dat").read_text()
    if not printed.strip():
        raise RuntimeError(f"CalculiX gave no result:\n{done.stdout[-1500:]}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return printed, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def buckle(mesh: Mesh, modes: int = 4) -> tuple[float, np.ndarray, float]:
    """The first factor, its mode [node, XYZ], and the seconds taken."""
    nodes, elements = _plates(mesh)
    step = ["*STEP", "*BUCKLE", f"{modes}, 1e-4", "*CLOAD", f"TIP, 3, {-LOAD / (2 * mesh.web + 1):.8g}"]
    printed, seconds = run_deck(
        [*_model(nodes, elements, 0 * nodes, False), *step, "*NODE PRINT, NSET=ALL", "U", "*END STEP"]
    )
    factor = float(re.search(r"FACTOR\s+1\s+(\S+)", printed)[1])
    table = printed.split("E I G E N V A L U E    N U M B E R")[1].split("displacements")[1].splitlines()[2:]
    return factor, np.loadtxt(table[: len(nodes)])[:, 1:], seconds


def gmnia(mesh: Mesh, mode: np.ndarray, push: float = PUSH, increments: int = INCREMENTS) -> tuple[np.ndarray, float]:
    """The load factor at each increment, and the seconds taken."""
    nodes, elements = _plates(mesh)
    offsets = IMPERFECTION * mode / np.linalg.norm(mode, axis=1).max()
    step = ["*STEP, NLGEOM, INC=500", "*STATIC", f"{1 / increments:.6f}, 1, 1e-4, {1 / increments:.6f}"]
    step += ["*BOUNDARY", f"TIP, 3, 3, {-push}", "*NODE PRINT, NSET=TIP, TOTALS=ONLY", "RF", "*END STEP"]
    printed, seconds = run_deck([*_model(nodes, elements, offsets, True), *step])
    reactions = re.findall(r"total force.*\s+\S+\s+\S+\s+(\S+)", printed)
    return -np.array(reactions, dtype=float) / LOAD, seconds
