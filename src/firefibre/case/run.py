"""Runs the stages that a case asks for."""

import importlib
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from firefibre.case.case import Case
from firefibre.case.cautions import column_warnings, heating_warnings
from firefibre.case.column import ColumnResult, check_column
from firefibre.errors import InputError
from firefibre.meshes.mesh import Mesh
from firefibre.meshes.mesher import mesh_section
from firefibre.thermal.heating import load_solver, solve_heating
from firefibre.thermal.history import TemperatureHistory


@dataclass(frozen=True, eq=False)
class CaseResult:
    """`history` is None with no fire, and `column` with no load."""

    case: Case
    mesh: Mesh
    history: TemperatureHistory | None
    column: ColumnResult | None
    seconds: dict[str, float]  # wall time by stage
    warnings: tuple[str, ...]


def run_case(case: Case, *, progress: Callable[[str], object] = lambda _: None) -> CaseResult:
    """Meshes, heats and checks. `progress` is told in words when each stage starts."""
    if not case.fire and not case.load:
        raise InputError(f"{case.source}: has nothing to run. Add [fire], [column] or both")
    seconds = dict.fromkeys(("setup", "mesh", "thermal", "mechanics"), 0.0)

    @contextmanager
    def stage(name: str, activity: str) -> Iterator[None]:
        progress(activity)
        start = time.perf_counter()
        yield
        seconds[name] = time.perf_counter() - start

    with stage("setup", "Loading the solvers (the first run compiles them)"):
        if case.fire:
            load_solver()
        if case.load:
            importlib.import_module("firefibre.mechanics.section.kernels")
    with stage("mesh", "Meshing"):
        mesh = mesh_section(case.section)

    history, column, warnings = None, None, list(case.warnings)
    if case.fire:
        with stage("thermal", f"Heating {len(mesh.nodes):,} nodes"):
            history = solve_heating(
                mesh,
                case.materials,
                case.fire,
                minutes=case.output_minutes,
                probes=case.probes,
                every_step=case.fire.cools and case.load is not None,
                settings=case.heat_settings,
            )
        warnings += heating_warnings(case.materials, history)
    if case.load:
        with stage("mechanics", "Checking the column"):
            column = check_column(mesh, case.materials, case.load, case.fire, history)
        warnings += column_warnings(column, case.load, case.fire)
    return CaseResult(case, mesh, history, column, seconds, tuple(warnings))
