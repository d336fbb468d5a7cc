"""The heat balance of every node: d(energy)/dt = gain."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse

from firefibre.arrays import FloatArray
from firefibre.materials.thermal import ThermalLaw
from firefibre.meshes.mesh import FACES
from firefibre.thermal import kernels
from firefibre.thermal.assembly import Assembler
from firefibre.thermal.domain import Domain
from firefibre.thermal.fire import Fire
from firefibre.thermal.tables import property_table, remembers_peak


class HeatBalance:
    """Assembled once for a mesh. `evaluate` fills `energy`, `capacity` and `gain` from look-ups alone."""

    def __init__(self, domain: Domain, laws: Sequence[ThermalLaw], fire: Fire) -> None:
        self.size = len(domain.nodes)
        self._tables = np.array([property_table(law) for law in laws])
        self._remembers_peak = np.array([remembers_peak(law) for law in laws])
        assembler = Assembler(domain.nodes, domain.cells)
        self._assemble_interior(assembler, domain)
        self._assemble_surface(assembler, domain, laws, fire)
        self._lay_out_matrix()

        self.energy, self.capacity, self.gain = np.zeros((3, self.size))
        self._slot_state = np.zeros((len(self._areas), 4))
        self._edge_conductance = np.zeros(len(self._weights))
        self._patch_conductance = np.zeros(len(self._patches))

    def gas_temperatures(self, time: float) -> FloatArray:
        return np.array([exposure.gas_temperature(time) for exposure in self._exposures])

    def store(self, temperature: FloatArray, peak: FloatArray) -> None:
        """Fills `energy` and `capacity` only."""
        kernels.update_slots(
            temperature, peak, self._tables, self._remembers_peak, self._slots, self._areas,
            self._slot_state, self.energy, self.capacity,
        )  # fmt: skip

    def evaluate(self, temperature: FloatArray, peak: FloatArray, gas: FloatArray) -> None:
        self.store(temperature, peak)
        kernels.conduct(self._slot_state, self._edges, self._weights, self._edge_conductance, self.gain)
        kernels.exchange(temperature, gas, self._patches, self._coefficients, self._patch_conductance, self.gain)

    def iteration_matrix(self, rate: float) -> scipy.sparse.csc_matrix:
        """The upper triangle of d(rate * energy - gain)/dT at the last evaluation.

        Leaving out the change of conductivity keeps it symmetric, and does not alter the solution.
        """
        edges = self._edge_conductance
        entries = np.concatenate([rate * self.capacity, self._patch_conductance, edges, edges, -edges])
        self._matrix.data[:] = np.bincount(self._entry_positions, entries)
        return self._matrix

    def _assemble_interior(self, assembler: Assembler, domain: Domain) -> None:
        slots, areas, edges, weights = [], [], [], []
        slot_count = 0
        for material in np.flatnonzero(np.bincount(domain.cell_materials)):
            cells = np.flatnonzero(domain.cell_materials == material)
            lumped = assembler.lumped_areas(cells)
            nodes = np.flatnonzero(lumped)
            slot_of_node = slot_count + np.cumsum(lumped != 0) - 1
            slot_count += len(nodes)
            pairs, conductances = assembler.conductances(cells)
            slots.append(np.column_stack([nodes, np.full_like(nodes, material)]))
            areas.append(lumped[nodes])
            edges.append(np.vstack([slot_of_node[pairs], pairs]).T)
            weights.append(conductances)
        self._slots, self._areas = np.concatenate(slots).astype(np.uint32), np.concatenate(areas)
        self._edges = np.ascontiguousarray(np.concatenate(edges), dtype=np.uint32)
        self._weights = np.concatenate(weights)

    def _assemble_surface(self, assembler: Assembler, domain: Domain, laws: Sequence[ThermalLaw], fire: Fire) -> None:
        boundary = domain.boundary
        by_face = [fire.exposure(face) for face in FACES]
        self._exposures = [exposure for exposure in dict.fromkeys(by_face) if exposure]
        edge_materials = domain.cell_materials[boundary.cells]
        patches, coefficients = [np.zeros((0, 2), dtype=np.int64)], [np.zeros((0, 2))]
        for index, exposure in enumerate(self._exposures):
            exposed = np.array([each == exposure for each in by_face])[boundary.faces]
            for material in np.unique(edge_materials[exposed]).tolist():
                chosen = exposed & (edge_materials == material)
                lengths = assembler.lumped_lengths(boundary.cells[chosen], boundary.nodes[chosen])
                nodes = np.unique(boundary.nodes[chosen])
                patches.append(np.column_stack([nodes, np.full_like(nodes, index)]))
                coefficients.append(np.outer(lengths[nodes], [exposure.convection, laws[material].emissivity]))
        self._patches, self._coefficients = np.concatenate(patches), np.concatenate(coefficients)

    def _lay_out_matrix(self) -> None:
        """Finds where each entry of `iteration_matrix` adds into the compressed columns."""
        first, second = self._edges[:, 2:].T.astype(np.int64)
        diagonal = np.concatenate([np.arange(self.size), self._patches[:, 0], first, second])
        upper = np.maximum(first, second) * self.size + np.minimum(first, second)
        keys = np.sort(np.concatenate([np.arange(self.size) * (self.size + 1), upper]))
        keys = keys[np.diff(keys, prepend=-1) != 0]
        columns, rows = np.divmod(keys, self.size)
        starts = np.searchsorted(columns, np.arange(self.size + 1))
        self._entry_positions = np.concatenate([starts[diagonal + 1] - 1, np.searchsorted(keys, upper)])
        self._matrix = scipy.sparse.csc_matrix((np.ones(len(keys)), rows, starts), shape=(self.size, self.size))
