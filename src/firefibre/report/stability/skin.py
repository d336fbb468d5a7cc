"""A structure as quadrilaterals, for drawings and for ParaView: a shell model's own, or a beam model's sections."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from firefibre.arrays import FloatArray, IntArray
from firefibre.mechanics.structure.members import SAME_PLACE
from firefibre.mechanics.structure.plates import plates
from firefibre.mechanics.structure.results import Shape, State, Stations, Surface
from firefibre.mechanics.structure.sections import CrossSection, ISection
from firefibre.mechanics.structure.structure import Structure


@dataclass(frozen=True, eq=False)
class Skin:
    """For beams, each point rides on a `station`'s section, at its `arm` from the member's axis."""

    points: FloatArray
    quads: IntArray
    station: IntArray | None = None
    arm: FloatArray | None = None

    def moved(self, shape: Shape, is_small: bool = False) -> FloatArray:
        """The translations of the points. A mode's rotations are small, whatever their size."""
        if shape.points is not None:
            return shape.points
        assert self.station is not None and self.arm is not None
        rotation = shape.rotation[self.station]
        if is_small:
            return shape.translation[self.station] + np.cross(rotation, self.arm)
        from firefibre.mechanics.solvers.rotation_kernels import rotation_matrices

        return shape.translation[self.station] + (rotation_matrices(rotation) @ self.arm[..., None])[..., 0] - self.arm

    def yielding(self, state: State) -> tuple[str, FloatArray]:
        """The name of its measure, and each quadrilateral's value."""
        if self.station is not None:
            return "yielded_share", state.yielded[self.station[self.quads]].mean(axis=1)
        return "plastic_strain", np.zeros(len(self.quads)) if state.plastic_strain is None else state.plastic_strain


def skin_of(structure: Structure, stations: Stations, surface: Surface | None = None) -> Skin:
    if surface:
        return Skin(surface.points, surface.quads)
    owners, arms, points, quads, count = [], [], [], [], 0
    for index, member in enumerate(structure.members):
        across = structure.axes(index)[1:]
        for segment in member.segments:
            near = (
                np.abs(stations.at - (segment.start + segment.end) / 2) < (segment.end - segment.start) / 2 + SAME_PLACE
            )
            here = np.flatnonzero((stations.member == index) & near)
            ends = np.array([_lines(segment.first), _lines(segment.last)])
            ends[..., 0] += segment.aside
            ends[..., 1] += np.reshape(segment.offsets, (2, 1, 1))
            share = (stations.at[here] - segment.start) / (segment.end - segment.start)
            arm = (ends[0] + np.multiply.outer(share, ends[1] - ends[0])).reshape(len(here), -1, 2) @ across
            numbers = count + np.arange(arm.size // 3).reshape(len(here), -1, 2)
            strips = np.concatenate([numbers[:-1], numbers[1:, :, ::-1]], axis=2)
            quads.append(strips[np.diff(stations.at[here]) > SAME_PLACE].reshape(-1, 4))
            owners.append(np.repeat(here, arm.shape[1]))
            arms.append(arm.reshape(-1, 3))
            points.append((structure.position(index, stations.at[here])[:, None] + arm).reshape(-1, 3))
            count += numbers.size
    return Skin(np.vstack(points), np.vstack(quads), np.concatenate(owners), np.vstack(arms))


def even_stations(structure: Structure) -> Stations:
    """For a structure that has not been meshed."""
    places = [
        np.union1d(structure.breaks(index), np.linspace(0, each.length, 13))
        for index, each in enumerate(structure.members)
    ]
    return Stations(np.repeat(np.arange(len(places)), [len(each) for each in places]), np.concatenate(places))


def _lines(section: CrossSection) -> FloatArray:
    """[line, end, yz]: the mid-lines of an I-section's plates, or the sides of any other's bounding box."""
    if not isinstance(section, ISection):
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (section.width / 2, section.depth / 2)
        return np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    flanges = plates(section)[::2]
    outstands = [[(0, each.middle), (side * each.width / 2, each.middle)] for each in flanges for side in (-1, 1)]
    webs = [[(0, upper.middle), (0, lower.middle)] for upper, lower in pairwise(flanges)]
    return np.array(outstands + webs)
