"""The response of every section, from its fibres' laws, temperatures and histories."""

from functools import cached_property

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.materials.steel import Steel
from firefibre.materials.stress_strain import CurveShape, StressStrainLaw
from firefibre.mechanics.beams.fibre_kernels import add_concrete, add_steel
from firefibre.mechanics.beams.frame import Frame
from firefibre.mechanics.beams.sections import Block, elastic_moduli, in_layers, sum_moduli
from firefibre.mechanics.structure.model import Heating, at_times
from firefibre.mechanics.structure.sections import ELASTIC_PLASTIC_UP_TO, initial_modulus


class SectionStates:
    """With `elastic`, every law is left out."""

    def __init__(self, frame: Frame, heating: Heating | None, strain_limit: float, *, elastic: bool) -> None:
        sections = frame.sections
        self._rows = 2 if frame.mesh.is_upright else 6
        self._states: list[_BlockState] = []
        self._elastic: FloatArray | None = sections.moduli
        if not elastic:
            self._elastic = None
            for block in sections.blocks:
                temperature = frame.structure.members[block.member].temperature
                if (law := block.solid.law) is not None:
                    given = heating.temperatures.get((block.member, block.segment)) if heating else None
                    if frame.mesh.is_upright and (given is None or given.shape[2] == 1):
                        block = in_layers(block)
                    self._states.append(_BlockState(block, law, temperature, heating, strain_limit))
                    continue
                if self._elastic is None:
                    self._elastic = np.zeros_like(sections.moduli)
                self._elastic[block.points] += elastic_moduli(block, temperature)
        self._count = len(sections.area)

    def respond(self, strains: FloatArray, time: float) -> tuple[FloatArray, FloatArray]:
        """The stress resultants [section, 6] and their tangents, one step on from the committed history."""
        if self._elastic is None:
            stresses, moduli = np.zeros((self._count, 6)), np.zeros((self._count, 6, 6))
        else:
            stresses, moduli = np.einsum("pij,pj->pi", self._elastic, strains), self._elastic.copy()
        for state in self._states:
            state.add(self._rows, time, strains, stresses, moduli)
        return stresses, moduli

    def commit(self) -> None:
        for state in self._states:
            state.history[:] = state.updated

    def strain_used(self) -> FloatArray:
        """The share of its limit that each section's steel used in the latest response."""
        used = np.zeros(self._count)
        for state in self._states:
            here = used[state.block.points]
            np.maximum(here, state.damage[:, 0] / state.strain_limit, out=here)
        return used

    def yielded_area(self) -> FloatArray:
        area = np.zeros(self._count)
        for state in self._states:
            area[state.block.points] += state.damage[:, 1]
        return area


class _BlockState:
    def __init__(
        self, block: Block, law: StressStrainLaw, temperature: float, heating: Heating | None, strain_limit: float
    ) -> None:
        self.block, self._law = block, law
        self.strain_limit = min(strain_limit, law.limiting_strain) if isinstance(law, Steel) else strain_limit
        self.history = np.zeros((len(block.shares), 3, len(block.chosen) * isinstance(law, Steel)))
        if isinstance(law, Steel):
            self.history[:, 0] = -block.residual_strain
        self.updated, self.damage = self.history.copy(), np.zeros((len(block.shares), 2))
        self._times, self._temperatures = np.zeros(1), np.full((1, 1, 1), temperature)
        self._hardening = block.solid.hardening * (temperature <= ELASTIC_PLASTIC_UP_TO)
        if heating and (given := heating.temperatures.get((block.member, block.segment))) is not None:
            given = given[:1] if np.array_equal(given[0], given[-1]) else given
            self._times, self._temperatures = heating.times, given[..., block.chosen] if given.shape[2] > 1 else given
            self._hardening = 0.0
        self._peaks = np.maximum.accumulate(self._temperatures, axis=1)
        self._heat(0.0)

    def add(self, rows: int, time: float, strains: FloatArray, stresses: FloatArray, moduli: FloatArray) -> None:
        if time != self._time and len(self._times) > 1:
            self._heat(time)
        block, sums = self.block, (strains, stresses, moduli)
        fibres = block.fibres, self._parameters, self._expansion, self._elastic
        if self._shape == CurveShape.STEEL:
            law = self._hardening, block.solid.plateau, self.history, self.updated
            add_steel(block.points.start, rows, *fibres, *law, *sums, self.damage)
        else:
            is_sargin = self._shape == CurveShape.SARGIN
            add_concrete(block.points.start, len(block.shares), rows, is_sargin, *fibres, *sums)

    @cached_property
    def _at_start(self) -> FloatArray:
        return self._law.thermal_strain(self._along(self._temperatures[:, 0]))

    def _along(self, ends: FloatArray) -> FloatArray:
        """From [end, fibre] to [section, fibre]."""
        return ends if len(ends) == 1 else ends[0] + np.outer(self.block.shares, ends[1] - ends[0])

    def _heat(self, time: float) -> None:
        now, before = at_times(self._times, self._temperatures, time), np.searchsorted(self._times, time, "right") - 1
        now, peak = self._along(now), self._along(np.maximum(now, self._peaks[:, before]))
        curves = self._law.curves(now.ravel(), peak.ravel())

        def each_fibre(values: FloatArray) -> FloatArray:
            return np.repeat(values, len(self.block.chosen) // now.shape[1], axis=-1)

        self._time, self._shape = time, curves.shape
        self._parameters = each_fibre(curves.parameters.reshape(-1, *now.shape).swapaxes(0, 1))
        self._elastic = sum_moduli(self.block.fibres, initial_modulus(curves).reshape(now.shape))
        self._expansion = each_fibre(self._law.thermal_strain(now) - self._at_start if time else 0 * now)
