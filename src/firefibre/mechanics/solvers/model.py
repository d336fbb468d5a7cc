"""The nonlinear analyses of a `structure.model.Model`, which are the same in beams and in shells."""

import math
from abc import ABC, abstractmethod

from firefibre.errors import SolverError
from firefibre.mechanics.solvers.stages import Course, follow_path
from firefibre.mechanics.structure.model import PERFECT, Heating, Imperfection, Limits, StepReport
from firefibre.mechanics.structure.results import Path, State, Stop


class NonlinearModel(ABC):
    @abstractmethod
    def is_below_buckling(self, factor: float) -> bool:
        """Whether `factor` is below the first of linear buckling."""

    @abstractmethod
    def course(self, imperfection: Imperfection, limits: Limits, heating: Heating | None, *, elastic: bool) -> Course:
        """An `elastic` one leaves out every law, and ends at `limits.factor`."""

    def second_order(self, factor: float = 1.0, imperfection: Imperfection = PERFECT) -> State | None:
        if not self.is_below_buckling(factor):
            return None
        limits = Limits(strain=math.inf, factor=factor, drop=1e-3)
        path = follow_path(self.course(imperfection, limits, None, elastic=True), limits, None, None)
        if path.stop is Stop.NO_CONVERGENCE:  # which says nothing of stability
            raise SolverError(f"the second-order analysis did not converge: {path.detail}")
        return path.last if path.stop is Stop.SURVIVED and not path.warnings else None

    def gmnia(
        self,
        imperfection: Imperfection,
        limits: Limits,
        heating: Heating | None = None,
        report: StepReport | None = None,
    ) -> Path:
        return follow_path(self.course(imperfection, limits, heating, elastic=False), limits, heating, report)
