"""A material as the stages see it."""

from collections.abc import Mapping
from dataclasses import dataclass

from firefibre.materials.stress_strain import StressStrainLaw
from firefibre.materials.thermal import ThermalLaw


@dataclass(frozen=True)
class Material:
    """`mechanical` is None if no strength was given, which is enough for heating."""

    thermal: ThermalLaw
    mechanical: StressStrainLaw | None = None


Materials = Mapping[str, Material]
