"""The curvature method by brute force: a fixed grid of curvatures, and a scan for each axial strain."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from validation.independent.grid import BAR, CONCRETE, PROFILE, Grid

THETA = [20, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100]
KC = {
    "siliceous": [1, 1, 0.95, 0.85, 0.75, 0.6, 0.45, 0.3, 0.15, 0.08, 0.04, 0.01],
    "calcareous": [1, 1, 0.97, 0.91, 0.85, 0.74, 0.6, 0.43, 0.27, 0.15, 0.06, 0.02],
}
KY = [1, 1, 1, 1, 1, 0.78, 0.47, 0.23, 0.11, 0.06, 0.04, 0.02]
KP = {
    PROFILE: [1, 1, 0.807, 0.613, 0.42, 0.36, 0.18, 0.075, 0.05, 0.0375, 0.025, 0.0125],
    BAR: [1, 1, 0.81, 0.61, 0.42, 0.36, 0.18, 0.07, 0.05, 0.04, 0.02, 0.01],
}
KE = {
    PROFILE: [1, 1, 0.9, 0.8, 0.7, 0.6, 0.31, 0.13, 0.09, 0.0675, 0.045, 0.0225],
    BAR: [1, 1, 0.9, 0.8, 0.7, 0.6, 0.31, 0.13, 0.09, 0.07, 0.04, 0.02],
}

Law = Callable[[NDArray[Any]], NDArray[Any]]  # total strain to MPa, compression positive


def first_order_capacity(grid: Grid, temperature: NDArray[Any], case: dict[str, Any]) -> float:
    """kNm, in the sense of the case's one moment."""
    materials, column = case["materials"], case["column"]
    about_z = "moment_z_kNm" in column
    parts = []
    for kind in np.unique(grid.material):
        cells = grid.material == kind
        t, area = np.tile(temperature[cells], 2), np.tile(grid.area[cells], 2)
        arm = np.concatenate([grid.y[cells], -grid.y[cells]]) if about_z else np.tile(grid.z[cells], 2)
        law = _concrete(t, materials["concrete"]) if kind == CONCRETE else _steel(t, kind, materials)
        parts.append((law, area, arm * np.sign(column["moment_z_kNm" if about_z else "moment_y_kNm"])))
    force = 1e3 * column["axial_force_kN"]

    def excess(strain: float, curvature: float) -> float:
        return sum(law(strain + curvature * arm) @ area for law, area, arm in parts) - force

    best, strain = -np.inf, -0.02
    for curvature in np.concatenate([[0], np.geomspace(1e-6, 3e-4, 240)]):
        while excess(strain, curvature) > 0:
            strain -= 2e-4
        while strain < 0.03 and excess(strain + 2e-4, curvature) < 0:
            strain += 2e-4
        if strain >= 0.03:
            break
        root = brentq(excess, strain, strain + 2e-4, (curvature,), xtol=1e-10)
        moment = sum((law(root + curvature * arm) * arm) @ area for law, area, arm in parts)
        best = max(best, moment - force * curvature * column["effective_length_mm"] ** 2 / 10)
    return best / 1e6


def _concrete(t: NDArray[Any], table: dict[str, Any]) -> Law:
    aggregate = table.get("aggregate", "siliceous")
    strength = table["strength_MPa"] * np.interp(t, THETA, KC[aggregate])
    peak = np.interp(t, THETA[:7], [0.0025, 0.004, 0.0055, 0.007, 0.01, 0.015, 0.025])
    last = np.interp(t, [20, 100, 1100], [0.02, 0.0225, 0.0475])
    if aggregate == "siliceous":
        free = np.minimum(-1.8e-4 + 9e-6 * t + 2.3e-11 * t**3, 0.014)
    else:
        free = np.minimum(-1.2e-4 + 6e-6 * t + 1.4e-11 * t**3, 0.012)

    def stress(total: NDArray[Any]) -> NDArray[Any]:
        e = np.clip(total + free, 0, last)
        x = e / peak
        return strength * np.where(x < 1, 3 * x / (2 + x * x * x), (last - e) / (last - peak))

    return stress


def _steel(t: NDArray[Any], kind: int, materials: dict[str, Any]) -> Law:
    grade, modulus = (materials["rebar"], 200e3) if kind == BAR else (materials["steel"], 210e3)
    fy, fp = (grade["yield_MPa"] * np.interp(t, THETA, factors) for factors in (KY, KP[kind]))
    stiffness = modulus * np.interp(t, THETA, KE[kind])
    gap = 0.02 - fp / stiffness
    c = (fy - fp) ** 2 / (gap * stiffness - 2 * (fy - fp))
    a2, b2 = gap * (gap + c / stiffness), c * gap * stiffness + c * c
    free = np.maximum(np.minimum(1.2e-5 * t + 4e-9 * t * t - 2.416e-4, 0.011), (2e-5 * t - 6.2e-3) * (t > 860))

    def stress(total: NDArray[Any]) -> NDArray[Any]:
        e = np.abs(total + free)
        ellipse = fp - c + np.sqrt(b2 * np.maximum(1 - np.maximum(0.02 - e, 0) ** 2 / a2, 0))
        return np.sign(total + free) * np.where(e < fp / stiffness, stiffness * e, ellipse)

    return stress
