"""Concrete's strength, strains and expansion against temperature. The curve is in `stress_kernels`."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.materials.reduction import ROOM_TEMPERATURE, tabulated
from firefibre.materials.stress_strain import Curves, CurveShape


@dataclass(frozen=True)
class Concrete:
    """Normal-weight concrete with no tensile strength, EN 1992-1-2 3.2.2. `strength` is fck in Pa."""

    strength: float
    aggregate: Literal["siliceous", "calcareous"] = "siliceous"

    def thermal_strain(self, temperature: FloatArray) -> FloatArray:
        """Free elongation from 20 C, EN 1992-1-2 3.3.1."""
        t = temperature
        if self.aggregate == "siliceous":
            return np.where(t <= 700, -1.8e-4 + 9e-6 * t + 2.3e-11 * t**3, 14e-3)
        return np.where(t <= 805, -1.2e-4 + 6e-6 * t + 1.4e-11 * t**3, 12e-3)

    def curves(self, temperature: FloatArray, peak: FloatArray) -> Curves:
        """The curves at `temperature` after heating to `peak`, EN 1992-1-2 Table 3.1.

        On cooling, the peak strain and the falling slope stay as they were (EN 1994-1-2 Annex C).
        """
        retained = self._retained_on_cooling(temperature, peak)
        strength = self.strength * self._strength_factor(peak) * retained
        peak_strain = tabulated("concrete", "eps_c1", peak)
        ultimate_strain = peak_strain + (tabulated("concrete", "eps_cu1", peak) - peak_strain) * retained
        parameters = np.array([strength, peak_strain, ultimate_strain])
        return Curves(CurveShape.CONCRETE, parameters, strength, np.zeros_like(strength), peak_strain)

    def _strength_factor(self, temperature: FloatArray) -> FloatArray:
        return tabulated("concrete", f"kc_{self.aggregate}", temperature)

    def _retained_on_cooling(self, temperature: FloatArray, peak: FloatArray) -> FloatArray:
        """Strength over that at the peak: it falls linearly to the residual one at 20 C.

        The residual factor is 0.9 kc from 300 C up, 1 up to 100 C, and linear between.
        """
        at_300 = 0.9 * self._strength_factor(np.array([300.0]))[0]
        below_300 = np.interp(peak, [100, 300], [1, at_300]) / self._strength_factor(np.minimum(peak, 300))
        cooled = (peak - temperature) / np.maximum(peak - ROOM_TEMPERATURE, 1.0)
        return 1 - (1 - below_300) * np.clip(cooled, 0, 1)
