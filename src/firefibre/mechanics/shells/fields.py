"""An imperfection and a heating, which are given along members, at the nodes and Gauss points of a mesh."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.mechanics.shells.meshing import Meshed
from firefibre.mechanics.shells.plates import fibre_weights
from firefibre.mechanics.structure.model import Heating, Imperfection, at_times


def offsets_of(meshed: Meshed, imperfection: Imperfection) -> FloatArray:
    """[node, XYZ]"""
    nodes, structure = meshed.layout.nodes, meshed.structure
    offsets = replace(imperfection, sway=(0.0, 0.0)).sway_and_bows(structure, nodes.member, nodes.at)
    lowest = min(node.position[2] for node in structure.nodes)
    offsets += np.outer(nodes.points[:, 2] - lowest, (*imperfection.sway, 0.0))
    for mode, amplitude in imperfection.modes:
        offsets += amplitude * mode.vector.reshape(-1, 6)[:, :3]
    return offsets


def gauss_temperatures(meshed: Meshed, heating: Heating) -> Callable[[float], FloatArray]:
    """At a time, the temperatures [element, Gauss point]."""
    fields = []
    for strip in meshed.layout.strips:
        unheated = np.full((2, len(heating.times), 1), meshed.structure.members[strip.member].temperature)
        fibres = heating.temperatures.get((strip.member, strip.segment_index), unheated)
        fields.append((fibres, np.ones((1, 1, 1)) if fibres.shape[-1] == 1 else fibre_weights(strip)))

    def at_time(time: float) -> FloatArray:
        found = []
        for (fibres, weights), plates in zip(fields, meshed.plates, strict=True):
            first, last = (weights @ end for end in at_times(heating.times, fibres, time))
            found.append((first + plates.share * (last - first)).ravel())
        return np.concatenate(found)[meshed.source]

    return at_time
