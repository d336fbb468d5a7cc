"""How fine a mesh the heating needs."""

import math
from collections.abc import Iterable

import numpy as np

from firefibre.materials.thermal import ThermalLaw
from firefibre.thermal.fire import Fire

# Under a ramp, linear elements of size h err in proportion to rate * h^2 / diffusivity. Holding that
# group to this many kelvin keeps them within 3 K or 1 %, as validation/default_accuracy.py checks.
ALLOWED_LAG = 400.0


def mesh_size_for_heating(laws: Iterable[ThermalLaw], fire: Fire, times: Iterable[float]) -> float:
    """Resolves the layer that the gas has heated or cooled by each of `times`."""
    temperatures = np.arange(20.0, 1001.0, 10.0)
    diffusivity = min(
        np.min(law.conductivity(temperatures) / law.density(temperatures) / law.specific_heat(temperatures))
        for law in laws
    )
    rates = [
        abs(fire.gas_temperature(time) - fire.gas_temperature(start)) / (time - start)
        for time in times
        for start in (0.0, *fire.curve.kinks())
        if start < time
    ]
    return math.sqrt(diffusivity * ALLOWED_LAG / max(rates)) if any(rates) else math.inf
