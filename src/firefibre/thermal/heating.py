"""The heating stage: from a mesh and a fire to temperatures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from firefibre.errors import InputError, SetupError
from firefibre.materials.material import Materials
from firefibre.meshes.mesh import Mesh
from firefibre.meshes.probes import interpolation_weights
from firefibre.meshes.section import Point
from firefibre.thermal.domain import solution_domain
from firefibre.thermal.fire import Fire
from firefibre.thermal.history import SAME_TIME, TemperatureHistory


@dataclass(frozen=True)
class HeatSettings:
    step_tolerance: float = 1.0  # K, at any node in one step
    iteration_tolerance: float | None = None  # K; None takes a fifth of the step's
    max_step: float = math.inf  # seconds
    use_symmetry: bool = True


def load_solver() -> None:
    """Imports DOLFINx and loads the compiled code, compiling it on an installation's first run."""
    try:
        from firefibre.thermal import forms, stepping  # noqa: F401
    except ImportError as error:
        raise SetupError(f"the heat solver does not load ({error}). See docs/install.md.") from error
    forms.compiled_forms()


def solve_heating(
    mesh: Mesh,
    materials: Materials,
    fire: Fire,
    *,
    minutes: Sequence[float] = (),
    probes: Sequence[Point] = (),
    every_step: bool = False,
    settings: HeatSettings | None = None,
) -> TemperatureHistory:
    """Solves dH/dt = div(k grad T) for the fire's duration.

    Fields are stored at `minutes` and at the end, or at `every_step`. `probes` are [y, z] in metres.
    """
    settings = settings or HeatSettings()
    stored_times = _stored_times(fire, minutes)
    probe_nodes, probe_weights = interpolation_weights(mesh, probes)
    load_solver()
    from firefibre.thermal.balance import HeatBalance
    from firefibre.thermal.implicit import ImplicitSolver
    from firefibre.thermal.stepping import march

    domain = solution_domain(mesh, fire, settings.use_symmetry)
    balance = HeatBalance(domain, [materials[name].thermal for name in mesh.material_names], fire)
    solver = ImplicitSolver(balance, settings.iteration_tolerance or settings.step_tolerance / 5)
    initial = np.full(balance.size, float(fire.ambient))
    probe_unknowns = domain.unknown_of_node[probe_nodes]

    stored, step_times, probe_values = [], [], []
    stops = _with_kinks(stored_times, fire)
    for level in march(balance, solver, initial, stops, settings.step_tolerance, settings.max_step):
        step_times.append(level.time)
        probe_values.append(level.temperature[probe_unknowns])
        if every_step or level.time in stored_times:
            stored.append(level)

    return TemperatureHistory(
        times=np.array([level.time for level in stored]),
        temperatures=np.array([level.temperature[domain.unknown_of_node] for level in stored]),
        peaks=np.array([level.peak[domain.unknown_of_node] for level in stored]),
        step_times=np.array(step_times),
        gas_temperatures=np.array([fire.gas_temperature(time) for time in step_times]),
        probe_temperatures=(np.array(probe_values) * probe_weights).sum(axis=2),
        symmetric_copies=domain.copies,
    )


def _stored_times(fire: Fire, minutes: Sequence[float]) -> set[float]:
    if not 0 < fire.duration < math.inf:
        raise InputError(f"the fire's duration must be a positive time, not {fire.duration}")
    times = [fire.duration]
    for each in sorted(minutes, reverse=True):
        if not 0 <= 60 * each <= fire.duration + SAME_TIME:
            raise InputError(f"minutes: {each:g} is outside the fire, which lasts {fire.duration / 60:g} min")
        if times[-1] - 60 * each > SAME_TIME:
            times.append(60.0 * each)
    return set(times)


def _with_kinks(times: set[float], fire: Fire) -> list[float]:
    """A kink within a millisecond of a stored time would only force a needlessly short step."""
    kinks = (kink for kink in fire.curve.kinks() if kink < fire.duration)
    return sorted(times | {kink for kink in kinks if all(abs(kink - time) > 1e-3 for time in times)})
