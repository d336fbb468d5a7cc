"""The CSV tables."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from firefibre.case.run import CaseResult
from firefibre.mechanics.columns.capacity import ColumnCurve

FILE_PATTERNS = ("probes.csv", "probe_history.csv", "moment_curvature*.csv", "capacity_history.csv")


def write_tables(result: CaseResult, folder: Path) -> None:
    if history := result.history:
        probes = result.case.tables["output"]["probes_mm"]
        header = ["time_min", "gas_C", *(f"probe{n}_y{y:g}_z{z:g}_C" for n, (y, z) in enumerate(probes, 1))]
        outputs = ([each, history.gas_at(each), *history.probes_at(each)] for each in result.case.output_minutes)
        _write(folder / "probes.csv", header, outputs)
        steps = np.column_stack([history.step_times / 60, history.gas_temperatures, history.probe_temperatures])
        _write(folder / "probe_history.csv", header, steps.tolist())
    if column := result.column:
        _write_curve(folder / "moment_curvature.csv", column.capacity.loaded.curve)
        _write_curve(folder / "moment_curvature_other_axis.csv", column.capacity.other_axis.curve)
        if column.by_minute:
            rows = (
                [minutes, each.loaded.M0_Rd / 1e3, each.other_axis.M0_Rd / 1e3, each.passes]
                for minutes, each in column.by_minute.items()
            )
            _write(
                folder / "capacity_history.csv",
                ["time_min", "M0_Rd_kNm", "other_axis_M0_Rd_kNm", "passes"],
                rows,
            )


def _write_curve(path: Path, curve: ColumnCurve) -> None:
    moments, second_order = curve.moments / 1e3, curve.second_order_moments / 1e3
    rows = np.column_stack([curve.curvatures, moments, second_order, moments - second_order])
    _write(path, ["curvature_per_m", "M_kNm", "M2_kNm", "M0_kNm"], rows.tolist())


def _write(path: Path, header: list[str], rows: Iterable[Sequence[float]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows([f"{value + 0.0:.10g}" for value in row] for row in rows)
