"""A rectilinear grid over the half y > 0 of a section. Lengths are in mm."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

CONCRETE, PROFILE, BAR = range(3)


@dataclass(frozen=True)
class Grid:
    """Arrays are [y, z]. `area` is corrected so that the bars' staircases have the bars' true area."""

    y: NDArray[Any]
    z: NDArray[Any]
    dy: NDArray[Any]
    dz: NDArray[Any]
    material: NDArray[Any]
    area: NDArray[Any]


def build_grid(section: dict[str, Any], profile_mm: list[float] | None, spacing: float) -> Grid:
    """Grid lines follow the plates of a profile given as [h, b, tw, tf, r]."""
    half_width, half_depth = section["width_mm"] / 2, section["depth_mm"] / 2
    h, b, tw, tf, r = profile_mm or [0.0] * 5
    y_lines = _lines([0, tw / 2, b / 2, half_width], spacing)
    z_lines = _lines([0, h / 2 - tf, h / 2, half_depth], spacing)
    z_lines = np.concatenate([-z_lines[:0:-1], z_lines])
    y, z = np.meshgrid((y_lines[1:] + y_lines[:-1]) / 2, (z_lines[1:] + z_lines[:-1]) / 2, indexing="ij")
    dy, dz = np.meshgrid(np.diff(y_lines), np.diff(z_lines), indexing="ij")

    up = np.abs(z)
    plates = (up < h / 2) & ((y < tw / 2) | ((up > h / 2 - tf) & (y < b / 2)))
    from_y, from_z = y - (tw / 2 + r), up - (h / 2 - tf - r)
    fillets = (from_y < 0) & (from_z > 0) & (up < h / 2) & (np.hypot(from_y, from_z) > r)
    material = np.where(plates | fillets, PROFILE, CONCRETE)

    bars, area = section["bars"], dy * dz
    bar_y, bar_z = half_width - bars["axis_distance_mm"], half_depth - bars["axis_distance_mm"]
    centres = [(bar_y, bar_z), (bar_y, -bar_z)] + ([(0, bar_z), (0, -bar_z), (bar_y, 0)] if bars["count"] == 8 else [])
    for centre_y, centre_z in centres:
        true_area = math.pi * bars["diameter_mm"] ** 2 / (4 if centre_y else 8)
        inside = np.hypot(y - centre_y, z - centre_z) < bars["diameter_mm"] / 2
        material[inside] = BAR
        area[inside] *= true_area / area[inside].sum()
    return Grid(y, z, dy, dz, material, area)


def _lines(marks: list[float], spacing: float) -> NDArray[Any]:
    spans = [np.linspace(a, b, math.ceil((b - a) / spacing) + 1)[1:] for a, b in pairwise(marks) if b > a]
    return np.concatenate([[0.0], *spans])
