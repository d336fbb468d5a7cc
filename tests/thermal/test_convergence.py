"""Orders of convergence, against the exact series for a square that is heated by convection."""

import numpy as np
import pytest
from samples import grid_mesh
from scipy.optimize import brentq

from firefibre import mesh_section, solve_heating
from firefibre.materials.material import Material
from firefibre.materials.thermal import TabulatedHeat
from firefibre.meshes import shapes
from firefibre.meshes.section import Region, Section
from firefibre.thermal.curves import FireCurve
from firefibre.thermal.fire import Fire
from firefibre.thermal.heating import HeatSettings

HALF_SIDE, DIFFUSIVITY, BIOT, DURATION, RATE = 0.1, 1e-6, 5.0, 3000.0, 0.3
MATERIALS = {
    "solid": Material(
        TabulatedHeat(
            conductivity_table=((0, 2.0),),
            density_table=((0, 2000.0),),
            specific_heat_table=((0, 1000.0),),
            emissivity=0,
        )
    )
}


class Ramp(FireCurve):
    convection = BIOT * 2.0 / HALF_SIDE

    def rise(self, time):
        return RATE * time


FIRE = Fire(Ramp(), DURATION, ambient=0.0)


def exact(points):
    """Duhamel's integral of the product of two slabs' series (Carslaw and Jaeger)."""
    roots = np.array([brentq(lambda x: x * np.tan(x) - BIOT, n * np.pi, (n + 0.5) * np.pi - 1e-9) for n in range(80)])
    modes = [
        2 * np.sin(roots) / (roots + np.sin(2 * roots) / 2) * np.cos(np.outer(x, roots) / HALF_SIDE) for x in points.T
    ]
    decay = DIFFUSIVITY / HALF_SIDE**2 * np.add.outer(roots**2, roots**2)
    return RATE * (DURATION - ((modes[0] @ ((1 - np.exp(-decay * DURATION)) / decay)) * modes[1]).sum(axis=1))


def final_field(mesh, **settings):
    return solve_heating(mesh, MATERIALS, FIRE, settings=HeatSettings(**settings)).temperatures[-1]


def order(sizes, errors):
    return np.polyfit(np.log(sizes), np.log(errors), 1)[0]


def test_second_order_in_space_on_the_meshers_own_meshes():
    sizes, errors = [0.024, 0.012, 0.006], []
    for size in sizes:
        mesh = mesh_section(Section(Region("solid", shapes.rectangle(0.2, 0.2)), (), size))
        error = mesh.cell_means(final_field(mesh, step_tolerance=1e-4)) - exact(mesh.centroids)
        errors.append(np.sqrt(np.average(error**2, weights=mesh.areas)))
    assert order(sizes, errors) == pytest.approx(2, abs=0.2)


def test_second_order_in_time():
    mesh = grid_mesh(0.2, 0.2, 10, 10)
    steps = [100, 50, 25, 12.5]
    fields = [final_field(mesh, step_tolerance=1e3, iteration_tolerance=1e-9, max_step=step) for step in steps]
    assert order(steps[:-1], np.abs(np.diff(fields, axis=0)).max(axis=1)) == pytest.approx(2, abs=0.2)


def test_a_tighter_tolerance_gives_a_smaller_error():
    mesh = grid_mesh(0.2, 0.2, 10, 10)
    limit = final_field(mesh, step_tolerance=1e-5)
    loose, tight = (np.abs(final_field(mesh, step_tolerance=each) - limit).max() for each in (1, 0.01))
    assert tight < loose / 5
    assert loose < 1.5
