"""Checks the default mesh and steps against far finer ones: `python -m validation.default_accuracy`.

The target is 3 K or 1 % at every node and centroid of the default mesh, at every output time.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.tri import LinearTriInterpolator, Triangulation

import firefibre

CASES = Path(__file__).parents[1] / "cases"
REFINEMENT = 3
FIERCE = {"fire.opening_factor": 0.15, "fire.fire_load_MJ_m2": 400, "fire.thermal_inertia": 600}
STUDIES: dict[str, tuple[str, dict[str, Any]]] = {
    "the example": ("encased_column", {}),
    "after 5 and 10 min": ("encased_column", {"fire.duration_min": 10, "output.times_min": [5, 10]}),
    "3 % moisture, to 240 min": (
        "encased_column",
        {"materials.concrete.moisture_percent": 3, "fire.duration_min": 240, "output.times_min": [30, 60, 120, 240]},
    ),
    "10 % moisture": ("encased_column", {"materials.concrete.moisture_percent": 10}),
    "15 mm of cover": ("encased_column", {"section.width_mm": 290, "section.depth_mm": 280, "section.bars": None}),
    "solid steel": ("encased_column", {"section.material": "steel", "section.width_mm": 300, "section.bars": None}),
    "a cooling fire on three faces": ("concrete_column_parametric", {}),
    "a fierce fire": ("slab_parametric", FIERCE | {"output.times_min": [5, 30, 35, 45, 120]}),
    "a slab": ("slab_parametric", {}),
}


def worst_error(name: str, overrides: dict[str, Any]) -> float:
    """As a fraction of the target."""
    path = CASES / f"{name}.toml"
    overrides = overrides | {"output.probes_mm": None}
    case = firefibre.read_case(path, overrides)
    finer = {"section.mesh_size_mm": 1e3 * case.section.mesh_size / REFINEMENT, "solver.step_tolerance_K": 0.1}
    meshes, histories = [], []
    for each in case, firefibre.read_case(path, overrides | finer):
        meshes.append(firefibre.mesh_section(each.section))
        options = {"minutes": each.output_minutes, "settings": each.heat_settings}
        histories.append(firefibre.solve_heating(meshes[-1], each.materials, each.fire, **options))

    coarse, fine = meshes
    triangulation = Triangulation(*fine.nodes.T, fine.cells)
    points = np.vstack([coarse.nodes, coarse.centroids]) * (1 - 1e-9)
    errors = []
    for field, fine_field in zip(histories[0].temperatures, histories[1].temperatures, strict=True):
        reference = LinearTriInterpolator(triangulation, fine_field)(*points.T).filled(np.nan)
        # The fine mesh keeps 1 / REFINEMENT^2 of a second-order error.
        error = (np.concatenate([field, coarse.cell_means(field)]) - reference) / (1 - REFINEMENT**-2)
        errors.append(np.abs(error) / np.maximum(3, reference / 100))
    return float(np.max(errors))


if __name__ == "__main__":
    errors = []
    for title, study in STUDIES.items():
        errors.append(worst_error(*study))
        print(f"{title}: {errors[-1]:.2f} of the target", flush=True)
    sys.exit(0 if np.max(errors) <= 1 else 1)
