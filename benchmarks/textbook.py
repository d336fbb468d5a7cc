"""The baseline for heating: the Eurocode laws in a UFL form, Newton through SNES, and backward Euler.

It is given every fair advantage: forms compiled beforehand, an enthalpy form that may take long steps,
low-order quadrature, an extrapolated first guess, a loose Newton tolerance and a sparse direct solver.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from mpi4py import MPI

# isort: split
import basix.ufl
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import NonlinearProblem
from numpy.polynomial import Polynomial

from firefibre import Mesh
from firefibre.arrays import FloatArray

PETSC_OPTIONS = {
    "snes_linesearch_type": "none",
    "snes_rtol": 1e-2,
    "snes_error_if_not_converged": True,
    "ksp_type": "preonly",
    "pc_type": "lu",
    "pc_factor_mat_ordering_type": "metisnd",
}


def textbook_heating(section: Mesh, minutes: Sequence[float], step: float) -> FloatArray:
    """The example's materials under ISO 834 on all faces. Returns [time, node]."""
    element = basix.ufl.element("Lagrange", "triangle", 1, shape=(2,))
    domain = mesh.create_mesh(MPI.COMM_SELF, section.cells, element, section.nodes)
    is_steel = section.cell_materials[domain.topology.original_cell_index] != section.material_names.index("concrete")
    tags = mesh.meshtags(domain, 2, np.arange(len(is_steel), dtype=np.int32), is_steel.astype(np.int32))
    dx = ufl.Measure("dx", domain, subdomain_data=tags, metadata={"quadrature_degree": 2})
    ds = ufl.Measure("ds", domain, metadata={"quadrature_degree": 2})
    space = fem.functionspace(domain, ("Lagrange", 1))
    now, before, test = fem.Function(space), fem.Function(space), ufl.TestFunction(space)
    gas, dt = fem.Constant(domain, 20.0), fem.Constant(domain, float(step))

    flux = 25 * (gas - now) + 0.7 * 5.67e-8 * ((gas + 273.15) ** 4 - (now + 273.15) ** 4)
    residual = -flux * test * ds
    conductivities = 1.36 - 1.36e-3 * now + 5.7e-7 * now**2, ufl.max_value(54 - 3.33e-2 * now, 27.3)
    for tag, (enthalpy, conductivity) in enumerate(
        zip((_concrete_enthalpy, _steel_enthalpy), conductivities, strict=True)
    ):
        storage = (enthalpy(now) - enthalpy(before)) / dt * test
        residual += (storage + conductivity * ufl.dot(ufl.grad(now), ufl.grad(test))) * dx(tag)
    problem = NonlinearProblem(residual, now, petsc_options_prefix="textbook_", petsc_options=PETSC_OPTIONS)

    node_of_dof = np.empty(len(section.nodes), dtype=np.int64)
    node_of_dof[space.dofmap.list] = np.asarray(domain.geometry.input_global_indices)[domain.geometry.dofmaps[0]]
    now.x.array[:] = before.x.array[:] = 20.0
    fields = []
    for count in range(1, round(60 * minutes[-1] / step) + 1):
        gas.value = 20 + 345 * math.log10(8 * count * step / 60 + 1)
        before.x.array[:], now.x.array[:] = now.x.array.copy(), 2 * now.x.array - before.x.array
        problem.solve()
        if any(math.isclose(count * step, 60 * each) for each in minutes):
            fields.append(now.x.array[np.argsort(node_of_dof)])
    return np.array(fields)


def _horner(polynomial: Polynomial, x: Any) -> Any:
    value = 0.0
    for coefficient in polynomial.coef[::-1]:
        value = value * x + float(coefficient)
    return value


def _concrete_enthalpy(t: Any) -> Any:
    """Density times specific heat is quadratic between these rows, so its integral is cubic."""
    rows = [(100, 2300, 1470), (115, 2300, 1470), (200, 2254, 1000), (400, 2185, 1100), (1200, 2024, 1100)]
    enthalpy, reached = 2300 * 900 * (t - 100), 0.0
    for (low, density, heat), (high, next_density, next_heat) in pairwise(rows):
        span = high - low
        product = Polynomial([density, (next_density - density) / span]) * Polynomial([heat, (next_heat - heat) / span])
        piece = product.integ(k=reached)
        enthalpy, reached = ufl.conditional(ufl.gt(t, low), _horner(piece, t - low), enthalpy), piece(span)
    return enthalpy


def _steel_enthalpy(t: Any) -> Any:
    """Up to 735 C, which the example's steel does not reach."""
    cool = Polynomial([425, 0.773, -1.69e-3, 2.22e-6]).integ()
    warm = float(cool(600)) + 666 * (t - 600) - 13002 * ufl.ln((738 - t) / 138)
    return 7850 * ufl.conditional(ufl.gt(t, 600), warm, _horner(cool, t))
