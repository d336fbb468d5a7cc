"""Recomputes the reference values of validation/columns.toml: `python -m validation.independent`."""

import tomllib
from pathlib import Path

from scipy.interpolate import RegularGridInterpolator

from validation.independent.capacity import first_order_capacity
from validation.independent.grid import build_grid
from validation.independent.heat import heat

SPACING_MM = 1.5

for name, entry in tomllib.loads((Path(__file__).parents[1] / "columns.toml").read_text()).items():
    case = entry["case"]
    grid = build_grid(case["section"], entry.get("profile_mm"), SPACING_MM)
    temperature = heat(grid, case["materials"]["concrete"], case["fire"])
    field = RegularGridInterpolator((grid.y[:, 0], grid.z[0]), temperature, bounds_error=False, fill_value=None)
    probes = field(case["output"]["probes_mm"]).round(1).tolist()
    print(f"{name}: probes_C = {probes}, M0_Rd_kNm = {first_order_capacity(grid, temperature, case):.1f}", flush=True)
