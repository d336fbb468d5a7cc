"""The stress-free shape of an imperfect frame."""

from dataclasses import dataclass

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.mechanics.beams.frame import Frame
from firefibre.mechanics.solvers.rotation_kernels import rotation_matrices
from firefibre.mechanics.structure.model import PERFECT, Imperfection

_INSIDE = 1e-4  # of an element, over which the slope of a bow is taken


@dataclass(frozen=True, eq=False)
class UnloadedShape:
    """Each element end has axes of its own, so a bow may leave a joint at an angle."""

    chords: FloatArray  # [element, XYZ]
    triads: FloatArray  # [element, end, axis, XYZ]
    inner: FloatArray  # [unknown]: the initial rates of twist and inner unknowns
    levers: FloatArray  # those of `Loads`
    arms: FloatArray  # those of the pulling springs


def unloaded_shape(frame: Frame, imperfection: Imperfection) -> UnloadedShape:
    mesh, springs = frame.mesh, frame.supports.pulling
    moved = np.zeros(mesh.size)
    for mode, amplitude in imperfection.modes:
        moved += amplitude * mode.vector
    axes, lengths = mesh.axes[mesh.member], mesh.lengths
    if imperfection is PERFECT:
        triads = np.repeat(axes[:, None], 2, axis=1)
        return UnloadedShape(lengths[:, None] * axes[:, 0], triads, moved, frame.loads.levers, springs.arm)
    ends = moved[mesh.joint_dofs[mesh.joints]]
    if imperfection.bows or any(imperfection.sway):
        at = mesh.at[:, :1] + np.outer(lengths, (0, _INSIDE, 1 - _INSIDE, 1))
        bent = imperfection.sway_and_bows(frame.structure, np.repeat(mesh.member, 4), at.ravel()).reshape(-1, 4, 3)
        ends[:, :, :3] += bent[:, ::3]
        ends[:, :, 3:] += np.cross(axes[:, :1], bent[:, 1::2] - bent[:, ::2]) / (_INSIDE * lengths[:, None, None])
    chords = lengths[:, None] * axes[:, 0] + ends[:, 1, :3] - ends[:, 0, :3]
    triads = axes[:, None] @ rotation_matrices(ends[:, :, 3:]).swapaxes(2, 3)
    turned = rotation_matrices(moved[mesh.joint_dofs[:, 3:]])
    moved[mesh.joint_dofs] = 0.0
    arms = np.einsum("sij,sj->si", turned[springs.joint], springs.arm)
    return UnloadedShape(chords, np.ascontiguousarray(triads), moved, turned @ frame.loads.levers, arms)
