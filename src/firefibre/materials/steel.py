"""Steel's strength, stiffness and expansion against temperature. The curve is in `stress_kernels`."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.materials.reduction import HIGHEST_TEMPERATURE, ROOM_TEMPERATURE, tabulated
from firefibre.materials.stress_strain import Curves, CurveShape

YIELD_STRAIN = 0.02


@dataclass(frozen=True)
class Steel:
    """Structural steel (EN 1993-1-2 3.2) or bars (EN 1992-1-2 3.2.3). Stresses are in Pa."""

    yield_strength: float
    modulus: float = 210e9
    product: Literal["structural_steel", "hot_rolled_bars"] = "structural_steel"
    limiting_strain: float = 0.15
    ultimate_strain: float = 0.20

    def thermal_strain(self, temperature: FloatArray) -> FloatArray:
        """Free elongation from 20 C, EN 1993-1-2 3.4.1.1."""
        t = temperature
        return np.select([t < 750, t <= 860], [-2.416e-4 + 1.2e-5 * t + 0.4e-8 * t**2, 11e-3], 2e-5 * t - 6.2e-3)

    def curves(self, temperature: FloatArray, peak: FloatArray) -> Curves:
        """The curves of EN 1993-1-2 Figure 3.1. Steel recovers on cooling, so `peak` plays no part."""
        strength, proportional, modulus = self._reduced(temperature)
        proportional_strain = proportional / modulus
        span = YIELD_STRAIN - proportional_strain
        c = (strength - proportional) ** 2 / (span * modulus - 2 * (strength - proportional))
        a = np.sqrt(span * (span + c / modulus))
        b = np.sqrt(c * span * modulus + c**2)
        yield_strain, limiting, ultimate = (
            np.full_like(strength, strain) for strain in (YIELD_STRAIN, self.limiting_strain, self.ultimate_strain)
        )
        parameters = np.array(
            [modulus, proportional_strain, proportional - c, a, b, strength, yield_strain, limiting, ultimate]
        )
        return Curves(CurveShape.STEEL, parameters, strength, strength, yield_strain)

    def has_curve_at_every_temperature(self) -> bool:
        """The ellipse of Figure 3.1 does not exist if the strength is too high for the modulus."""
        strength, proportional, modulus = self._reduced(np.arange(ROOM_TEMPERATURE, HIGHEST_TEMPERATURE, 10))
        return bool(np.all(YIELD_STRAIN * modulus - proportional > 2 * (strength - proportional)))

    def _reduced(self, temperature: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        # Every factor is zero at 1200 C; just below it their ratios are still defined.
        t = np.minimum(temperature, HIGHEST_TEMPERATURE - 1e-6)
        return (
            self.yield_strength * tabulated(self.product, "ky", t),
            self.yield_strength * tabulated(self.product, "kp", t),
            self.modulus * tabulated(self.product, "kE", t),
        )
