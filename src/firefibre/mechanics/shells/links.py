"""Forces and tangents of links. A link is linear in axes that turn with its master, so it resists no rigid motion."""

from collections.abc import Sequence

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.mechanics.shells.mesh import Link
from firefibre.mechanics.shells.pattern import Pattern


class LinkBatch:
    """Links with the same number of nodes. Their unknowns are the nodes' translations, then the master's six."""

    def __init__(self, links: Sequence[Link], points: FloatArray, pattern: Pattern) -> None:
        self._masters, self._nodes = np.array([link.master for link in links]), np.array([link.nodes for link in links])
        self._stiffness = np.array([link.stiffness for link in links])
        self._arms = points[self._nodes] - points[self._masters, None]
        translations = (6 * self._nodes[..., None] + np.arange(3)).reshape(len(links), -1)
        self._unknowns = np.hstack([translations, 6 * self._masters[:, None] + np.arange(6)])
        self._places = pattern.places(self._unknowns[:, :, None], self._unknowns[:, None, :]).ravel()

    def add(
        self,
        motion: FloatArray,
        turns: FloatArray,
        is_geometric: bool,
        forces: FloatArray,
        levers: FloatArray,
        values: FloatArray,
    ) -> None:
        """As `element_kernels.add_elements`, but the forces are added to the nodes'."""
        links, count = self._nodes.shape
        slopes, change = turns[self._masters, :3], turns[self._masters, 3]
        moved = (motion[self._nodes, :3] - motion[self._masters, None, :3]) * (not is_geometric)
        arms, back = self._arms + moved, (np.eye(3) + change).mT
        jacobian = np.zeros((links, count, 3, count + 2, 3))
        jacobian[:, np.arange(count), :, np.arange(count)] = back
        jacobian[:, :, :, count] = -back[:, None]
        jacobian[:, :, :, count + 1] = (arms[:, None] @ slopes).transpose(0, 2, 3, 1)
        jacobian = jacobian.reshape(links, 3 * count, -1)
        if is_geometric:
            strain = jacobian @ motion.ravel()[self._unknowns, None]
            matrix = np.zeros((links, 3 * count + 6, 3 * count + 6))
        else:
            strain = (arms @ change + moved).reshape(links, -1, 1)
            matrix = jacobian.mT @ (self._stiffness @ jacobian)
        stress = self._stiffness @ strain
        np.add.at(forces, self._unknowns, (jacobian.mT @ stress)[..., 0])
        stress = stress.reshape(links, count, 3)
        np.add.at(levers, self._masters, stress.mT @ arms)
        pulls = np.concatenate([stress, -stress.sum(axis=1, keepdims=True)], axis=1)
        coupling = (pulls[:, None] @ slopes.mT).reshape(links, 3, -1)
        matrix[:, -3:, :-3] += coupling
        matrix[:, :-3, -3:] += coupling.mT
        np.add.at(values, self._places, matrix.ravel())


def link_batches(links: Sequence[Link], points: FloatArray, pattern: Pattern) -> list[LinkBatch]:
    sizes = sorted({len(link.nodes) for link in links})
    return [LinkBatch([link for link in links if len(link.nodes) == size], points, pattern) for size in sizes]
