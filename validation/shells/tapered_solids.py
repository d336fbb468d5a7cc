"""Four tapered beams as solid bricks in CalculiX, for the cases where shells lie furthest below the published values.

Run `python -m validation.shells.tapered_solids`, with `ccx` on the path. Units are N and mm.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from benchmarks.calculix import run_deck

ALONG, OUTSTAND, THROUGH, WEB = 80, 3, 2, 10  # bricks
LOAD = 20e3
EDGES = np.array([(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)])


@dataclass(frozen=True)
class Beam:
    """A cantilever has a straight top and a load at its tip. The others have a straight centroid, on forks."""

    length: float
    depth: Callable[[float], float]  # against the share of the length
    top: float  # the flanges' widths
    bottom: float
    flange: float
    web: float
    is_cantilever: bool = False

    def height(self, x: float, level: float) -> float:
        """Levels 0 to 3 are the flanges' faces, from the bottom."""
        depth = self.depth(x / self.length)
        faces = np.array([0, self.flange, depth - self.flange, depth])
        areas = np.diff(faces) * (self.bottom, self.web, self.top)
        line = depth if self.is_cantilever else np.average((faces[1:] + faces[:-1]) / 2, weights=areas)
        return float(np.interp(level, range(4), faces) - line)


def _ridge(share: float) -> float:
    return 600 - 360 * abs(2 * share - 1)


BEAMS = {
    "cantilever, 2 m": Beam(2000, lambda share: 610 - 305 * share, 180, 180, 10, 8, is_cantilever=True),
    "doubly tapered, 6 m": Beam(6000, _ridge, 150, 150, 12.7, 9.5),
    "unequal flanges, 6 m": Beam(6000, _ridge, 200, 50, 12.7, 9.5),
    "unequal flanges, 9 m": Beam(9000, _ridge, 200, 50, 12.7, 9.5),
}


def _bricks(beam: Beam) -> tuple[np.ndarray, list[list[int]]]:
    """The nodes as (x, y, level), and the elements."""
    numbers: dict[tuple[float, ...], int] = {}
    elements = []
    for level, (width, rows) in enumerate(((beam.bottom, THROUGH), (beam.web, WEB), (beam.top, THROUGH))):
        half = np.unique(np.linspace(beam.web / 2, width / 2, OUTSTAND + 1))
        edges = np.linspace(0, beam.length, ALONG + 1), [*-half[::-1], *half], np.linspace(level, level + 1, rows + 1)
        for (x0, x1), (y0, y1), levels in product(*map(pairwise, edges)):
            corners = np.array([(x, y, each) for each in levels for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))])
            points = np.vstack([corners, corners[EDGES].mean(axis=1)]).round(6)
            elements.append([numbers.setdefault(tuple(point), len(numbers) + 1) for point in points])
    return np.array(list(numbers)), elements


def critical_load(beam: Beam) -> float:
    """In kN. The loaded section keeps its shape, as on a stiffener."""
    nodes, elements = _bricks(beam)
    (x, y, level), z = nodes.T, np.array([beam.height(x, level) for x, _, level in nodes])
    lines = ["*NODE", *(f"{n + 1}, {x[n]:.4f}, {y[n]:.4f}, {z[n]:.5f}" for n in range(len(x)))]
    lines.append("*ELEMENT, TYPE=C3D20R, ELSET=ALL")
    for number, each in enumerate(elements, 1):
        lines += [",".join(map(str, [number, *each[:15]])) + ",", ",".join(map(str, each[15:]))]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3", "*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL"]

    at_end, on_face, in_web = (x == 0) | (x == beam.length), y == beam.web / 2, np.abs(y) <= beam.web / 2
    held = {"1, 1": (x == 0) & (y == 0) & (level == 1), "2, 2": at_end & on_face, "3, 3": at_end & in_web}
    held = {"1, 3": x == 0} if beam.is_cantilever else held
    lines += ["*BOUNDARY", *(f"{n + 1}, {axes}" for axes, chosen in held.items() for n in np.flatnonzero(chosen))]

    loaded = x == beam.length / (1 if beam.is_cantilever else 2)
    face = np.flatnonzero(loaded & on_face)
    low, *between, high = face[np.argsort(z[face])]
    depth = z[high] - z[low]
    equations = [[(n, 2, 1), (low, 2, (z[n] - z[high]) / depth), (high, 2, (z[low] - z[n]) / depth)] for n in between]
    for n in np.flatnonzero(loaded & ~in_web & np.isin(level, (0, 3))):
        root, slope = high if level[n] else low, (y[n] - beam.web / 2) / depth
        equations.append([(n, 3, 1), (root, 3, -1), (high, 2, slope), (low, 2, -slope)])
    lines.append("*EQUATION")
    for terms in equations:
        lines += [str(len(terms)), ", ".join(f"{n + 1}, {axis}, {weight:.9f}" for n, axis, weight in terms)]

    on_top = np.flatnonzero(loaded & in_web & (level == 3))
    lines += ["*STEP", "*BUCKLE", "3, 1e-5", "*CLOAD"]
    lines += [f"{n + 1}, 3, {-LOAD * (1 / 6 if y[n] else 2 / 3):.5f}" for n in on_top]
    printed, _ = run_deck([*lines, "*END STEP"])
    return float(re.search(r"FACTOR\s+1\s+(\S+)", printed)[1]) * LOAD / 1e3


if __name__ == "__main__":
    for name, each in BEAMS.items():
        print(f"{name}: {critical_load(each):.2f} kN")
