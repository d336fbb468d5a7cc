"""Steel with a history: it yields along the curve of `stress_kernels`, and unloads elastically.

Hardening is isotropic in the accumulated plastic strain, which is kept when the temperature changes. The curve is
entered at that strain plus the trial elastic one, which solves the return exactly, with no iteration. In plane
stress, the return to von Mises' surface is a backward Euler step (Simo and Taylor 1986), whose one unknown is the
strain at which the curve has the same stress and equivalent plastic strain.
"""

import math

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.kernel import called, inlined, kernel
from firefibre.materials.stress_kernels import steel_stress

# The rows of `plane_curves`. The first nine are those of `steel_stress`.
MODULUS, PROPORTIONAL_STRAIN, LIMITING_STRAIN, POISSON, HARDENING, HARDENING_STRAIN = 0, 1, 7, 9, 10, 11
PLANE_ROWS = 12


@inlined
def uniaxial_stress(strain: float, curves: FloatArray, i: int, hardening: float, start: float) -> tuple[float, float]:
    """It does not fall beyond the limiting strain: an analysis ends there. From `start` it gains a slope."""
    stress, slope = steel_stress(min(strain, curves[LIMITING_STRAIN, i]), curves, i)
    return stress + hardening * max(strain - start, 0.0), slope + hardening * (strain > start)


@kernel("void(f8[:, ::1], f8, f8, f8[::1], f8[::1], f8[::1], f8[::1])")
def return_to_curve(
    parameters: FloatArray,
    hardening: float,
    plateau: float,
    accumulated: FloatArray,
    elastic: FloatArray,
    kept: FloatArray,
    tangent: FloatArray,
) -> None:
    """Fills in the share of each trial `elastic` strain (a size) that stays elastic, and the tangent over the modulus.

    Beyond `plateau` times the strain of first yield, the stress rises by `hardening` times the modulus.
    """
    for i in range(len(elastic)):
        modulus, proportional_strain, trial = parameters[MODULUS, i], parameters[PROPORTIONAL_STRAIN, i], elastic[i]
        along = accumulated[i] + trial
        stress, slope = uniaxial_stress(along, parameters, i, hardening * modulus, plateau * proportional_strain)
        yields = (along > proportional_strain) & (stress / modulus < trial)
        kept[i] = stress / modulus / trial if yields else 1.0
        tangent[i] = slope / modulus if yields else 1.0


def plane_curves(
    parameters: FloatArray, poisson: float, hardening: FloatArray | float = 0.0, plateau: float = 1.0
) -> FloatArray:
    """[row, point] for `return_in_plane`, from the `parameters` of a steel's curves. The rest are as above."""
    modulus, start = parameters[MODULUS], plateau * parameters[PROPORTIONAL_STRAIN]
    return np.vstack([parameters, np.full_like(modulus, poisson), hardening * modulus, start])


@called
def _plastic_flow(mean: float, deviator: float, history: float, curves: FloatArray, point: int) -> tuple[float, ...]:
    """The gain of equivalent plastic strain over the stress, the stress, and the slope of the first in the second.

    `mean` and `deviator` are the two parts of the trial stress's squared equivalent. The first result is 0 if elastic.
    """
    modulus, poisson = curves[MODULUS, point], curves[POISSON, point]
    bulk, shear = modulus / (2 * (1 - poisson)), 1.5 * modulus / (1 + poisson)
    trial = math.sqrt(mean + deviator)
    strain = history + trial / modulus
    low, high = history, history + 2 * trial / modulus
    flow = stress = rate = 0.0
    for iteration in range(60):
        stress, slope = uniaxial_stress(
            strain, curves, point, curves[HARDENING, point], curves[HARDENING_STRAIN, point]
        )
        if iteration == 0 and stress >= trial * (1 - 1e-12):
            return 0.0, trial, 0.0
        flow = (strain - stress / modulus - history) / stress
        change = (1 - slope / modulus - flow * slope) / stress
        rate = change / max(slope, 1e-12 * modulus)
        if flow <= 0:
            low, strain = strain, 0.5 * (strain + high)
            continue
        first, second = 1 / (1 + bulk * flow), 1 / (1 + shear * flow)
        returned = math.sqrt(mean * first * first + deviator * second * second)
        error = stress / returned - 1
        if abs(error) < 1e-13:
            break
        low, high = (strain, high) if error < 0 else (low, strain)
        softening = (mean * bulk * first**3 + deviator * shear * second**3) / returned**2
        strain -= error * returned / (slope + stress * softening * change)
        if not low < strain < high:
            strain = 0.5 * (low + high)
    return max(flow, 0.0), stress, rate


@inlined
def return_in_plane(
    along: float, across: float, sheared: float, history: float, can_yield: bool, curves: FloatArray, point: int
) -> tuple[float, ...]:
    """From trial elastic strains and the equivalent plastic one: p, q and r, and the three results of `_plastic_flow`.

    The stresses are p + q along, p - q across and r in shear. Each of the three returns on its own.
    """
    modulus, poisson = curves[MODULUS, point], curves[POISSON, point]
    bulk, shear = modulus / (2 * (1 - poisson)), modulus / (2 * (1 + poisson))
    p, q, r = bulk * (along + across), shear * (along - across), shear * sheared
    flow = stress = rate = 0.0
    if can_yield and p * p + 3 * (q * q + r * r) > (modulus * curves[PROPORTIONAL_STRAIN, point]) ** 2:
        flow, stress, rate = _plastic_flow(p * p, 3 * (q * q + r * r), history, curves, point)
    second = 1 / (1 + 3 * shear * flow)
    return p / (1 + bulk * flow), q * second, r * second, flow, stress, rate
