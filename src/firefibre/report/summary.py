"""The contents of summary.json, in the units that its keys name."""

import math
import platform
import sys
from typing import Any

from firefibre.case.column import ColumnResult
from firefibre.case.run import CaseResult
from firefibre.mechanics.columns.capacity import BendingCheck
from firefibre.thermal.history import TemperatureHistory
from firefibre.version import FORMAT, __version__

_LIBRARIES = ("dolfinx", "gmsh", "numba", "numpy", "scipy", "shapely")


def summarise(result: CaseResult) -> dict[str, Any]:
    """Plain, finite values. `thermal` and `column` are present if those stages ran."""
    case, mesh = result.case, result.mesh
    summary: dict[str, Any] = {
        "format": FORMAT,
        "title": case.title,
        "versions": _versions(),
        "warnings": list(result.warnings),
        "timing_s": dict(result.seconds),
        "mesh": {
            "nodes": len(mesh.nodes),
            "cells": len(mesh.cells),
            "size_mm": case.tables["section"]["mesh_size_mm"],
            "materials": list(mesh.material_names),
        },
    }
    if result.history:
        summary["thermal"] = _thermal(result, result.history)
    if result.column:
        summary["column"] = _column(result.column)
    return summary


def _versions() -> dict[str, str]:
    """Of the libraries that are loaded, which are those that the run used."""
    loaded = {name: str(sys.modules[name].__version__) for name in _LIBRARIES if name in sys.modules}
    return {"firefibre": __version__, "python": platform.python_version()} | loaded


def _thermal(result: CaseResult, history: TemperatureHistory) -> dict[str, Any]:
    minutes = result.case.output_minutes
    return {
        "times_min": list(minutes),
        "gas_C": [history.gas_at(each) for each in minutes],
        "probes_mm": result.case.tables["output"]["probes_mm"],
        "probes_C": [history.probes_at(each).tolist() for each in minutes],
        "steps": len(history.step_times) - 1,
        "solved_fraction": 1 / history.symmetric_copies,
    }


def _column(column: ColumnResult) -> dict[str, Any]:
    capacity = column.capacity
    return _check(capacity.loaded, column.minutes) | {
        "passes": capacity.passes,
        "failure": capacity.failure,
        "fire_resistance_min": None,
        "fire_resistance_searched": False,
        "other_axis": _check(capacity.other_axis, column.other_axis_minutes),
    }


def _check(check: BendingCheck, minutes: float | None) -> dict[str, Any]:
    return {
        "axis": check.axis,
        "direction": list(check.direction),
        "time_min": minutes,
        "M0_Ed_kNm": _in_kNm(check.M0_Ed),
        "M0_Rd_kNm": _in_kNm(check.M0_Rd),
        "M0_Rd_opposite_kNm": _in_kNm(check.M0_Rd_opposite),
        "M_Rd_kNm": _in_kNm(check.M_Rd),
        "M2_kNm": _in_kNm(check.M2),
        "curvature_per_m": check.curvature,
        "utilisation": check.utilisation if math.isfinite(check.utilisation) else None,
        "passes": check.passes,
        "failure": check.failure,
    }


def _in_kNm(moment: float | None) -> float | None:
    return None if moment is None else moment / 1e3 + 0.0  # adding 0.0 clears a negative zero
