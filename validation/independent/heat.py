"""Cell-centred finite volumes with explicit steps and a specific heat, under ISO 834."""

import math
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from validation.independent.grid import CONCRETE, Grid

SECONDS_BETWEEN_PROPERTY_UPDATES = 0.5


def heat(grid: Grid, concrete: dict[str, Any], fire: dict[str, Any]) -> NDArray[Any]:
    """The cells' temperatures at the end. Faces that are not heated lose heat to air at 20 C."""
    dy, dz = grid.dy / 1e3, grid.dz / 1e3
    faces = fire.get("faces", ["top", "bottom", "left", "right"])
    edges = {"right": (np.s_[-1, :], dy, dz), "top": (np.s_[:, -1], dz, dy), "bottom": (np.s_[:, 0], dz, dy)}
    temperature = np.full(grid.y.shape, 20.0)
    surfaces = {face: temperature[cells].copy() for face, (cells, _, _) in edges.items()}
    interval = SECONDS_BETWEEN_PROPERTY_UPDATES
    for update in range(round(60 * fire["duration_min"] / interval)):
        conductivity, heat_capacity = _properties(temperature, grid.material == CONCRETE, concrete)
        across_y = 2 * dz[1:] / (dy[1:] / conductivity[1:] + dy[:-1] / conductivity[:-1])
        across_z = 2 * dy[:, 1:] / (dz[:, 1:] / conductivity[:, 1:] + dz[:, :-1] / conductivity[:, :-1])
        inflow = np.zeros_like(temperature)
        for face, (cells, thickness, length) in edges.items():
            hot = 20 + 345 * math.log10(8 * (update + 0.5) * interval / 60 + 1)
            gas, convection = (hot, 25) if face in faces else (20, 4)
            t, g = surfaces[face] + 273.15, gas + 273.15
            film = convection + 0.7 * 5.67e-8 * (t * t + g * g) * (t + g)
            flux = (gas - temperature[cells]) / (1 / film + thickness[cells] / 2 / conductivity[cells])
            surfaces[face] = gas - flux / film
            inflow[cells] += flux * length[cells]
        fastest = (2 * conductivity / heat_capacity * (1 / dy**2 + 1 / dz**2)).max()
        steps = math.ceil(interval * fastest / 0.9)
        _march(temperature, across_y, across_z, inflow, interval / steps / (heat_capacity * grid.area / 1e6), steps)
    return temperature


def _properties(t: NDArray[Any], is_concrete: NDArray[Any], concrete: dict[str, Any]) -> tuple[Any, Any]:
    a, b, c = (2, 0.2451, 0.0107) if concrete.get("conductivity") == "upper" else (1.36, 0.136, 0.0057)
    conductivity = a - b * t / 100 + c * (t / 100) ** 2
    peak = {1.5: 1470, 3: 2020}[concrete.get("moisture_percent", 1.5)]
    specific_heat = np.interp(t, [100, 100.001, 115, 200, 400], [900, peak, peak, 1000, 1100])
    capacity = specific_heat * np.interp(t, [115, 200, 400, 1200], [2300, 2254, 2185, 2024])

    s = t[~is_concrete]
    conductivity[~is_concrete] = np.maximum(54 - 0.0333 * s, 27.3)
    cool = 425 + s * (0.773 + s * (-1.69e-3 + s * 2.22e-6))
    before, after = 666 + 13002 / np.maximum(738 - s, 3), 545 + 17820 / np.maximum(s - 731, 4)
    capacity[~is_concrete] = 7850 * np.select([s < 600, s < 735, s < 900], [cool, before, after], 650)
    return conductivity, capacity


@numba.njit
def _march(t: Any, across_y: Any, across_z: Any, inflow: Any, kelvin_per_watt: Any, steps: int) -> None:
    rows, columns = t.shape
    for _ in range(steps):
        net = inflow.copy()
        for i in range(rows):
            for j in range(columns):
                if i + 1 < rows:
                    flow = across_y[i, j] * (t[i, j] - t[i + 1, j])
                    net[i, j] -= flow
                    net[i + 1, j] += flow
                if j + 1 < columns:
                    flow = across_z[i, j] * (t[i, j] - t[i, j + 1])
                    net[i, j] -= flow
                    net[i, j + 1] += flow
        t += kelvin_per_watt * net
