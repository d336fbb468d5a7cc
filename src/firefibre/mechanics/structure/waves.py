"""The half wave at the crest of a buckled shape, whose length sets the size of an imperfection."""

from dataclasses import dataclass

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.mechanics.structure.members import SAME_PLACE
from firefibre.mechanics.structure.results import Shape, Stations
from firefibre.mechanics.structure.runs import UPRIGHT, direction_of, face_heights, whole_run
from firefibre.mechanics.structure.structure import Structure


@dataclass(frozen=True)
class Wave:
    """The crest of a buckled shape, and the `length` of the half wave that it tops."""

    member: int
    at: float
    length: float
    is_sideways: bool  # along the section's y, not its z
    is_sway: bool = False  # of a frame's columns, whose tops move


def highest_wave(structure: Structure, stations: Stations, shape: Shape) -> Wave:
    """Follows the face that moves furthest across its member down to a zero or a trough on each side.

    A wave that is still high at the end of its run, as in sway, is twice as long as its longer side.
    """
    axes = np.array([structure.axes(index) for index in range(len(structure.members))])[stations.member]
    arms = face_heights(structure, stations)[..., None] * axes[:, None, 2]
    moved = shape.translation[:, None] + np.cross(shape.rotation[:, None], arms)
    across = np.einsum("sfx,sax->sfa", moved, axes[:, 1:])
    crest, face = np.unravel_index(np.argmax(np.linalg.norm(across, axis=2)), across.shape[:2])
    member, direction = int(stations.member[crest]), across[crest, face] @ axes[crest, 1:]

    run, order, places, start = whole_run(structure, member), [], [], 0.0
    for index, forwards in run:
        here, length = (
            np.flatnonzero(stations.member == index)[:: 1 if forwards else -1],
            structure.members[index].length,
        )
        order.append(here)
        places.append(start + (stations.at[here] if forwards else length - stations.at[here]))
        start += length
    along, at = np.concatenate(order), np.concatenate(places)
    directions = np.array([direction_of(structure, each) for each in run])
    carried = _carried(np.array([direction, axes[crest, 2]]), directions, run.index((member, True)))
    middles = np.array([(each[0] + each[-1]) / 2 for each in places])
    outwards, upwards = (
        np.column_stack([np.interp(at, middles, x) for x in each.T]) for each in carried.swapaxes(0, 1)
    )
    faces = np.where(np.sum(axes[along, 2] * upwards, axis=1) >= 0, face, 1 - face)
    top = int(np.flatnonzero(along == crest)[0])
    signal = np.sum(moved[along, faces] * outwards, axis=1)
    sides = [_reach(np.abs(at[part] - at[top]), signal[part]) for part in (slice(top, None), slice(top, None, -1))]
    reaches = [reach for reach, _ in sides]
    is_open = any(each for _, each in sides)
    length = 2 * max(reaches) if is_open else sum(reaches)
    is_sway = is_open and abs(axes[crest, 0, 2]) > UPRIGHT and len(structure.members) > len(order)
    if not is_sway:
        places_in_wave = np.linspace(at[top] - reaches[1], at[top] + reaches[0], 49)
        length *= _without_tail(places_in_wave, np.interp(places_in_wave, at, signal / signal[top]), length)
    sideways, up = np.abs(across[crest, face])
    return Wave(member, float(stations.at[crest]), length, bool(sideways > up), bool(is_sway))


def _without_tail(at: FloatArray, wave: FloatArray, length: float) -> float:
    """The share of a lopsided wave that counts: the length of a sine wave that is as high, and as steep.

    The usual shapes, down to the 0.78 of a propped cantilever, count whole.
    """
    share = np.pi / np.abs(np.diff(wave) / np.diff(at)).max() / length
    return float(np.interp(share, (0, 0.6, 0.75), (0, 0.6, 1)))


def _carried(vectors: FloatArray, directions: FloatArray, start: int) -> FloatArray:
    """[piece, vector, XYZ]: `vectors` that are square to a run's piece `start`, turned with it from piece to piece."""
    carried = np.tile(vectors, (len(directions), 1, 1))
    for piece in (*range(start + 1, len(directions)), *range(start - 1, -1, -1)):
        last = piece - np.sign(piece - start)
        halfway = (directions[piece] + directions[last]) / (1 + directions[piece] @ directions[last])
        carried[piece] = carried[last] - np.outer(carried[last] @ directions[piece], halfway)
    return carried


def _reach(distance: FloatArray, signal: FloatArray) -> tuple[float, bool]:
    """How far the signal falls from its first value, and whether it ends while still high."""
    share = signal / signal[0]
    rises = (np.diff(share) > 1e-3) & (np.diff(distance) > SAME_PLACE)  # a face may jump at a joint
    ends = np.flatnonzero((share[1:] <= 0) | (rises & (share[:-1] < 0.5)))
    if not len(ends):
        return float(distance[-1]), bool(share[-1] > 0.5)
    last = ends[0]
    beyond = share[last] / (share[last] - share[last + 1]) if share[last + 1] <= 0 else 0.0
    return float(distance[last] + beyond * (distance[last + 1] - distance[last])), False
