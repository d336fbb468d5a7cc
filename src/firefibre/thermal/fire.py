"""A fire, and what each face of a section sees of it."""

from dataclasses import dataclass

from firefibre.meshes.mesh import FACES
from firefibre.thermal.curves import FireCurve

UNHEATED_CONVECTION = 4.0  # W/m2K, with radiation counted separately: EN 1991-1-2 3.1(5)


@dataclass(frozen=True)
class Exposure:
    """Gas that heats or cools a face by convection and radiation. With no curve it is still air."""

    curve: FireCurve | None
    ambient: float
    convection: float

    def gas_temperature(self, time: float) -> float:
        return self.ambient + (self.curve.rise(time) if self.curve else 0.0)


@dataclass(frozen=True)
class Fire:
    """`duration` is in seconds. The section starts at `ambient`, from which the curve rises."""

    curve: FireCurve
    duration: float
    faces: tuple[str, ...] = FACES
    insulated_faces: tuple[str, ...] = ()
    ambient: float = 20.0
    convection: float | None = None  # None takes the curve's own

    @property
    def cools(self) -> bool:
        return self.curve.cooling_start() < self.duration

    def gas_temperature(self, time: float) -> float:
        return self.ambient + self.curve.rise(time)

    def exposure(self, face: str) -> Exposure | None:
        """None for an insulated face."""
        if face in self.insulated_faces:
            return None
        if face not in self.faces:
            return Exposure(None, self.ambient, UNHEATED_CONVECTION)
        return Exposure(self.curve, self.ambient, self.curve.convection if self.convection is None else self.convection)
