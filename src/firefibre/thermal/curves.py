"""Gas temperature against time."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

HOUR = 3600.0


class FireCurve(ABC):
    """The gas's rise above the ambient temperature."""

    label: ClassVar[str]
    convection: ClassVar[float]  # W/m2K, EN 1991-1-2 3.2 and 3.3

    @abstractmethod
    def rise(self, time: float) -> float: ...

    def kinks(self) -> tuple[float, ...]:
        """Times at which the slope jumps."""
        return ()

    def cooling_start(self) -> float:
        return math.inf

    def warnings(self) -> list[str]:
        return []


@dataclass(frozen=True)
class StandardCurve(FireCurve):
    """ISO 834, as in EN 1991-1-2 (3.4)."""

    label = "ISO 834"
    convection = 25.0

    def rise(self, time: float) -> float:
        return 345 * math.log10(8 * time / 60 + 1)


@dataclass(frozen=True)
class ParametricCurve(FireCurve):
    """EN 1991-1-2 Annex A."""

    opening_factor: float  # O, m^0.5
    fire_load: float  # q_t,d, J per m2 of the whole enclosure
    thermal_inertia: float  # b, J/(m2 s^0.5 K)
    limiting_time: float  # t_lim

    label = "parametric fire"
    convection = 35.0

    @property
    def is_fuel_controlled(self) -> bool:
        return self._ventilation_time <= self.limiting_time * (1 + 1e-12)

    def rise(self, time: float) -> float:
        peak_time = self.cooling_start()
        if time <= peak_time:
            return self._heating(time)
        return max(0.0, self._heating(peak_time) - self._cooling_rate * (time - peak_time))

    def cooling_start(self) -> float:
        return max(self._ventilation_time, self.limiting_time)

    def kinks(self) -> tuple[float, ...]:
        peak_time = self.cooling_start()
        return peak_time, peak_time + self._heating(peak_time) / self._cooling_rate

    def warnings(self) -> list[str]:
        ranges = [
            ("opening factor", self.opening_factor, 0.02, 0.2),
            ("fire load in MJ/m2", self.fire_load / 1e6, 50, 1000),
            ("thermal inertia", self.thermal_inertia, 100, 2200),
        ]
        return [
            f"The {name}, {value:g}, is outside the range of EN 1991-1-2 Annex A ({low:g} to {high:g})."
            for name, value, low, high in ranges
            if not low <= value <= high
        ]

    @cached_property
    def heating_factor(self) -> float:
        """Gamma, or k Gamma_lim when the fuel controls, (A.8) to (A.10)."""
        if not self.is_fuel_controlled:
            return self._gamma(self.opening_factor)
        opening, load, inertia = self.opening_factor, self.fire_load / 1e6, self.thermal_inertia
        k = 1.0
        if opening > 0.04 and load < 75 and inertia < 1160:
            k += (opening - 0.04) / 0.04 * (load - 75) / 75 * (1160 - inertia) / 1160
        return k * self._gamma(0.1e-3 * load / (self.limiting_time / HOUR))

    @property
    def _ventilation_time(self) -> float:
        return 0.2e-3 * self.fire_load / 1e6 / self.opening_factor * HOUR

    @cached_property
    def _cooling_rate(self) -> float:
        """K/s, (A.11). It follows Gamma and the ventilation time even when the fuel controls."""
        gamma = self._gamma(self.opening_factor)
        scaled_duration = gamma * self._ventilation_time / HOUR
        return min(max(250 * (3 - scaled_duration), 250), 625) * gamma / HOUR

    def _gamma(self, opening_factor: float) -> float:
        return (opening_factor / self.thermal_inertia / (0.04 / 1160)) ** 2

    def _heating(self, time: float) -> float:
        """(A.1)."""
        t = self.heating_factor * time / HOUR
        return 1325 * (1 - 0.324 * math.exp(-0.2 * t) - 0.204 * math.exp(-1.7 * t) - 0.472 * math.exp(-19 * t))
