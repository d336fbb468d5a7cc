"""Buckling modes: their scale and their kind."""

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.mechanics.beams.assembly import Assembly
from firefibre.mechanics.beams.frame import Frame
from firefibre.mechanics.beams.interpolation import CURVATURE_V, CURVATURE_W, STRETCH, WARPING, WEIGHTS
from firefibre.mechanics.beams.states import shape_of
from firefibre.mechanics.solvers.search import signed_crest
from firefibre.mechanics.structure.results import Mode, ModeKind


def describe_mode(assembly: Assembly, factor: float, vector: FloatArray) -> Mode:
    frame = assembly.frame
    u = frame.spread(vector)
    u /= _largest_translation(frame, u)
    in_plane = 1.0 if frame.structure.plane else _in_plane_share(frame, assembly.first_order_strains(u).sections)
    shares: dict[ModeKind, float] = {"out_of_plane": 1 - in_plane, "in_plane": in_plane}
    return Mode(factor, "in_plane" if in_plane > 0.5 else "out_of_plane", shares, shape_of(frame, u), u)


def _largest_translation(frame: Frame, u: FloatArray) -> float:
    """Of any corner of any section's outline, with the sign of its largest component."""
    mesh = frame.mesh
    width, depth, aside, middle = frame.sections.outline.reshape(-1, 3, 4)[:, ::2].transpose(2, 0, 1)[..., None]
    y, z = aside + width / 2 * np.array([1, -1, 1, -1]), middle + depth / 2 * np.array([1, 1, -1, -1])
    corners = np.stack([y, z], axis=3) @ mesh.axes[mesh.member, None, 1:]
    ends = u[mesh.joint_dofs[mesh.joints]][:, :, None]
    crest = signed_crest((ends[..., :3] + np.cross(ends[..., 3:], corners)).reshape(-1, 3))
    inner = np.abs(u[mesh.dofs[:, 16:18]]).max(axis=1) @ mesh.lengths / len(mesh.lengths) / 32
    return float(np.copysign(max(abs(crest), inner), crest))


def _in_plane_share(frame: Frame, strains: FloatArray) -> float:
    """The share of the strain energy that is stretching and bending in the plane.

    That is the XZ plane if the frame lies in it, and otherwise the plane of each member's own web.
    """
    mesh, sections, moduli = frame.mesh, frame.sections, frame.sections.moduli
    weights = np.outer(mesh.lengths, WEIGHTS).ravel()
    is_flat = np.ptp(mesh.positions[:, 1]) < 1e-6 * mesh.lengths.max()
    upright = np.repeat(mesh.axes[mesh.member, 1, 1] ** 2, 3) if is_flat else 1.0
    # Twist bends every line but that of the shear centres, and bending stretches every one but that of the centroids.
    (y, z), (centre_y, centre_z) = sections.centroid.T, sections.shear_centre.T
    axial = moduli[:, STRETCH, STRETCH]
    stretch = np.einsum("pi,pi->p", moduli[:, STRETCH], strains) / axial
    about_y, about_z = (
        moduli[:, CURVATURE_W, CURVATURE_W] - axial * z**2,
        moduli[:, CURVATURE_V, CURVATURE_V] - axial * y**2,
    )
    in_plane = (
        axial * stretch**2
        + upright * about_y * (strains[:, CURVATURE_W] + centre_y * strains[:, WARPING]) ** 2
        + (1 - upright) * about_z * (strains[:, CURVATURE_V] - centre_z * strains[:, WARPING]) ** 2
    )
    whole = np.einsum("pi,pij,pj->p", strains, moduli, strains)
    return float(np.clip(weights @ in_plane / (weights @ whole or 1.0), 0, 1))
